"""Conditions and effects."""

from collections.abc import Iterator
from typing import NamedTuple

from translate.model.expressions import ONE, Atom
from translate.model.formulas import (
    EQUALS,
    OPERATIONS,
    RELATIONS,
    Change,
    Formula,
    Junction,
    Leaf,
    Literal,
    Quantified,
    Variables,
    conjunction,
    for_all,
    negation,
)
from translate.model.rules import UNNAMED, Modality, violations
from translate.model.task import Effect
from translate.reading.numbers import change, comparison, is_numeric, unglued
from translate.reading.sexpr import Node
from translate.reading.terms import Scope, Terms, Variable
from translate.support.trampoline import Call, run

_BEYOND_CLASSICAL = {
    **dict.fromkeys(("oneof", "unknown"), "non-deterministic features"),
    "probabilistic": "probabilistic effects",
}
_PLACES = {
    **dict.fromkeys(("when", *OPERATIONS), "in an effect, and not under 'not'"),
    **dict.fromkeys(("or", "imply", "exists", *RELATIONS), "in a condition"),
    **dict.fromkeys(("and", "forall", "not"), "in a condition, or in an effect outside 'not'"),
    **dict.fromkeys(map(str, Modality), "in :constraints, and not within another constraint"),
    "either": "in a type",
    "preference": "in a goal, a precondition or :constraints, under 'and' and 'forall' alone",
}
Places = dict[Leaf, Node]  # where each literal and comparison first stands


class Draft(NamedTuple):
    """An effect whose literals and changes are still being read."""

    variables: Variables
    condition: Formula
    literals: list[Literal]
    changes: list[Change]


class Wish(NamedTuple):
    """A preference within a condition, with the variables of the `forall`s around it."""

    name: str
    variables: Variables
    condition: Formula

    def penalty(self) -> Effect:
        """For a precondition: each step that breaks it is counted."""
        count = Change("increase", violations(self.name), ONE)
        return Effect(self.variables, negation(self.condition), [], [count])


