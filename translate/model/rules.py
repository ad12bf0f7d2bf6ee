"""PDDL 3: rules about the course of a plan, and the preferences that are made of them."""

from enum import StrEnum
from typing import NamedTuple

from translate.model.expressions import Atom, Binding, Number, show_number
from translate.model.formulas import (
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    show,
)
from translate.support.trampoline import Call, run

_VIOLATED = "is-violated "  # No PDDL name holds a space.
UNNAMED = "(unnamed)"


class Modality(StrEnum):
    AT_END = "at end"
    ALWAYS = "always"
    SOMETIME = "sometime"
    WITHIN = "within"
    AT_MOST_ONCE = "at-most-once"
    SOMETIME_BEFORE = "sometime-before"
    SOMETIME_AFTER = "sometime-after"


class Rule(NamedTuple):
    """It must be kept for all objects of its `variables`."""

    modality: Modality
    variables: Variables
    conditions: tuple[Formula, ...]  # two for "before" and "after", and else one
    deadline: Number = 0  # of "within"

    def renamed(self) -> "Rule":
        """With variables that no action has, so that its conditions can stand in any."""
        conditions = tuple([run(_with_own_variables(each)) for each in self.conditions])
        return self._replace(variables=apart(self.variables), conditions=conditions)

    def show(self, binding: Binding) -> str:
        deadline = [show_number(self.deadline)] if self.modality == Modality.WITHIN else []
        conditions = [show(condition, binding) for condition in self.conditions]
        return f"({' '.join([self.modality, *deadline, *conditions])})"


class Preference(NamedTuple):
    """It is broken once for each binding of its `variables` under which a rule is not kept.
    The variables of each rule begin with those."""

    name: str
    variables: Variables
    rules: list[Rule]


def violations(name: str) -> Atom:
    """The term `(is-violated NAME)`. It is a counter like any other."""
    return (_VIOLATED + name,)


def preference_of(term: Atom) -> str | None:
    """The name of the preference whose violations the term counts, if it does."""
    return term[0].removeprefix(_VIOLATED) if term and term[0].startswith(_VIOLATED) else None


def _own(name: str) -> str:
    """No variable of a file has a second question mark at its end."""
    return f"{name}?" if name[0] == "?" else name


def apart(variables: Variables) -> Variables:
    return {_own(name): kind for name, kind in variables.items()}


def _with_own_variables(node: Formula) -> Call[Formula]:
    if isinstance(node, Literal | Comparison):
        return node.bound({name: _own(name) for name in node.args})
    if isinstance(node, Quantified):
        body = yield _with_own_variables(node.body)
        return Quantified(node.universal, apart(node.variables), body)
    parts = []
    for part in node.parts:
        parts.append((yield _with_own_variables(part)))
    return Junction(node.conjunctive, parts)
