"""`solve_mph` with numbers: it wins one goal after another, and keeps those that are won.

The loop itself cannot backtrack. So where the next goal cannot be won, the last few improvements
are taken back, and the loop starts again with a search for all their goals and the next at once.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from planner.engines.numeric.loops.blocks import Block, Blocks, Search
from planner.mph.improvements import Goals
from planner.mph.solve import solve_mph
from planner.run.progress import BestSoFar, Progress, Work, relayed
from translate.model.numeric.task import State

Distances = Callable[[State, list[int]], list[float]]

MAX_SETBACKS, MAX_STRICT_SETBACKS = 3, 30
GOAL_WORK = 2_000  # ticks, for each goal at each improvement


class _Stage(NamedTuple):
    state: State
    won: list[int]  # the goals that are kept from here on
    blocks: list[Block]  # from the stage before


class Agenda:
    """Atoms come first, as a number that the goal names must often be given up on the way."""

    def __init__(self, blocks: Blocks, search: Search, distances: Distances) -> None:
        self._task, self._blocks = blocks.task, blocks
        self._search, self._distances = search, distances
        self._conditions = blocks.task.conditions
        conditions = dict.fromkeys(goal.condition for goal in self._task.goals)
        self._bits = {goal: 1 << number for number, goal in enumerate(conditions)}
        self._every_goal = (1 << len(conditions)) - 1
        self._numeric = set(filter(self._is_about_numbers, conditions))
        self._wanted: list[int] = []  # what the last improvement was to win, if it failed
        self._taken_back = 0

    def solve(self, strictly: bool) -> Work[list[Block] | None]:
        """`strictly`, the goals that hold at the start are kept too. That is slower, but it does
        not give away what cannot be got back."""
        init, news = self._task.init, BestSoFar()
        held = [goal for goal in self._bits if strictly and self._conditions.holds(goal, init)]
        stages, self._wanted, self._taken_back = [_Stage(init, held, [])], [], 0
        for _ in range(1 + (MAX_STRICT_SETBACKS if strictly else MAX_SETBACKS)):
            loop = solve_mph(stages[-1], self._every_goal, self._goals_in, self._improve)
            improvements, failure = yield from relayed(loop, news)
            stages += improvements
            if not failure:
                return [block for stage in stages for block in stage.blocks]
            if len(stages) == 1:
                break
            self._taken_back = 2 * self._taken_back + 1
            del stages[max(len(stages) - self._taken_back, 1) :]
        return None

    def _is_about_numbers(self, goal: int) -> bool:
        return min(self._conditions.variables([goal]), default=0) >= self._task.atoms

    def _wrong(self, state: State) -> list[int]:
        return [goal for goal in self._bits if not self._conditions.holds(goal, state)]

    def _goals_in(self, stage: _Stage) -> Goals:
        """A goal that holds by chance does not count, until all do."""
        if self._conditions.holds(self._task.goal, stage.state):
            return self._every_goal
        return sum(self._bits[goal] for goal in stage.won)

    def _improve(self, stage: _Stage) -> Work[tuple[_Stage, _Stage] | str]:
        if not self._wanted:
            wrong = self._wrong(stage.state)
            distances = dict(zip(wrong, self._distances(stage.state, wrong), strict=True))
            yield Progress(work=GOAL_WORK * len(self._bits))
            farthest = max(wrong, key=distances.__getitem__)
            nearest = min(wrong, key=lambda goal: (goal in self._numeric, distances[goal]))
            if distances[farthest] == inf:
                self._wanted = [*stage.won, farthest]
                return "a goal is out of reach"
            self._wanted = [*stage.won, nearest]
        target = self._conditions.gate(self._wanted)
        blocks = yield from self._search(stage.state, target, 1 + self._taken_back)
        state = None if blocks is None else self._blocks.result(blocks, stage.state)
        if blocks is None or state is None:
            return "the search gave up"
        if not self._conditions.holds(target, state):
            return "the search was misled by rounding"
        reached = _Stage(state, self._wanted, blocks)
        self._wanted, self._taken_back = [], 0
        return reached, reached
