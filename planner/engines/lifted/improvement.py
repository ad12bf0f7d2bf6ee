"""`solve_mph` without grounding, with a forward search for each improvement.

It goes for the nearest of the most urgent goals. Where that leaves goals out of reach, it starts
again with those first (Joslin and Clements, 1999). The method is incomplete, and has none of the
paper's guarantees.
"""

from planner.engines.lifted.goal_order import GoalOrder
from planner.engines.lifted.greedy import GreedySearch
from planner.engines.lifted.lookahead import Lookahead
from planner.engines.lifted.space import Space
from planner.mph.improvements import Goals
from planner.mph.solve import solve_mph
from planner.run.progress import SLICE, BestSoFar, Work, relayed
from translate.support.bits import bitset

ROUNDS = 24  # Each learns which goals to put first. With half as many, tasks are lost.
EVALUATIONS = 500  # for one improvement in the first round; each round adds as many
GOAL_WORK = 100  # units, for each goal at each improvement


def improve_forward(space: Space, lookahead: Lookahead, order: GoalOrder) -> Work[list[int] | str]:
    """The steps of a plan, or why there are none."""
    forward, start, news = _Forward(space, lookahead, order), set(space.true_atoms()), BestSoFar()
    every_goal = (1 << len(space.goal)) - 1
    for _ in range(ROUNDS):
        forward.evaluations += EVALUATIONS
        loop = solve_mph(forward.unsettled(), every_goal, forward.settled, forward.improve)
        improvements, failure = yield from relayed(loop, news)
        if not failure:
            return [step for steps in improvements for step in steps]
        if not improvements:
            break
        forward.put_the_last_goals_first()
        space.flip(sorted(start.symmetric_difference(space.true_atoms())))
    return failure


class _Forward:
    """A goal is *settled* if it holds, and so do all that must come before it. Only settled goals
    are kept. The space holds the state, so the loop is handed just the goals that are unsettled."""

    def __init__(self, space: Space, lookahead: Lookahead, order: GoalOrder) -> None:
        self._space, self._lookahead, goal = space, lookahead, space.goal
        self._numbers = {literal: number for number, literal in enumerate(goal)}
        self._earlier = {
            goal[later]: [goal[number] for number in earlier]
            for later, earlier in order.earlier.items()
            if earlier
        }
        self._urgency = dict(zip(goal, order.layers(space), strict=True))
        self._wanted: list[int] = []
        self.evaluations = 0

    def unsettled(self) -> dict[int, bool]:
        """Those of the space's state, each with whether all before it are settled."""
        found = dict.fromkeys(self._space.wrong(self._space.goal), True)
        for goal, earlier in self._earlier.items():  # Each comes after those that it waits for.
            if not found.keys().isdisjoint(earlier):
                found[goal] = False
        return found

    def settled(self, unsettled: dict[int, bool]) -> Goals:
        every_goal = (1 << len(self._numbers)) - 1
        return every_goal ^ bitset([self._numbers[goal] for goal in unsettled])

    def improve(self, unsettled: dict[int, bool]) -> Work[tuple[list[int], dict[int, bool]] | str]:
        self._space.charge(GOAL_WORK * len(self._numbers))
        ready = [goal for goal, is_ready in unsettled.items() if is_ready]
        most = max(self._urgency[goal] for goal in ready)
        self._wanted = [goal for goal in ready if self._urgency[goal] == most]
        kept = [goal for goal in self._space.goal if goal not in unsettled]
        search, left = GreedySearch(self._lookahead, kept, self._wanted), self.evaluations
        while left > 0 and not search.exhausted:
            path = search.run(SLICE)
            progress = search.progress()
            left -= progress.evaluated
            yield progress
            if path is not None:
                return path, self.unsettled()
        return "the forward search gave up"

    def put_the_last_goals_first(self) -> None:
        """Those that the last search went for."""
        self._urgency |= dict.fromkeys(self._wanted, max(self._urgency.values()) + 1)
