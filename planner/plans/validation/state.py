"""A state of the world, in the names of the PDDL."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from translate.model.expressions import Atom, Number, show_atom, show_number
from translate.model.rules import preference_of
from translate.model.task import ROOT, LiftedTask


class Facts(NamedTuple):
    atoms: frozenset[Atom]
    values: dict[Atom, Number]  # It is never changed.


class Observed(Facts):
    """What no action changes, as sensors have it. It may differ from what the problem says."""

    __slots__ = ()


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


def split(
    task: LiftedTask, atoms: frozenset[Atom], values: Mapping[Atom, Number]
) -> tuple[Facts, Facts]:
    """Into what is fixed, and what may change."""
    fluents, functions = task.fluents(), task.changed_functions()
    changing = Facts(
        frozenset([atom for atom in atoms if atom[0] in fluents]),
        {term: values[term] for term in values if term and term[0] in functions},
    )
    fixed = {term: values[term] for term in values if term and term[0] not in functions}
    return Facts(atoms - changing.atoms, fixed), changing


def starting_in(task: LiftedTask, state: State) -> LiftedTask:
    """Raises ValueError for a state that names what the task does not have."""
    if not isinstance(state, State):
        raise TypeError(f"expected a State, found {type(state).__name__}")
    objects = set(task.objects[ROOT])
    for atom in (*state.atoms, *state.values):
        if not objects.issuperset(atom[1:]):
            raise ValueError(f"this is a state of another task: it has {show_atom(atom)}")
    return task._replace(init=sorted(state.atoms), values=dict(state.values))


def memory_of(state: State) -> tuple:
    return state._memory


def as_pddl(facts: Facts | State) -> list[str]:
    """As they would stand in `:init`."""
    values = sorted(item for item in facts.values.items() if not preference_of(item[0]))
    assignments = [f"(= {show_atom(term)} {show_number(value)})" for term, value in values]
    return [show_atom(atom) for atom in sorted(facts.atoms)] + assignments
