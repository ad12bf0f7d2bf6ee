"""Which goals are won, and which may be next. The upkeep grows only with what changes."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from planner.engines.lifted.goal_order import GoalOrder
from planner.engines.lifted.space import Space
from planner.mph.improvements import Goals

Urgency = tuple[int, int]  # its layer and its depth, by `GoalOrder`
GOAL_WORK = 100  # units, to look at one


class Target(NamedTuple):
    kept: list[int]
    wanted: list[int]  # One of these is to be won.


class Agenda:
    """A goal is *ready* once all that must come before it are settled. It is *settled* once it is
    ready and holds, and is kept from then on. Goals are the space's literals."""

    def __init__(self, space: Space, order: GoalOrder) -> None:
        self._space, goal = space, space.goal
        self._numbers = {literal: number for number, literal in enumerate(goal)}
        self._earlier = {goal[later]: len(earlier) for later, earlier in order.earlier.items()}
        self._later: dict[int, list[int]] = defaultdict(list)
        for later, earlier in order.earlier.items():
            for number in earlier:
                self._later[goal[number]].append(goal[later])
        urgencies = zip(order.layers(space), order.depths(), strict=True)
        self._urgency: dict[int, Urgency] = dict(zip(goal, urgencies, strict=True))
        self.start_again()

    def start_again(self) -> None:
        """From the space's state."""
        self.settled: Goals = 0
        self._waiting = dict(self._earlier)  # for so many goals
        self._ready: dict[Urgency, dict[int, None]] = {}
        self._make_ready([goal for goal in self._space.goal if not self._waiting[goal]])

    def most_urgent(self) -> dict[int, None]:
        """Of those that are ready, in their order."""
        return self._ready[max(self._ready)]

    def among(self, goals: list[int]) -> Target:
        self._space.charge(GOAL_WORK * len(goals))
        urgent, settled = self.most_urgent(), [goal for goal in goals if self._waiting[goal] < 0]
        return Target(settled, [goal for goal in goals if goal in urgent])

    def note(self, literals: list[int]) -> None:
        """These have come to hold."""
        won = [goal for goal in literals if self._waiting.get(goal) == 0]
        for goal in won:
            equals = self._ready[self._urgency[goal]]
            del equals[goal]
            if not equals:
                del self._ready[self._urgency[goal]]
        self._make_ready(won)

    def put_first(self, goals: Collection[int]) -> None:
        """From the next start on; and with them all that were put off for the same reason."""
        urgency = self._urgency
        put_off = {urgency[goal] for goal in goals if urgency[goal][1] < 0}
        alike = [goal for goal in urgency if urgency[goal] in put_off]
        urgency |= dict.fromkeys([*goals, *alike], (max(urgency.values())[0] + 1, 0))

    def _make_ready(self, goals: list[int]) -> None:
        for goal in goals:  # The list grows.
            if self._space.wrong([goal]):
                self._ready.setdefault(self._urgency[goal], {})[goal] = None
                continue
            self._waiting[goal] = -1
            self.settled |= 1 << self._numbers[goal]
            for later in self._later.get(goal, ()):
                self._waiting[later] -= 1
                if not self._waiting[later]:
                    goals.append(later)
