"""The lifted task: PDDL after reading and checking.

Formulas are in negation normal form. Variables start with `?` and never shadow each other.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import NamedTuple

from translate.support.errors import InputError

EQUALS = "="
ROOT = "object"
Atom = tuple[str, ...]  # the predicate or function, then the arguments
Type = tuple[str, ...]  # the members of an `either`; mostly one
Variables = dict[str, Type]
Number = int | Fraction
Expression = list[Number | Atom | str]  # postfix: numbers, function terms and binary operators
TOTAL_TIME = ("total-time",)
ARITHMETIC = {"+": add, "-": sub, "*": mul, "/": truediv}


class Literal(NamedTuple):
    predicate: str
    args: tuple[str, ...]
    positive: bool = True

    def negated(self) -> "Literal":
        return Literal(self.predicate, self.args, not self.positive)

    def atom(self, binding: Mapping[str, str]) -> Atom:
        return (self.predicate, *[binding.get(arg, arg) for arg in self.args])

    def bound(self, binding: Mapping[str, str]) -> "Literal":
        return Literal(self.predicate, self.atom(binding)[1:], self.positive)


class Junction(NamedTuple):
    conjunctive: bool
    parts: list["Formula"]


class Quantified(NamedTuple):
    universal: bool
    variables: Variables
    body: "Formula"


Formula = Literal | Junction | Quantified


class Effect(NamedTuple):
    """For all `variables`, when `condition` holds, `literals` become true."""

    variables: Variables
    condition: Formula
    literals: list[Literal]


class Action(NamedTuple):
    name: str
    parameters: Variables
    precondition: Formula
    effects: list[Effect]
    cost: Expression


class Axiom(NamedTuple):
    head: Literal
    parameters: Variables
    body: Formula


class Stratum(NamedTuple):
    """Derived predicates that are defined in terms of each other, and of earlier strata."""

    predicates: list[str]
    recursive: bool


class Comparison(NamedTuple):
    relation: str  # of the difference to 0: ">=", ">", "=" or "!="
    difference: Expression


class Change(NamedTuple):
    operation: str  # "assign", "increase", "decrease", "scale-up" or "scale-down"
    target: Atom
    amount: Expression


class Numbers(NamedTuple):
    """The numeric part of a task.

    In a formula, a comparison is a positive literal, and so is a change among an effect's literals.
    Its predicate is a space and then its PDDL, as a format string for its arguments. Here, those
    are called `?0`, `?1` and so on.
    """

    comparisons: dict[str, Comparison]
    changes: dict[str, Change]
    metric: Expression


def arguments(args: tuple[str, ...]) -> dict[str, str]:
    """The binding for a comparison or a change."""
    return {f"?{index}": arg for index, arg in enumerate(args)}


class LiftedTask(NamedTuple):
    name: str
    objects: dict[str, list[str]]  # by type, subtypes included
    actions: list[Action]
    axioms: list[Axiom]
    strata: list[Stratum]
    init: list[Atom]
    values: dict[Atom, Number]
    goal: Formula
    metric: bool
    warnings: list[str]
    problem_file: str
    signatures: dict[str, list[Type]]  # as declared; only an explanation looks at them
    numbers: Numbers | None = None  # unless its only numbers are the actions' costs

    def members(self, kind: Type) -> list[str]:
        if len(kind) == 1:
            return self.objects[kind[0]]
        return list(dict.fromkeys(name for part in kind for name in self.objects[part]))

    def fluents(self) -> set[str]:
        """The predicates that some action changes."""
        effects = (effect for action in self.actions for effect in action.effects)
        return {literal.predicate for effect in effects for literal in effect.literals}

    def changing(self) -> set[str]:
        """The fluents, and the derived predicates that depend on them."""
        found = self.fluents().union(self.numbers.comparisons if self.numbers else ())
        uses: dict[str, set[str]] = {}
        for head, _, body in self.axioms:
            uses.setdefault(head.predicate, set()).update(x.predicate for x in literals_in(body))
        for names, _ in self.strata:
            if any(not found.isdisjoint(uses.get(name, ())) for name in names):
                found.update(names)
        return found

    def has_changing_recursion(self) -> bool:
        changing = self.changing()
        return any(recursive and names[0] in changing for names, recursive in self.strata)

    def has_unit_costs(self) -> bool:
        """As far as can be seen without grounding."""
        return not self.metric or all(action.cost == [1] for action in self.actions)

    def has_namesakes(self) -> bool:
        return len({action.name for action in self.actions}) < len(self.actions)

    def cost(self, action: Action, binding: Mapping[str, str]) -> Number:
        """What one step costs. Raises KeyError with the function term that has no value."""
        stack: list[Number] = []
        for item in action.cost:
            if isinstance(item, tuple):
                stack.append(self.values[item[0], *[binding.get(arg, arg) for arg in item[1:]]])
            elif not isinstance(item, str):
                stack.append(item)
            elif item == "/" and not stack[-1]:
                raise InputError(f"the cost of '{action.name}' divides by zero", self.problem_file)
            else:
                right = stack.pop()
                stack.append(ARITHMETIC[item](Fraction(stack.pop()), right))
        if stack[0] < 0:
            raise InputError(f"the cost of '{action.name}' is negative", self.problem_file)
        return stack[0] if self.metric else 1


def literals_in(formula: Formula) -> Iterator[Literal]:
    stack = [formula]
    while stack:
        node = stack.pop()
        if isinstance(node, Literal):
            yield node
        else:
            stack += reversed(node.parts) if isinstance(node, Junction) else [node.body]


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


def show(formula: Formula, binding: Mapping[str, str], limit: int = 200) -> str:
    """The formula as PDDL, cut off after `limit` characters."""
    text = ""
    stack: list[Formula | str] = [formula]
    while stack and len(text) < limit:
        node = stack.pop()
        if isinstance(node, str):
            text += node
        elif isinstance(node, Literal):
            name, *args = node.atom(binding)
            atom = name[1:].format(*args) if name[0] == " " else f"({' '.join([name, *args])})"
            text += f" {atom}" if node.positive else f" (not {atom})"
        elif isinstance(node, Junction):
            text += " (and" if node.conjunctive else " (or"
            stack += [")", *reversed(node.parts)]
        else:
            text += f" ({'forall' if node.universal else 'exists'} ({' '.join(node.variables)})"
            stack += [")", node.body]
    return text.lstrip() + (" ..." if stack else "")
