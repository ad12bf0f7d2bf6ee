"""Follows the missing preconditions back from a goal that is out of reach."""

from collections import deque

from planner.explain.gaps import Gap, Gaps
from translate.model.expressions import Atom, show_atom
from translate.support.graphs import components

MAX_ATOMS, MAX_LINKS = 300, 5


class Causes:
    """`missing` has each atom that was met, breadth first, with what needs it and how."""

    def __init__(self, gaps: Gaps, goal: tuple[Atom, ...]) -> None:
        self.missing: dict[Atom, tuple[Atom, Gap] | None] = dict.fromkeys(goal)
        self._needs: dict[Atom, list[Atom]] = {}  # what the easiest ways to each atom lack
        queue = deque(goal)
        while queue and len(self.missing) < MAX_ATOMS and not gaps.spent:
            atom = queue.popleft()
            found = gaps.of(atom)
            lacks = [(gap, needed) for gap in found for needed in gap.missing]
            least = [(gap, needed) for gap, needed in lacks if gap.size == found[0].size]
            if not gaps.spent:
                self._needs[atom] = [needed for _, needed in least]
            for gap, needed in least + lacks:
                if needed not in self.missing:
                    self.missing[needed] = atom, gap
                    queue.append(needed)

    def is_dead_end(self, atom: Atom) -> bool:
        """Whether nothing would add it, whatever else were true."""
        return self._needs.get(atom) == []

    def deepest(self) -> Atom:
        """An atom that the easiest ways lead to, and do not lead away from."""
        last = set(components({atom: self._needs.get(atom, []) for atom in self.missing})[0])
        return next(atom for atom in self.missing if atom in last)

    def chain(self, root: Atom) -> list[str]:
        """The sentences that lead from the goal to that atom."""
        links, atom = [], root
        while cause := self.missing[atom]:
            atom, needed, gap = cause[0], show_atom(atom), cause[1]
            other = ", or another way to meet its condition" if gap.is_one_of_many else ""
            links.append(f"For {show_atom(atom)}, {gap.provider} needs {needed}{other}.")
        if len(links) > MAX_LINKS:
            links[2:-2] = [f"... {len(links) - 4} more ..."]
        lines = [f"The goal {show_atom(atom)} cannot be reached.", *reversed(links)]
        if self.is_dead_end(root):
            return [*lines, f"{show_atom(root)} is not in :init, and no action can add it."]
        never = "each way to get it needs something that never holds"
        return [*lines, f"{show_atom(root)} is not in :init, and {never}."]


def causes_in(gaps: Gaps) -> Causes | None:
    """For the first goal that is out of reach, if there is one."""
    goal = next(gaps.of_goal(), None)
    return Causes(gaps, goal) if goal else None
