"""Plans a stretch of a plan anew, for just what the rest needs (Siddiqui and Haslum, 2015)."""

from random import Random

from planner.engines.anytime.weighted import WeightedSearch
from planner.engines.ground import Ground
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.kernels.space import NO_CEILING
from planner.run.progress import Work
from translate.support.bits import members

WEIGHTS = (1, 1.5, 2, 5)
LEAST_BUDGET, MOST_BUDGET = 300_000, 600_000_000  # ticks, for one window
EVALUATIONS_PER_STEP = 20
STEP_WORK, WINDOW_WORK = 4_000, 20_000  # ticks, in Python


class Windows:
    """It outlasts a plan, as the more windows fail, the larger they get."""

    def __init__(self, ground: Ground) -> None:
        self._ground, self._instance = ground, ground.instance
        self._ff = FFHeuristic(ground.graph, not ground.unit_cost, 0)
        self._random, self._failures = Random(0), 0

    def cheaper(self, operators: list[int]) -> Work[list[int]]:
        """Tries windows at random until one can be done more cheaply."""
        states, needs = self._trace(operators)
        while True:
            first, end = self._window(len(operators))
            price = sum(map(self._ground.task.operators.cost, operators[first:end]))
            start, target = self._instance.facts(states[first]), members(needs[end])
            search = WeightedSearch(self._ff, start, target, self._random.choice(WEIGHTS))
            path = search.run(self._budget(start, target, end - first), min(price, NO_CEILING))
            yield search.progress()._replace(work=WINDOW_WORK)
            if path is not None:
                self._failures = self._failures * 9 // 10
                return operators[:first] + path + operators[end:]
            self._failures += 1

    def _window(self, length: int) -> tuple[int, int]:
        """Of 4 to 64 steps at first. The upper end doubles with every 300 failures."""
        size = min(int(2 ** self._random.uniform(2, 6 + self._failures / 300)), length)
        first = min(max(self._random.randrange(-size // 2, length), 0), length - size)
        return first, first + size

    def _budget(self, start: list[int], target: list[int], size: int) -> int:
        space = self._instance.space
        before = space.work
        self._ff.distances(start, target)
        usual = max(LEAST_BUDGET, EVALUATIONS_PER_STEP * size * (space.work - before))
        return min(usual * (1 + self._failures // 200), MOST_BUDGET)

    def _trace(self, operators: list[int]) -> tuple[list[int], list[int]]:
        """The state before each step and after the last, and what the rest needs of each."""
        instance = self._instance
        steps, states = instance.follow(instance.init, operators), [instance.init]
        for step in steps:
            states.append(step.result(states[-1]))
        goal_is_basic = instance.goal & instance.basic == instance.goal
        needs = [instance.goal if goal_is_basic else states[-1]]
        for step in reversed(steps):
            needs.append(needs[-1] & ~step.scope | step.pre)
        instance.space.work += STEP_WORK * len(steps)
        return states, needs[::-1]
