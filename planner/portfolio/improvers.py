"""Attempts that offer ever cheaper plans."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count
from random import Random

from planner.mph.actions import Action
from planner.mph.instance import Instance
from planner.portfolio.attempt import Attempt, metered
from planner.portfolio.ground_attempts import Attempts, Found, briefly
from planner.portfolio.scheduler import Scheduler
from planner.progress import Progress, Work, relayed
from planner.search.greedy import SLICE
from planner.search.heuristics.ff import FFHeuristic
from planner.search.optimal.astar import NO_CEILING
from planner.search.weighted import WeightedSearch
from planner.shortening.shorten import MAX_STEPS, by_improvement, shorten
from planner.shortening.stretch import cost
from translate.support.bits import members

WEIGHTS = (5, 3, 2, 1.5, 1)  # after LAMA's (Richter and Westphal, 2010)
WINDOW_WEIGHTS = (1, 1.5, 2, 5)
# In ticks.
TIDYING, MAX_NEIGHBOURHOOD, FIRST_WINDOW = 5_000_000, 600_000_000, 300_000
PATIENCE = 1_500_000_000
MAX_EDGES = 40_000_000  # about 1 GB


class Improvers:
    """`best` is replaced whenever one of them has a cheaper plan."""

    def __init__(
        self, instance: Instance, attempts: Attempts, first: Scheduler[Found], best: Found
    ) -> None:
        """`first` has the attempts for a first plan that are still running."""
        self._first = first
        self._instance, self._attempts, self.best = instance, attempts, best
        self._random = Random(0)

    def attempts(self, share: float) -> list[Attempt[Found]]:
        works = {
            "latecomers": (self._latecomers(), 6),
            "windows": (self._windows(), 3),
            "weighted": (self._weighted(), 2),
            "fresh-starts": (self._fresh_starts(), 2),
            "neighbourhood": (self._neighbourhood(), 1),
        }
        return [
            Attempt(name, False, metered(work, lambda: self._instance.space.work), share * part / 9)
            for name, (work, part) in works.items()
        ]

    @cached_property
    def _ff(self) -> FFHeuristic:
        return self._heuristic(0)

    def _heuristic(self, seed: int) -> FFHeuristic:
        table = self._instance.task.operators
        return FFHeuristic(self._attempts.graph, not table.all_cost(table.cost(0)), seed)

    def _offer(self, plans: Iterable[list[Action]], engine: str) -> bool:
        before = self.best
        for plan in plans:
            if cost(plan) < cost(self.best.plan):
                self.best = Found(plan, engine)
        return self.best is not before

    def _offer_tidied(self, plan: list[Action], engine: str, budget: int = TIDYING) -> None:
        self._offer([plan], engine)
        self._offer(shorten(self._instance, plan, budget), engine)

    def _latecomers(self) -> Work[None]:
        space, start = self._instance.space, self._instance.space.work
        while self._first.running():
            found = self._first.race(SLICE)
            if isinstance(found, Found):
                self._offer_tidied(found.plan, found.engine, 4 * TIDYING)
            # Those that have not finished by now are less and less likely to.
            yield Progress(promise=1 / (1 + (space.work - start) / PATIENCE))

    def _neighbourhood(self) -> Work[None]:
        budget = TIDYING
        while True:
            if not self._offer(shorten(self._instance, self.best.plan, budget), self.best.engine):
                budget = min(2 * budget, MAX_NEIGHBOURHOOD)
            self._instance.space.work += SLICE
            yield None

    def _weighted(self) -> Work[None]:
        """It starts again after each plan, with less weight on the heuristic."""
        instance = self._instance
        for turn in count():
            ff = self._heuristic(turn // len(WEIGHTS))
            start, weight = instance.facts(instance.init), WEIGHTS[turn % len(WEIGHTS)]
            search = WeightedSearch(ff, start, instance.task.goal, weight)
            for _ in range(300 * (1 + turn // len(WEIGHTS)) ** 2):
                path = search.run(SLICE, min(cost(self.best.plan)[0], NO_CEILING))
                yield search.progress()
                if path is not None:
                    self._offer_tidied(self._plan(path), "search")
                if path is not None or search.exhausted or search.size() > MAX_EDGES:
                    break

    def _fresh_starts(self) -> Work[None]:
        """A dearer plan of another kind may shorten to a cheaper one."""
        space, slices = self._instance.space, 40
        for seed in count(1):
            start = space.work
            search = self._attempts.search(seed % 2 == 0, seed % 3 != 0, 1000 + seed)
            # Coming nearer to the goal earns no refund, as there is a plan already.
            found = yield from relayed(briefly(search, slices), lambda x: x._replace(nearer=False))
            if isinstance(found, Found):
                self._offer_tidied(found.plan, "search", max(TIDYING, space.work - start))
            else:
                slices += slices // 2
            yield None

    def _windows(self) -> Work[None]:
        """Plans a stretch anew, for just what the rest needs (Siddiqui and Haslum, 2015)."""
        instance, random, failures = self._instance, self._random, 0
        while 2 <= cost(self.best.plan)[1] <= MAX_STEPS:
            best = self.best
            operators = [x for action in best.plan for x in action.operators()]
            states, needs = _trace(instance, instance.follow(instance.init, operators))
            while self.best is best:
                size = min(int(2 ** random.uniform(2, 6 + failures / 300)), len(operators))
                first = min(
                    max(random.randrange(-size // 2, len(operators)), 0), len(operators) - size
                )
                price = sum(map(instance.task.operators.cost, operators[first : first + size]))
                start, target = instance.facts(states[first]), members(needs[first + size])
                search = WeightedSearch(self._ff, start, target, random.choice(WINDOW_WEIGHTS))
                before = instance.space.work
                self._ff.distances(start, target)
                evaluation = instance.space.work - before
                budget = max(FIRST_WINDOW, 20 * size * evaluation) * (1 + failures // 200)
                path = search.run(min(budget, MAX_NEIGHBOURHOOD), min(price, NO_CEILING))
                instance.space.work += 20_000
                failures = failures + 1 if path is None else failures * 9 // 10
                if path is not None:
                    operators[first : first + size] = path
                    self._offer_tidied(self._plan(operators), best.engine, TIDYING // 5)
                yield search.progress()

    def _plan(self, operators: list[int]) -> list[Action]:
        self._instance.space.work += 2_000 * len(operators)
        return by_improvement(self._instance, self._instance.follow(self._instance.init, operators))


def _trace(instance: Instance, steps: list[Action]) -> tuple[list[int], list[int]]:
    """The state before each step and after the last, and what the rest of the plan needs of it."""
    states = [instance.init]
    for step in steps:
        states.append(step.result(states[-1]))
    needs = [instance.goal if instance.goal & instance.basic == instance.goal else states[-1]]
    for step in reversed(steps):
        needs.append(needs[-1] & ~step.scope | step.pre)
    instance.space.work += 2_000 * len(steps)
    return states, needs[::-1]
