"""Conditions and effects."""

from typing import NamedTuple

from translate.model.formulas import (
    EQUALS,
    OPERATIONS,
    RELATIONS,
    Change,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    conjunction,
)
from translate.model.task import Effect
from translate.reading.numbers import change, comparison, is_numeric, unglued
from translate.reading.sexpr import Node
from translate.reading.vocabulary import Vocabulary
from translate.support.trampoline import Call, run

_BEYOND_CLASSICAL = {
    **dict.fromkeys(("oneof", "unknown"), "non-deterministic features"),
    "probabilistic": "probabilistic effects",
    "preference": "preferences",
}
_PLACES = {
    **dict.fromkeys(("when", *OPERATIONS), "in an effect, and not under 'not'"),
    **dict.fromkeys(("or", "imply", "exists", *RELATIONS), "in a condition"),
    **dict.fromkeys(("and", "forall", "not"), "in a condition, or in an effect outside 'not'"),
    "either": "in a type",
}
Scope = dict[str, str]  # a variable as written -> its unique name


class _Draft(NamedTuple):
    """An effect whose literals and changes are still being read."""

    variables: Variables
    condition: Formula
    literals: list[Literal]
    changes: list[Change]


class FormulaReader:
    """Reads the formulas of one action, axiom or goal."""

    def __init__(self, vocabulary: Vocabulary, parameters: Variables) -> None:
        self._vocabulary = vocabulary
        self._scope = {name: name for name in parameters}
        self._uses = dict.fromkeys(parameters, 1)

    def condition(self, node: Node) -> Formula:
        return run(self._condition(node, self._scope, True))

    def effects(self, node: Node) -> list[Effect]:
        found = [_Draft({}, conjunction(), [], [])]
        run(self._effect(node, self._scope, found[0], found))
        return [Effect(*draft) for draft in found if draft.literals or draft.changes]

    def basic_literal(self, node: Node, scope: Scope, where: str) -> Literal:
        """A literal that can be made true: in an effect or the initial state."""
        positive = node.head != "not"
        if not positive:
            node.expect(1)
            node = node.child(1, "an atom")
        literal = self._literal(node, scope, positive)
        if literal.predicate == EQUALS or literal.predicate in self._vocabulary.derived:
            raise node.error(f"'{literal.predicate}' is derived, so it cannot stand in {where}")
        return literal

    def _condition(self, node: Node, scope: Scope, positive: bool) -> Call[Formula]:
        """The condition or, unless it is `positive`, its negation."""
        node = unglued(node, self._vocabulary)
        head = "" if self._is_atom(node) else node.head
        if not node:
            return Junction(positive, [])
        if head in ("and", "or", "imply"):
            if head == "imply":
                node.expect(2)
            parts = []
            for index in range(1, len(node)):
                sign = positive != (head == "imply" and index == 1)
                parts.append((yield self._condition(node.child(index, "a condition"), scope, sign)))
            return Junction((head == "and") == positive, parts)
        if head == "not":
            node.expect(1)
            return (yield self._condition(node.child(1, "a condition"), scope, not positive))
        if head in ("forall", "exists"):
            variables, scope = self._bind(node, scope)
            body = yield self._condition(node.child(2, "a condition"), scope, positive)
            return Quantified((head == "forall") == positive, variables, body)
        if node.head in RELATIONS and (head or is_numeric(node, self._vocabulary)):
            return (yield comparison(node, self._vocabulary, scope, positive))
        return self._literal(node, scope, positive)

    def _effect(self, node: Node, scope: Scope, within: _Draft, found: list[_Draft]) -> Call[None]:
        head = "" if self._is_atom(node) else node.head
        if head == "and" or not node:
            for index in range(1, len(node)):
                yield self._effect(node.child(index, "an effect"), scope, within, found)
        elif head == "forall":
            variables, scope = self._bind(node, scope)
            found.append(_Draft(within.variables | variables, within.condition, [], []))
            yield self._effect(node.child(2, "an effect"), scope, found[-1], found)
        elif head == "when":
            node.expect(2)
            condition = yield self._condition(node.child(1, "a condition"), scope, True)
            found.append(_Draft(within.variables, conjunction(within.condition, condition), [], []))
            yield self._effect(node.child(2, "an effect"), scope, found[-1], found)
        elif head in OPERATIONS:
            within.changes.append((yield change(node, self._vocabulary, scope, within.changes)))
        elif head in ("or", "imply", "exists"):
            raise node.error(f"'{head}' cannot stand in an effect", 0)
        else:
            within.literals.append(self.basic_literal(node, scope, "an effect"))

    def _is_atom(self, node: Node) -> bool:
        """A predicate may be called `exists` or `increase`; it then has words as arguments."""
        return node.head in self._vocabulary.predicates and all(isinstance(x, str) for x in node)

    def _literal(self, node: Node, scope: Scope, positive: bool) -> Literal:
        head, vocabulary = node.head, self._vocabulary
        if head in _BEYOND_CLASSICAL and not self._is_atom(node):
            raise node.unsupported(_BEYOND_CLASSICAL[head])
        if head in _PLACES and not self._is_atom(node):
            raise node.error(f"'{head}' cannot stand here; it belongs {_PLACES[head]}", 0)
        if head.startswith(":"):
            raise node.error(
                f"'{head}' cannot stand inside a formula; is a ')' missing before it?", 0
            )
        if head in vocabulary.functions and head not in vocabulary.predicates:
            cause = f"'{head}' is a function, not a predicate; compare it, or give it a value"
            raise node.error(cause, 0)
        return Literal(
            head, vocabulary.arguments(node, vocabulary.predicates, "predicate", scope), positive
        )

    def _bind(self, node: Node, scope: Scope) -> tuple[Variables, Scope]:
        node.expect(2)
        variables, scope = {}, dict(scope)
        for name, kind in self._vocabulary.variables(node.child(1, "variables")).items():
            uses = self._uses[name] = self._uses.get(name, 0) + 1
            # No name can hold a second question mark, so this clashes with nothing.
            scope[name] = name if uses == 1 else f"{name}?{uses}"
            variables[scope[name]] = kind
        return variables, scope
