"""Sets a free variable when a move needs it.

A variable is *free* if it never stands in the way: from each of its values, moves that concern it
alone lead to the goal's value, and to one that suits any other move or a *twin* of that move, which
differs in this variable only. Examples are where a robot stands, or whose turn it is.
"""

from collections import defaultdict
from heapq import heappop, heappush
from typing import NamedTuple

from planner.mph.actions import State
from planner.mph.instance import Instance
from translate.support.bits import members

EDGE_WORK = 200  # ticks


class Twin(NamedTuple):
    operator: int  # stands for the operators from it on that have its name
    needs: int = 0  # of the free variables


class Route(NamedTuple):
    cost: int
    length: int
    operators: tuple[int, ...]


class Routes:
    """The cheapest ways between the values of a variable."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.free = 0  # the values of the free variables
        self._edges: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        self._ends: dict[int, int] = defaultdict(int)
        self._known: dict[int, dict[int, Route]] = {}

    def add(self, sources: int, made: int, cost: int, operator: int) -> None:
        for source in members(sources):
            self._edges[source].append((made.bit_length() - 1, cost, operator))
            self._ends[source] |= made

    def in_reach(self, start: int) -> int:
        found, todo = 1 << start, [start]
        for value in todo:
            todo += members(self._ends[value] & ~found)
            found |= self._ends[value]
        self._instance.space.work += EDGE_WORK * len(todo)
        return found

    def to(self, state: State, facts: int) -> Route | None:
        """What makes the free ones among the facts true."""
        cost, steps = 0, tuple[int, ...]()
        for fact in members(facts & self.free & ~state):
            value = (state & self._instance.scope([fact])).bit_length() - 1
            if (route := self._starting_at(value).get(fact)) is None:
                return None
            cost, steps = cost + route.cost, steps + route.operators
        return Route(cost, len(steps), steps)

    def by_nearest(self, state: State, twins: list[Twin]) -> tuple[int, ...]:
        """The operators that set one of the twins up, and its own."""
        ways = [(route, x.operator) for x in twins if (route := self.to(state, x.needs))]
        route, operator = min(ways, default=(Route(0, 0, ()), twins[0].operator))
        return (*route.operators, operator)

    def _starting_at(self, start: int) -> dict[int, Route]:
        if start not in self._known:
            found = self._known[start] = {}
            queue = [(Route(0, 0, ()), start)]
            while queue:
                route, value = heappop(queue)
                if value not in found:
                    found[value] = route
                    for end, cost, operator in self._edges[value]:
                        steps = (*route.operators, operator)
                        heappush(queue, (Route(route.cost + cost, len(steps), steps), end))
                    self._instance.space.work += EDGE_WORK * len(self._edges[value])
        return self._known[start]
