"""Wins one goal after another, and keeps those that are won: `solve_mph`'s loop, with numbers.

Where the next goal cannot be won, the last ones are taken back and searched for together with it.
"""

from collections.abc import Callable

from planner.engines.numeric.loops.blocks import Block, Blocks, Search
from planner.run.progress import Progress, Work
from translate.model.numeric.task import NumericTask, State

Distances = Callable[[State, list[int]], list[float]]
MAX_SETBACKS = 3  # before it is done `strictly`


def goal_by_goal(
    task: NumericTask, blocks: Blocks, search: Search, distances: Distances, strictly: bool
) -> Work[list[Block] | None]:
    """Atoms come first, as a number that the goal names must often be given up on the way.

    `strictly`, the goals that hold at the start are kept too, which is slower but strands nobody.
    """
    conditions = task.conditions
    goals = list(dict.fromkeys(x for x, _ in task.goals))
    numeric = {x for x in goals if min(conditions.variables([x]), default=0) >= task.atoms}
    stages: list[tuple[State, list[int], list[Block]]] = [
        (task.init, [x for x in goals if strictly and conditions.holds(x, task.init)], [])
    ]
    back, furthest, setbacks = 0, 0, 0
    while True:
        state, won, _ = stages[-1]
        wrong = [x for x in goals if not conditions.holds(x, state)]
        if not wrong:
            return [block for stage in stages for block in stage[2]]
        ranks = dict(zip(wrong, distances(state, wrong), strict=True))
        wanted = [*won, min(wrong, key=lambda x: (x in numeric, ranks[x]))]
        if max(ranks.values()) == float("inf"):
            wanted, back = [*won, max(wrong, key=ranks.__getitem__)], back + 1
        yield Progress(work=2_000 * len(goals))
        while True:
            del stages[max(len(stages) - back, 1) :]
            found = yield from search(stages[-1][0], conditions.gate(wanted), 1 + back)
            after = blocks.result(found, stages[-1][0]) if found is not None else None
            if found is not None and after is not None:
                break
            if len(stages) == 1 or (setbacks := setbacks + 1) > MAX_SETBACKS * (1 + 9 * strictly):
                return None
            back = 2 * back + 1
        stages.append((after, wanted, found))
        if len(wanted) > furthest:
            furthest, back = len(wanted), 0
            yield Progress(nearer=True, goals=furthest)
