"""Best-first search over the moments of a timed plan.

Four queues take turns. One goes by the lower bound, and so proves. Few plans need an action to
overlap itself, so another tries that last. Two more run until there is a plan: one by the size of
a relaxed plan, and one depth first, for what the relaxation cannot see. Both count a repeated event
against a path, so they get to every moment in the end.

If a path through a crowd beats the best plan, the search starts again and tracks more runs.
"""

from collections import Counter
from functools import lru_cache
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from planner.engines.temporal.exact.earliest import Earliest, Estimate, Time
from planner.engines.temporal.exact.events import Events, Values
from planner.engines.temporal.exact.moments import FIRST_RUN, Moment
from planner.engines.temporal.exact.space import Space
from planner.engines.temporal.exact.symbolic import Value, at, minimum, plus
from planner.engines.temporal.exact.zones import NOW, Zone
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Linear

# In ticks: for a node of the relaxation, an action that is tried, a word of a successor, and a
# multiplication.
NODE_WORK, ACTION_WORK, WORD_WORK, PRODUCT_WORK = 300, 3_000, 60, 150
RECENT = 10_000  # estimates that are kept. Many moments differ only in what the relaxation ignores.


class _Visit(NamedTuple):
    zone: Zone
    price: Number
    was_crowded: bool
    number: int  # in the queues

    def covers(self, other: "_Visit") -> bool:
        is_as_good = self.price <= other.price and self.was_crowded <= other.was_crowded
        return is_as_good and other.zone.within(self.zone)


class ExactSearch:
    """The metric is `weight` times the makespan, plus the price. `least` is its lowest value at a
    goal so far, with the gaps between events left out."""

    def __init__(self, events: Events, weight: Number) -> None:
        self._weight, self.actions = weight, len(events.actions)
        self.space, self.earliest = Space(events), Earliest(events)
        self._estimate = lru_cache(RECENT)(self._estimate_anew)
        self.least: Time = inf
        self.work = self.evaluated = self._turn = 0
        self._start()

    def _start(self) -> None:
        self.size = 0  # in words
        self._queues: list[list[tuple]] = [[], [], [], []]
        self._open: dict[int, tuple[Moment, Time]] = {}  # each with its bound
        self._seen: dict[tuple, list[_Visit]] = {}
        # The successors that are yet to be looked at, and the bound of their parent.
        self._fresh = list(filter(None, [self.space.first()]))
        self._floor: Time = -inf

    @property
    def exhausted(self) -> bool:
        return not (self._open or self._fresh)

    def lower_bound(self) -> Time:
        """It is one only if no step lowers the metric."""
        queue = self._queues[0]
        while queue and queue[0][-1] not in self._open:
            heappop(queue)
        return min(self.least, queue[0][0] if queue else inf, self._floor if self._fresh else inf)

    def step(self, greedy: bool) -> list[tuple[Moment, Time]]:
        """Looks at one moment. Gives the plans that end there, with their metrics."""
        if not self._fresh:
            self._expand(greedy)
            return []
        moment, found = self._fresh.pop(), []
        self.work += WORD_WORK * moment.size()
        if self._is_new(moment):
            for end in self.space.finished(moment):
                if (metric := self._metric(end)) is None:
                    continue
                if not end.was_crowded:
                    self.least = min(self.least, metric)
                    found.append((end, metric))
                elif metric < self.least:
                    self.space.tracked *= 2
                    self._start()
                    return []
            self._enqueue(moment)
        return found

    def _expand(self, greedy: bool) -> None:
        """Most moments are never expanded, so their linear programs wait until now."""
        self._turn += 1
        queue = self._queues[self._turn % (4 if greedy else 2)]
        while queue[0][-1] not in self._open:
            heappop(queue)
        moment, bound = self._open.pop(heappop(queue)[-1])
        if (so_far := self._metric(moment)) is not None:
            self._fresh, self._floor = list(self.space.successors(moment))[::-1], max(bound, so_far)
            self.work += ACTION_WORK * self.actions + WORD_WORK * moment.size() * len(self._fresh)

    def objective(self, moment: Moment) -> Value:
        return plus(moment.price, moment.now, self._weight)

    def _metric(self, moment: Moment) -> Time | None:
        """The least that the path allows; or None if no times fit it."""
        if not moment.is_symbolic:
            assert not isinstance(moment.price, Linear)
            return moment.price + self._weight * moment.zone.earliest(NOW)
        solution, work = minimum(self.objective(moment), moment.constraints)
        self.work += PRODUCT_WORK * work
        return None if solution is None else at(self.objective(moment), solution)

    def _is_new(self, moment: Moment) -> bool:
        if moment.is_symbolic:
            return True
        assert not isinstance(moment.price, Linear)
        others = self._seen.setdefault(moment.key(), [])
        own = _Visit(moment.zone, moment.price, moment.was_crowded, self.evaluated + 1)
        self.work += NODE_WORK * len(others) * len(moment.zone.bounds)
        if any(other.covers(own) for other in others):
            return False
        for other in list(filter(own.covers, others)):
            others.remove(other)
            self._open.pop(other.number, None)
        others.append(own)
        return True

    def _estimate_anew(self, values: Values, now: Time, ends: tuple, appointed: int) -> Estimate:
        self.work += NODE_WORK * self.earliest.size
        return self.earliest.estimate(values, now, ends, appointed)

    def _enqueue(self, moment: Moment) -> None:
        zone, now = moment.zone, moment.zone.earliest(NOW)
        ends = [
            (run.action, max(now, zone.earliest(FIRST_RUN + index) - run.least[0]))
            for index, run in enumerate(moment.runs)
        ]
        ends += [(crowd.action, now) for crowd in moment.lone_crowds()]
        time, events, _ = self._estimate(moment.values, now, tuple(ends), moment.appointed)
        self.evaluated += 1
        self.size += moment.size()
        if time == inf:
            return
        paid = 0 if isinstance(moment.price, Linear) else moment.price
        bound = max(self._floor, paid + self._weight * time)
        doubled = len(moment.runs) - len({run.action for run in moment.runs})
        overlaps = moment.was_crowded, doubled
        uses = Counter((taken.event.operator.words, taken.is_end) for taken in moment.path)
        repeats = max(uses.values(), default=1) - 1
        number, left = self.evaluated, events + len(moment.runs)
        self._open[number] = moment, bound
        heappush(self._queues[0], (bound, overlaps, left, number))
        heappush(self._queues[1], (overlaps, bound, left, number))
        detours, depth = repeats + sum(overlaps), 2 * len(moment.path) + (not moment.may_wait)
        heappush(self._queues[2], (left + detours, -depth, number))
        heappush(self._queues[3], (detours, -depth, left, number))