class FormulaReader:
    """Reads the formulas of one action, axiom or goal. A part with a mistake is left out."""

    clocks: tuple[Atom, ...] = ()  # that the amounts of its effects may read

    def __init__(self, terms: Terms, parameters: Variables) -> None:
        self._terms, self._vocabulary, self._log = terms, terms.vocabulary, terms.log
        self._scope = {name: Variable(name, kind) for name, kind in parameters.items()}
        self._uses = dict.fromkeys(parameters, 1)
        self.conditions: Places = {}
        self.results: Places = {}

    def condition(self, node: Node, scope: Scope | None = None) -> Formula:
        return run(self._condition(node, scope or self._scope, True))

    def condition_and_wishes(self, whole: Node) -> tuple[Formula, list[Wish]]:
        """For a goal or a precondition: what must hold, and what is preferred."""
        if "preference" not in whole.spelling():
            return self.condition(whole), []
        needs, wishes = [], []
        for node, variables, scope in self._conjuncts(whole, {}, self._scope):
            with self._log.recovering():
                if self._is_preference(node):
                    name, body = self._preference(node)
                    wishes.append(Wish(name, variables, self.condition(body, scope)))
                else:
                    needs.append(for_all(variables, self.condition(node, scope)))
        return conjunction(*needs), wishes

    def effects(self, node: Node) -> list[Effect]:
        found = [Draft({}, conjunction(), [], [])]
        run(self._effect(node, self._scope, found[0], found))
        return [Effect(*draft) for draft in found if draft.literals or draft.changes]

    def basic_literal(self, node: Node, scope: Scope, where: str) -> Literal:
        """A literal that can be made true: in an effect or the initial state."""
        positive = node.head != "not"
        if not positive:
            node.expect(1)
            node = node.child(1, "an atom")
        if node.head == EQUALS:
            cause = f"'=' only compares, so it cannot stand in {where}; 'assign' sets a number"
            raise node.error("misplaced", cause)
        if node.head in self._vocabulary.derived:
            cause = f"'{node.head}' is derived, so it cannot stand in {where}"
            raise node.error("misplaced", cause)
        return self._literal(node, scope, positive)

    def _condition(self, node: Node, scope: Scope, positive: bool) -> Call[Formula]:
        """The condition or, unless it is `positive`, its negation."""
        with self._log.recovering():
            node = unglued(node, self._vocabulary)
            head = "" if self._is_atom(node) else node.head
            if not node:
                return Junction(positive, [])
            if head in ("and", "or", "imply"):
                return (yield self._junction(node, scope, positive))
            if head == "not":
                node.expect(1)
                return (yield self._condition(node.child(1, "a condition"), scope, not positive))
            if head in ("forall", "exists"):
                variables, scope = self._bind(node, scope)
                body = yield self._condition(node.child(2, "a condition"), scope, positive)
                return Quantified((head == "forall") == positive, variables, body)
            if rewritten := self._vocabulary.object_fluents.condition(node):
                return (yield self._condition(rewritten, scope, positive))
            leaf: Leaf
            if node.head in RELATIONS and (head or is_numeric(node, self._vocabulary)):
                leaf = comparison(node, self._terms, scope, positive)
            else:
                leaf = self._literal(node, scope, positive)
            self.conditions.setdefault(leaf, node)
            return leaf
        return conjunction()

    def _junction(self, node: Node, scope: Scope, positive: bool) -> Call[Formula]:
        parts = []
        with self._log.recovering():
            if node.head == "imply":
                node.expect(2)
            for index, part in enumerate(self._operands(node, "a condition")):
                is_premise = node.head == "imply" and index == 0
                parts.append((yield self._condition(part, scope, positive != is_premise)))
        return Junction((node.head == "and") == positive, parts)

    def _effect(self, node: Node, scope: Scope, within: Draft, found: list[Draft]) -> Call[None]:
        """Adds to the draft that it stands `within`, and to those that have been `found`."""
        head = "" if self._is_atom(node) else node.head
        with self._log.recovering():
            if head == "and" or not node:
                for part in self._operands(node, "an effect"):
                    yield self._effect(part, scope, within, found)
            elif head == "forall":
                variables, scope = self._bind(node, scope)
                found.append(Draft(within.variables | variables, within.condition, [], []))
                yield self._effect(node.child(2, "an effect"), scope, found[-1], found)
            elif head == "when":
                node.expect(2)
                condition = yield self._condition(node.child(1, "a condition"), scope, True)
                both = conjunction(within.condition, condition)
                found.append(Draft(within.variables, both, [], []))
                yield self._effect(node.child(2, "an effect"), scope, found[-1], found)
            elif rewritten := self._vocabulary.object_fluents.effect(node):
                yield self._effect(rewritten, scope, within, found)
            elif head in OPERATIONS:
                within.changes.append(change(node, self._terms, scope, within.changes, self.clocks))
            elif head in ("or", "imply", "exists"):
                raise node.error("misplaced", f"'{head}' cannot stand in an effect", 0)
            else:
                within.literals.append(self.basic_literal(node, scope, "an effect"))
                self.results.setdefault(within.literals[-1], node)

    def _conjuncts(
        self, whole: Node, outer: Variables, outer_scope: Scope
    ) -> Iterator[tuple[Node, Variables, Scope]]:
        """What stands under `and` and `forall`, with the variables of the latter."""
        stack = [(whole, outer, outer_scope)]
        while stack:
            node, variables, scope = stack.pop()
            head = "" if self._is_atom(node) else node.head
            if head == "and" or not node:
                parts = self._operands(node, "a condition")
                stack += [(part, variables, scope) for part in reversed(parts)]
            elif head == "forall":
                with self._log.recovering():
                    more, scope = self._bind(node, scope)
                    stack.append((node.child(2, "a condition"), variables | more, scope))
            else:
                yield node, variables, scope

    def _is_preference(self, node: Node) -> bool:
        return node.head == "preference" and not self._is_atom(node)

    def _preference(self, node: Node) -> tuple[str, Node]:
        """Its name, and what it asks for."""
        is_named = len(node) > 1 and isinstance(node[1], str)
        name = node[1] if is_named else UNNAMED
        self._vocabulary.preferences.setdefault(name, node)
        node.expect(2 if is_named else 1)
        return name, node.child(len(node) - 1, "a condition")

    def _operands(self, node: Node, what: str) -> list[Node]:
        """The lists after its first word, up to any keyword that has strayed in."""
        found = []
        for index in range(1, len(node)):
            if isinstance(node[index], str) and node[index][0] == ":":
                self._log.add(node.malformed(_stray_keyword(node[index]), index))
                break
            with self._log.recovering():
                found.append(node.child(index, what))
        return found

    def _is_atom(self, node: Node) -> bool:
        """A predicate may be called `exists` or `increase`; it then has words as arguments."""
        return node.head in self._vocabulary.predicates and all(isinstance(x, str) for x in node)

    def _literal(self, node: Node, scope: Scope, positive: bool) -> Literal:
        head, vocabulary = node.head, self._vocabulary
        if head in _BEYOND_CLASSICAL and not self._is_atom(node):
            raise node.unsupported(_BEYOND_CLASSICAL[head])
        if head in _PLACES and not self._is_atom(node):
            self._log.unread.update(node.spelling() if head == "preference" else ())
            cause = f"'{head}' cannot stand here; it belongs {_PLACES[head]}"
            raise node.error("misplaced", cause, 0)
        if time_of(node):
            cause = f"'{head} {node[1]}' belongs around a condition or effect of a durative action"
            raise node.error("misplaced", cause, 0)
        if head.startswith(":"):
            raise node.malformed(_stray_keyword(head), 0)
        if len(node) == 3 and isinstance(node[1], str) and head not in vocabulary.predicates:
            if node[1] in (*RELATIONS, "!=", "and", "or"):
                raise node.malformed(f"'{node[1]}' stands before its operands, not between", 1)
        if head in vocabulary.functions and head not in vocabulary.predicates:
            cause = f"'{head}' is a function, not a predicate; compare it, or give it a value"
            raise node.error("misplaced", cause, 0)
        return Literal(head, self._terms.read(node, "predicate", scope)[1:], positive)

    def _bind(self, node: Node, scope: Scope) -> tuple[Variables, Scope]:
        node.expect(2)
        variables, scope = {}, dict(scope)
        for name, kind in self._vocabulary.variables(node.child(1, "variables")).items():
            uses = self._uses[name] = self._uses.get(name, 0) + 1
            # No name can hold a second question mark, so this clashes with nothing.
            scope[name] = Variable(name if uses == 1 else f"{name}?{uses}", kind)
            variables[scope[name].name] = kind
        return variables, scope


def time_of(node: Node) -> str:
    """The start, all or end of `(at start ...)` and the like; and else nothing."""
    is_timed = node[:2] in (["at", "start"], ["over", "all"], ["at", "end"])
    return node[1] if is_timed and any(isinstance(item, Node) for item in node) else ""


def _stray_keyword(keyword: str) -> str:
    return f"'{keyword}' cannot stand inside a formula; is a ')' missing before it?"
