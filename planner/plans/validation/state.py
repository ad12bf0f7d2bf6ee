"""A state of the world, in the names of the PDDL."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from translate.model.expressions import Atom, Number, show_atom, show_number
from translate.model.rules import preference_of


class Facts(NamedTuple):
    atoms: frozenset[Atom]
    values: dict[Atom, Number]  # It is never changed.


class State:
    """The true `atoms`, and the `values` of the function terms. Both are tuples of words, such as
    `("at", "bob", "home")`. Derived atoms are not among them.

    What no action changes is shared by all states of a task, so that a step need not copy it.
    A state also remembers what its past means for the task's constraints.
    """

    __slots__ = ("_changing", "_fixed", "_memory", "_whole")

    def __init__(self, fixed: Facts, changing: Facts, memory: tuple = ()) -> None:
        self._fixed, self._changing, self._memory = fixed, changing, memory
        self._whole: Facts | None = None

    @property
    def atoms(self) -> frozenset[Atom]:
        return self._facts().atoms

    @property
    def values(self) -> Mapping[Atom, Number]:
        return MappingProxyType(self._facts().values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, State):
            return NotImplemented
        return halves(self) == halves(other) and self._memory == other._memory

    def __hash__(self) -> int:
        return hash((self._changing.atoms, frozenset(self._changing.values.items())))

    def __repr__(self) -> str:
        return f"<State {' '.join(as_pddl(self._changing))}>"

    def _facts(self) -> Facts:
        if self._whole is None:
            fixed, changing = self._fixed, self._changing
            self._whole = Facts(fixed.atoms | changing.atoms, fixed.values | changing.values)
        return self._whole


def halves(state: State) -> tuple[Facts, Facts]:
    """What is fixed, and what may change."""
    return state._fixed, state._changing


def memory_of(state: State) -> tuple:
    return state._memory


def as_pddl(facts: Facts | State) -> list[str]:
    """As they would stand in `:init`."""
    values = sorted(item for item in facts.values.items() if not preference_of(item[0]))
    assignments = [f"(= {show_atom(term)} {show_number(value)})" for term, value in values]
    return [show_atom(atom) for atom in sorted(facts.atoms)] + assignments
