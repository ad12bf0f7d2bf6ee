"""A few lines on why there is no plan. All work is bounded, so there may be none."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress

from planner.explain.conflict import conflict
from planner.explain.gaps import Gap, Gaps, TooLarge
from planner.explain.slips import Slips, matches
from translate.model.expressions import Atom, show_atom
from translate.model.task import LiftedTask
from translate.sas.task import SASTask
from translate.support.graphs import components

MAX_ATOMS, MAX_LINKS, MAX_GOALS = 300, 5, 8
Causes = dict[Atom, tuple[Atom, Gap] | None]  # each missing atom, with what needs it and how


def explain(lifted: LiftedTask | None, task: SASTask | None) -> Iterator[str]:
    lines: list[str] = []
    slips: list[str] = []
    if lifted:
        finder = Slips(lifted)
        slips = finder.in_general()
        with suppress(TooLarge):
            lines, more = _out_of_reach(Gaps(lifted), finder)
            slips += more
    if not lines and task and not task.unsolvable:
        goals = list(map(task.show, conflict(task)))
        if len(goals) == 1:
            lines = [f"The goal {goals[0]} cannot be reached."]
        elif len(goals) <= MAX_GOALS:
            lines = [f"These goals cannot hold together: {' '.join(goals)}."]
    yield from lines
    yield from (f"Likely slip: {slip}." for slip in list(dict.fromkeys(slips))[:3])


def _out_of_reach(gaps: Gaps, slips: Slips) -> tuple[list[str], list[str]]:
    """Follows the missing preconditions back from the first such goal, breadth first."""
    goal = next(gaps.of_goal(), None)
    if goal is None:
        return [], []
    causes: Causes = dict.fromkeys(goal)
    needs: dict[Atom, list[Atom]] = {}
    queue = deque(goal)
    while queue and len(causes) < MAX_ATOMS and not gaps.spent:
        atom = queue.popleft()
        found = gaps.of(atom)
        lacks = [(gap, needed) for gap in found for needed in gap.missing]
        least = [(gap, needed) for gap, needed in lacks if gap.size == found[0].size]
        if not gaps.spent:
            needs[atom] = [needed for _, needed in least]
        for gap, needed in least + lacks:
            if needed not in causes:
                causes[needed] = atom, gap
                queue.append(needed)
    ends = {atom for atom, some in needs.items() if not some}
    hints = {atom: hint for atom in causes if (hint := slips.behind(atom))}
    ranked = sorted(hints, key=lambda atom: (-hints[atom][0], atom not in ends))
    notes = slips.without_objects({x[0] for x in causes}) + [hints[x][1] for x in ranked[:2]]
    # Atoms that could be added, if only one of them were there, say more than any one dead end.
    graph = {atom: [need for need in needs.get(atom, ()) if need not in ends] for atom in causes}
    last = set(components({x: some for x, some in graph.items() if x not in ends} or graph)[0])
    circle = [atom for atom in causes if atom in last]
    beyond = [x for atom in circle for x in needs.get(atom, ()) if x in ends]
    root = ranked[0] if ranked and hints[ranked[0]][0] > 1 else circle[0]
    if root in circle and len(circle) == 1 and beyond:
        root = beyond[0]
    lines = _chain(causes, root)
    if root in ends:
        lines.append(f"{show_atom(root)} is not in :init, and no action can add it.")
    elif root in circle and all(atom in needs for atom in circle):
        general = list(dict.fromkeys(show_atom(_general(gaps, x, causes)) for x in circle))
        listed = " or ".join(general[:MAX_LINKS])
        if len(general) > MAX_LINKS:
            listed += " ..."
        lines.append(f":init has no {listed}, and an easiest way to add one takes another.")
        lines += [f"{show_atom(x)} would help too, but is not in :init either." for x in beyond[:1]]
    return lines, notes


def _chain(causes: Causes, atom: Atom) -> list[str]:
    links = []
    while cause := causes[atom]:
        atom, needed, gap = cause[0], show_atom(atom), cause[1]
        other = ", or another way to meet its condition" if gap.is_one_of_many else ""
        links.append(f"For {show_atom(atom)}, {gap.provider} needs {needed}{other}.")
    if len(links) > MAX_LINKS:
        links[2:-2] = [f"... {len(links) - 4} more ..."]
    return [f"The goal {show_atom(atom)} cannot be reached.", *reversed(links)]


def _general(gaps: Gaps, atom: Atom, causes: Causes) -> Atom:
    """With `?` at a position where the missing atoms differ and no object would do."""
    for position in range(1, len(atom)):
        pattern = (*atom[:position], "?", *atom[position + 1 :])
        if sum(matches(pattern, other) for other in causes) > 1 and not any(
            matches(pattern, other) for other in gaps.reached(pattern)
        ):
            atom = pattern
    return atom
