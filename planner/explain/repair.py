"""Looks for a few likely edits after which a task has a plan.

A hint is a guess at what the author meant, but what it promises is checked: the edited task is
solved before the edits are offered.
"""

from collections.abc import Callable
from heapq import heapify, heappop, heappush

from planner.explain.causes import Causes
from planner.explain.edits import Edit
from planner.explain.gaps import Gaps
from planner.explain.relaxed import TooLarge
from planner.explain.slips import Slips, swap_edits
from translate.model.task import LiftedTask

MAX_EDITS = 3
BRANCHES = 12  # edits that are tried for one goal
MAX_TRIES, MAX_SOLVED = 60, 4  # edited tasks that are looked at, and that are given to the planner
MAX_WORK, WORK_EACH = 400_000, 40_000  # atoms that are looked at, in all tries and in one
HasPlan = Callable[[LiftedTask], bool]  # It may give up, and then says no.


def find_repair(task: LiftedTask, known: Causes | None, has_plan: HasPlan) -> list[Edit]:
    """The least doubtful edits are tried first. `known` is for the task as it is."""
    swaps = swap_edits(task)
    starts = [swaps, [], *[[swap] for swap in swaps[:MAX_EDITS]]]
    queue = [(_doubt(edits), number, edits) for number, edits in enumerate(starts)]
    heapify(queue)
    tried: set[frozenset[Edit]] = set()
    made, solved, work = len(queue), 0, 0
    while queue and len(tried) < MAX_TRIES and solved < MAX_SOLVED and work < MAX_WORK:
        edits = heappop(queue)[2]
        if frozenset(edits) in tried:
            continue
        tried.add(frozenset(edits))
        edited = _edited(task, edits)
        try:
            gaps = Gaps(edited, WORK_EACH)
        except TooLarge:
            break
        goal = next(gaps.of_goal(), None)
        if goal is None and edits:
            solved += 1
            if has_plan(edited):
                return edits
        elif len(edits) < MAX_EDITS:
            causes = Causes(gaps, goal) if goal and (edits or not known) else known
            for edit in Slips(edited).edits(causes)[:BRANCHES]:
                made += 1
                heappush(queue, (_doubt([*edits, edit]), made, [*edits, edit]))
        work += gaps.work
    return []


def _doubt(edits: list[Edit]) -> int:
    return sum(edit.doubt for edit in edits)


def _edited(task: LiftedTask, edits: list[Edit]) -> LiftedTask:
    for edit in edits:
        task = edit.applied(task)
    return task
