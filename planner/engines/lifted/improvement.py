"""The loop of `solve_mph` without grounding, with a forward search for each improvement.

It goes for the nearest goal of the first layer. Where that leaves goals out of reach, it starts
again with those first (Joslin and Clements, 1999). The method is incomplete, and has none of the
paper's guarantees.
"""

from planner.engines.lifted.goal_order import GoalOrder
from planner.engines.lifted.greedy import GreedySearch
from planner.engines.lifted.lookahead import Lookahead
from planner.engines.lifted.space import Space
from planner.run.progress import SLICE, Progress, Work

ROUNDS = 24  # each learns which goals to put first; with half as many, tasks are lost
EVALUATIONS = 500  # for one improvement in the first round; each round adds as many


def improve_forward(space: Space, lookahead: Lookahead, order: GoalOrder) -> Work[list[int] | str]:
    """The steps of a plan, or why there are none."""
    goal, start = space.goal, set(space.true_atoms())
    earlier = {goal[x]: [goal[y] for y in some] for x, some in order.earlier.items() if some}
    urgency = dict(zip(goal, order.layers(space), strict=True))
    record = len(goal) + 1
    for attempt in range(1, ROUNDS + 1):
        plan: list[int] = []
        while wrong := space.wrong(goal):
            yield Progress(nearer=len(wrong) < record, goals=len(goal) - len(wrong))
            record = min(record, len(wrong))
            space.charge(100 * len(goal))
            waiting = _waiting(wrong, earlier)
            ready = [x for x in wrong if x not in waiting]
            most = max(map(urgency.__getitem__, ready))
            ready = [x for x in ready if urgency[x] == most]
            waiting.update(wrong)
            search = GreedySearch(lookahead, [x for x in goal if x not in waiting], ready)
            steps = yield from _search(search, attempt * EVALUATIONS)
            if steps is None:
                break
            plan += steps
        else:
            return plan
        if not plan:
            break
        urgency |= dict.fromkeys(ready, max(urgency.values()) + 1)
        space.flip(sorted(start.symmetric_difference(space.true_atoms())))
    return f"no improvement with {len(goal) - record} of {len(goal)} goals reached"


def _waiting(wrong: list[int], earlier: dict[int, list[int]]) -> set[int]:
    """The goals with a wrong one before them, directly or not. `earlier` is in order."""
    unsettled, waiting = set(wrong), set()
    for goal, some in earlier.items():
        if not unsettled.isdisjoint(some):
            unsettled.add(goal)
            waiting.add(goal)
    return waiting


def _search(search: GreedySearch, evaluations: int) -> Work[list[int] | None]:
    while evaluations > 0 and not search.exhausted:
        path = search.run(SLICE)
        progress = search.progress()
        evaluations -= progress.evaluated
        yield progress
        if path is not None:
            return path
    return None
