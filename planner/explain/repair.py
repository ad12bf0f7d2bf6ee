"""Looks for a few likely edits after which a task has a plan.

A hint is a guess at what the author meant, but what it promises is checked: the edited task is
solved before the edits are offered.
"""

from collections.abc import Callable
from heapq import heappop, heappush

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


def find_repair(task: LiftedTask, causes: Causes | None, has_plan: HasPlan) -> list[Edit]:
    """The least doubtful edits are tried first. `causes` are those of the task as it is."""
    queue: list[tuple[int, int, list[Edit]]] = []
    seen: set[frozenset[Edit]] = set()

    def offer(edits: list[Edit]) -> None:
        if edits and frozenset(edits) not in seen:
            seen.add(frozenset(edits))
            heappush(queue, (_doubt(edits), len(seen), edits))

    swaps = swap_edits(task)
    offer(swaps)
    for edit in swaps[:MAX_EDITS] + Slips(task).edits(causes)[:BRANCHES]:
        offer([edit])
    solved = work = 0
    for _ in range(MAX_TRIES):
        if not queue or solved == MAX_SOLVED or work > MAX_WORK:
            break
        edits = heappop(queue)[2]
        edited = _edited(task, edits)
        try:
            gaps = Gaps(edited, WORK_EACH)
        except TooLarge:
            break
        goal = next(gaps.of_goal(), None)
        if goal is None:
            solved += 1
            if has_plan(edited):
                return edits
        elif len(edits) < MAX_EDITS:
            for edit in Slips(edited).edits(Causes(gaps, goal))[:BRANCHES]:
                offer([*edits, edit])
        work += gaps.work
    return []


def _doubt(edits: list[Edit]) -> int:
    return sum(edit.doubt for edit in edits)


def _edited(task: LiftedTask, edits: list[Edit]) -> LiftedTask:
    for edit in edits:
        task = edit.applied(task)
    return task
