"""Which atoms would be at odds with the initial state, and which it seems to lack."""

from collections import Counter

from planner.explain.relaxed import as_classical
from translate.encoding.invariants import Candidate, find_invariants
from translate.grounding.normalise import normalise
from translate.model.expressions import Atom
from translate.model.task import LiftedTask


class Groups:
    """Sets of atoms of which at most one is ever true, as far as the actions and :init suggest."""

    def __init__(self, task: LiftedTask) -> None:
        classical = as_classical(task)
        results = [literal for action in classical.actions for literal in action.results()]
        arities = {literal.predicate: len(literal.args) for literal in results}
        self._taken: dict[Candidate, Counter[Atom]] = {}
        for invariant in find_invariants(normalise(classical).schemas, task.init):
            keys = Counter(key for atom in task.init for key in _key(invariant, atom))
            # An atom that nothing adds is a group by itself, which says nothing about :init.
            is_single = len(invariant) == 1 and len(invariant[0][1]) == arities[invariant[0][0]]
            if max(keys.values(), default=0) <= 1 and not is_single:
                self._taken[invariant] = keys

    def has_rival(self, atom: Atom) -> bool:
        return any(self._occupants(atom))

    def gaps_filled_by(self, atom: Atom) -> int:
        """The number of its groups, if :init has an atom of none of them; and else 0."""
        occupants = self._occupants(atom)
        return 0 if any(occupants) else len(occupants)

    def _occupants(self, atom: Atom) -> list[int]:
        """How many atoms of :init each of its groups has."""
        return [taken[key] for one, taken in self._taken.items() for key in _key(one, atom)]


def _key(invariant: Candidate, atom: Atom) -> list[Atom]:
    """Which of the invariant's groups the atom is in, if any."""
    return [tuple([atom[1 + at] for at in places]) for name, places in invariant if name == atom[0]]
