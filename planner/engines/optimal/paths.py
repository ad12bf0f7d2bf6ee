"""The paths to a goal in the graph that A* has explored, cheapest first, as in K* (Aljazzar and
Leue, 2011). Each leaves an earlier one by one edge, and goes on by a shortest path.

Layout: `edges` has a source, an operator and a target in turn, and `leaving` their numbers by
source. `left` has each node's cost and steps to a goal, negated, as C++ has a max-heap.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.optimal.astar import AStar
from cython.cimports.translate.tables.rows import Rows, end_row, i32, i64, row

FAR = cython.declare(i64, 1 << 62)
STOP = -1  # in place of an operator, at a goal
STEP_WORK = 1_000  # ticks


@cython.final
@cython.cclass
class Paths:
    """It is of the graph as it was. The search may go on meanwhile."""

    search: AStar
    leaving: Rows
    left: vector[pair[i64, i32]]
    goals: set
    known: dict

    def __init__(self, search: AStar) -> None:
        self.search, self.goals, self.known = search, set(search.goal_nodes), {}
        edges, sources, targets = search.edges.data(), Rows(), Rows()
        for edge in range(search.edges.size() // 3):
            sources.items.push_back(edges[3 * edge])
            targets.items.push_back(edges[3 * edge + 2])
            end_row(sources)
            end_row(targets)
        self.leaving = sources.transposed(search.g.size())
        entering: Rows = targets.transposed(search.g.size())
        self.left.resize(search.g.size(), pair[i64, i32](-FAR, 0))
        heap = vector[pair[pair[i64, i32], i32]]()
        for goal in search.goal_nodes:
            self.left[goal] = pair[i64, i32](0, 0)
            heap.push_back(pair[pair[i64, i32], i32](self.left[goal], goal))
            push_heap(heap.begin(), heap.end())
        while not heap.empty():
            pop_heap(heap.begin(), heap.end())
            cost: i64 = heap.back().first.first
            steps: i32 = heap.back().first.second
            node: i32 = heap.back().second
            heap.pop_back()
            if pair[i64, i32](cost, steps) != self.left[node]:
                continue
            for edge in row(entering, node):
                more = pair[i64, i32](cost - search.task.costs[edges[3 * edge + 1]], steps - 1)
                if more > self.left[edges[3 * edge]]:
                    self.left[edges[3 * edge]] = more
                    heap.push_back(pair[pair[i64, i32], i32](more, edges[3 * edge]))
                    push_heap(heap.begin(), heap.end())
        search.space.work += 3 * search.edges.size()

    def up_to(self, most: int, unordered: bool) -> Iterator[list[int] | None]:
        """Those that cost at most so much, with None for a pause. Free cycles make them endless.

        If `unordered`, of two paths to one node with the same operators, only one is followed.
        """
        turns, seen = count(0, -1), set()
        digits: dict[int, int] = {}
        first = self.choices(0)
        # Cost, steps, turn; then the node, its choice, and the path to it as a list and a multiset.
        queue: list[tuple] = [(*first[0][:2], 0, 0, 0, None, 0)] if first else []
        while queue and queue[0][0] <= most:
            cost, steps, _, node, index, path, bag = heappop(queue)
            while True:
                self.search.space.work += STEP_WORK
                choices = self.choices(node)
                own_cost, own_steps, operator, target = choices[index]
                for other_cost, other_steps, _, _ in choices[index + 1 : index + 2]:
                    total = cost - own_cost + other_cost, steps - own_steps + other_steps
                    heappush(queue, (*total, next(turns), node, index + 1, path, bag))
                if operator == STOP:
                    yield _listed(path)
                    break
                node, index, path = target, 0, (path, operator)
                if unordered:
                    bag += 1 << 32 * digits.setdefault(operator, len(digits))
                    if (node, bag) in seen:
                        yield None
                        break
                    seen.add((node, bag))

    def choices(self, node: i32) -> list[tuple[int, int, int, int]]:
        """The cost and steps to a goal by each edge, with its operator and target; best first."""
        if node not in self.known:
            found = [(0, 0, STOP, node)] if node in self.goals else []
            for edge in row(self.leaving, node):
                operator: i32 = self.search.edges[3 * edge + 1]
                target: i32 = self.search.edges[3 * edge + 2]
                if self.left[target].first > -FAR:
                    cost: i64 = self.search.task.costs[operator] - self.left[target].first
                    found.append((cost, 1 - self.left[target].second, operator, target))
            self.known[node] = sorted(found)
        return self.known[node]


def _listed(path: tuple | None) -> list[int]:
    operators = []
    while path:
        path, operator = path
        operators.append(operator)
    operators.reverse()
    return operators
