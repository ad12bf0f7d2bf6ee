"""Conditions, and the parts of effects.

Formulas are in negation normal form. Variables start with `?` and never shadow each other.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from translate.model.expressions import (
    Atom,
    Binding,
    Expression,
    arguments_in,
    bound,
    replaced,
    show_atom,
    show_expression,
    substituted,
    terms_in,
)
from translate.support.trampoline import Call, run

EQUALS = "="

Type = tuple[str, ...]  # the members of an `either`; mostly one
Variables = dict[str, Type]

# The signs that the left side minus the right may have.
RELATIONS = {"<": {-1}, "<=": {-1, 0}, "=": {0}, ">=": {0, 1}, ">": {1}}
# What each operation does to the old value and the amount. An assignment ignores the old value.
OPERATIONS = {"assign": "", "increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/"}


class Literal(NamedTuple):
    predicate: str
    args: tuple[str, ...]
    positive: bool = True

    def negated(self) -> "Literal":
        return Literal(self.predicate, self.args, not self.positive)

    def atom(self, binding: Binding) -> Atom:
        return (self.predicate, *[binding.get(arg, arg) for arg in self.args])

    def bound(self, binding: Binding) -> "Literal":
        return Literal(self.predicate, self.atom(binding)[1:], self.positive)

    def __str__(self) -> str:
        text = show_atom(self.atom({}))
        return text if self.positive else f"(not {text})"


class Comparison(NamedTuple):
    """It is false wherever a side has no value, whether it is `positive` or not."""

    relation: str
    left: Expression
    right: Expression
    positive: bool = True

    @property
    def difference(self) -> Expression:
        return (*self.left, *self.right, "-")

    @property
    def signs(self) -> set[int]:
        """The signs of the difference for which it holds."""
        signs = RELATIONS[self.relation]
        return signs if self.positive else {-1, 0, 1} - signs

    @property
    def args(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(arguments_in(self.difference)))

    def bound(self, binding: Binding) -> "Comparison":
        left, right = substituted(self.left, binding), substituted(self.right, binding)
        return self._replace(left=left, right=right)

    def replaced(self, meanings: Mapping[Atom, Expression]) -> "Comparison":
        left, right = replaced(self.left, meanings), replaced(self.right, meanings)
        return self._replace(left=left, right=right)

    def __str__(self) -> str:
        text = f"({self.relation} {show_expression(self.left)} {show_expression(self.right)})"
        return text if self.positive else f"(not {text})"


class Junction(NamedTuple):
    conjunctive: bool
    parts: list["Formula"]


class Quantified(NamedTuple):
    universal: bool
    variables: Variables
    body: "Formula"


class Change(NamedTuple):
    """A numeric effect."""

    operation: str
    target: Atom
    amount: Expression

    @property
    def is_additive(self) -> bool:
        return self.operation in ("increase", "decrease")

    @property
    def new_value(self) -> Expression:
        operator = OPERATIONS[self.operation]
        return (self.target, *self.amount, operator) if operator else self.amount

    @property
    def args(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(arguments_in((self.target, *self.amount))))

    def bound(self, binding: Binding) -> "Change":
        target, amount = bound(self.target, binding), substituted(self.amount, binding)
        return Change(self.operation, target, amount)


Leaf = Literal | Comparison
Formula = Literal | Comparison | Junction | Quantified


def conjunction(*parts: Formula) -> Junction:
    """Without parts, it is true."""
    return Junction(True, list(parts))


def for_all(variables: Variables, body: Formula) -> Formula:
    return Quantified(True, variables, body) if variables else body


def nodes_in(formula: Formula) -> Iterator[Formula]:
    """The formula and all its parts, in the order in which they are written."""
    stack = [formula]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Junction):
            stack += reversed(node.parts)
        elif isinstance(node, Quantified):
            stack.append(node.body)


def literals_in(formula: Formula) -> list[Literal]:
    return [node for node in nodes_in(formula) if isinstance(node, Literal)]


def comparisons_in(formula: Formula) -> list[Comparison]:
    return [node for node in nodes_in(formula) if isinstance(node, Comparison)]


def symbols_in(formula: Formula) -> list[str]:
    """Its predicates and functions."""
    terms = [term for test in comparisons_in(formula) for term in terms_in(test.difference)]
    return [literal.predicate for literal in literals_in(formula)] + [term[0] for term in terms]


def names_in(formula: Formula) -> set[str]:
    """The variables and objects that it mentions."""
    return {name for node in nodes_in(formula) if isinstance(node, Leaf) for name in node.args}


def operands(formula: Formula, conjunctive: bool = True) -> list[Formula]:
    """The parts of a conjunction or disjunction, with nested ones of that kind flattened."""
    found, stack = [], [formula]
    while stack:
        node = stack.pop()
        if isinstance(node, Junction) and (node.conjunctive == conjunctive or len(node.parts) == 1):
            stack += reversed(node.parts)
        else:
            found.append(node)
    return found


def with_leaves(formula: Formula, replace: Callable[[Leaf], Formula]) -> Formula:
    """The same formula with each literal and comparison replaced."""

    def rebuilt(node: Formula) -> Call[Formula]:
        if isinstance(node, Quantified):
            return node._replace(body=(yield rebuilt(node.body)))
        if isinstance(node, Junction):
            parts = []
            for part in node.parts:
                parts.append((yield rebuilt(part)))
            return Junction(node.conjunctive, parts)
        return replace(node)

    return run(rebuilt(formula))


def with_terms(formula: Formula, meanings: Mapping[Atom, Expression]) -> Formula:
    """The same formula with an expression in place of each of those function terms."""
    return with_leaves(formula, lambda x: x.replaced(meanings) if isinstance(x, Comparison) else x)


def negation(formula: Formula) -> Formula:
    """It is exact wherever the sides of all comparisons have values."""

    def negated(node: Formula) -> Call[Formula]:
        if isinstance(node, Quantified):
            return Quantified(not node.universal, node.variables, (yield negated(node.body)))
        if isinstance(node, Junction):
            parts = []
            for part in node.parts:
                parts.append((yield negated(part)))
            return Junction(not node.conjunctive, parts)
        return node._replace(positive=not node.positive)

    return run(negated(formula))


def show_type(kind: Iterable[str]) -> str:
    return " or ".join(kind)


def show(formula: Formula, binding: Binding, limit: int = 200) -> str:
    """The formula as PDDL, cut off after `limit` characters."""
    text = ""
    stack: list[Formula | str] = [formula]
    while stack and len(text) < limit:
        node = stack.pop()
        if isinstance(node, str):
            text += node
        elif isinstance(node, Junction):
            text += " (and" if node.conjunctive else " (or"
            stack += [")", *reversed(node.parts)]
        elif isinstance(node, Quantified):
            text += f" ({'forall' if node.universal else 'exists'} ({' '.join(node.variables)})"
            stack += [")", node.body]
        else:
            text += f" {node.bound(binding)}"
    return text.lstrip() + (" ..." if stack else "")
