"""Makes the cost partitioning stronger, a little at a time, while the search runs.

Three kinds of work share the effort: small patterns in systematic order, kept if they can use the
costs that earlier ones left; larger ones that grow by their `flaws` in a state that the search
has met; and new orders.
"""

from collections import deque
from collections.abc import Callable, Iterator
from random import Random

from planner.engines.optimal.flaws import flaws
from planner.engines.optimal.partitioning import Partitioning
from planner.engines.optimal.priced import PricedTask
from planner.engines.optimal.projection import project
from translate.sas.task import BASIC

Pattern = tuple[int, ...]
FIRST_ROUND = 3_000_000  # ticks; each round of small patterns gets twice those of the last
SHARES = (1, 2, 2)
# The size limit is halved up to so often, at random: many middling patterns beat a few large ones.
HALVINGS = 4
MAX_LOOKUPS = 6_000
# For one projection and for all, the ticks spent so far that buy one transition.
PRICE_OF_ONE, PRICE_OF_ALL = 1_500, 100
MAX_TRANSITIONS = 40_000_000


class Refinement:
    def __init__(self, task: PricedTask) -> None:
        self.heuristic = Partitioning(task)
        self.work = 0
        self._task, self._space, self._random = task, task.space, Random(0)
        sas = task.space.task
        self._sizes = [len(variable.values) for variable in sas.variables]
        goals = sorted({sas.variable_of[fact] for fact in sas.goal})
        self._goals = [x for x in goals if sas.variables[x].axiom_layer == BASIC]
        tested, changed = task.causal_graph()
        # A pattern grows by a variable that one of its own depends on, or by a goal next to it.
        self._neighbours = [set(some) for some in tested]
        for goal in self._goals:
            for variable in tested[goal] + changed[goal]:
                self._neighbours[variable].add(goal)
        self._chosen: set[Pattern] = set()
        self._spent = [0, 0, 0]
        self._small, self._large = self._systematic(), self._guided()
        self._failures, self._state = 0, sas.init
        self._basic = [
            number for number, variable in enumerate(sas.variables) if variable.axiom_layer == BASIC
        ]

    def step(self, state: list[int]) -> None:
        """`state` is one that the search has just expanded."""
        start, self._state = self._space.work, state
        kinds: list[Callable[[], object]] = [
            lambda: next(self._small),
            lambda: next(self._large),
            lambda: self._order(state),
        ]
        kind = min(range(3), key=lambda kind: self._spent[kind] / SHARES[kind])
        if kind == 2 or self.heuristic.transitions < min(
            self._allowed(PRICE_OF_ALL), MAX_TRANSITIONS
        ):
            kinds[kind]()
        else:
            self._spent[kind] += FIRST_ROUND
        self._space.work += 3_000
        self._spent[kind] += self._space.work - start
        self.work += self._space.work - start

    @property
    def share(self) -> float:
        """Of the search's work, what more refinement is worth."""
        if not self._goals or self.heuristic.lookups() > MAX_LOOKUPS:
            return 0
        return 1 / (1 + self._failures / 20)

    def _order(self, state: list[int]) -> None:
        self._failures = (
            self._failures // 2 if self.heuristic.add_order(state) else self._failures + 1
        )

    def _allowed(self, price: int) -> int:
        return (30_000_000 + self.work) // price

    def _systematic(self) -> Iterator[None]:
        budget = FIRST_ROUND
        while True:
            self.heuristic.new_round()
            end = self._spent[0] + budget
            queue: deque[Pattern] = deque((goal,) for goal in self._goals)
            seen: set[Pattern] = set(queue)
            while queue and self._spent[0] < end:
                pattern = queue.popleft()
                if pattern not in self._chosen:
                    projection = project(self._task, list(pattern), self._allowed(PRICE_OF_ONE))
                    yield
                    if projection is None:
                        continue
                    if self.heuristic.claims(projection):
                        self._chosen.add(pattern)
                        self.heuristic.add(projection)
                for variable in self._beside(pattern) if len(queue) < 100_000 else ():
                    larger = tuple(sorted((*pattern, variable)))
                    self._space.work += 200
                    if larger not in seen:
                        seen.add(larger)
                        queue.append(larger)
            budget *= 2
            yield

    def _guided(self) -> Iterator[None]:
        """With no flaw left that fits, a pattern grows along the causal graph."""
        while True:
            limit = self._allowed(PRICE_OF_ONE) >> self._random.randint(0, HALVINGS)
            state, others = self._state, set(self._basic)
            pattern: Pattern = ()
            projection, choices = None, self._goals
            while choices:
                variable = self._random.choice(choices)
                others.remove(variable)
                if larger := project(self._task, [*pattern, variable], limit):
                    pattern, projection = tuple(sorted((*pattern, variable))), larger
                yield
                if projection is None:
                    break
                others = {x for x in others if projection.size * self._sizes[x] <= limit // 4}
                self._space.work += 50 * len(others)
                choices = flaws(projection, state, [*others])
                choices = choices or [x for x in self._beside(pattern) if x in others]
            if projection and pattern not in self._chosen:
                self._chosen.add(pattern)
                self.heuristic.add(projection)

    def _beside(self, pattern: Pattern) -> list[int]:
        return sorted(set().union(*[self._neighbours[x] for x in pattern]).difference(pattern))
