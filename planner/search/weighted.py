"""Lazy weighted A* with FF and preferred operators, under a ceiling on the cost (Richter, Thayer
and Ruml, 2010). It is for cheaper plans, and its failure is never used as a proof.

Layout: a node is the number of its packed state. `cost` is what the path to it really costs, and
`g` the same in the heuristic's weights. An edge is a node in `sources` and an operator in `labels`.
The two heaps, for preferred edges and for all, hold -(key << 32 | edge).
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.search.space import StateSpace, satisfied
from cython.cimports.translate.tables.rows import Ints, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.search.progress import Progress
from translate.support.checkpoint import checkpoint

BOOST = cython.declare(i32, 1000)
MAX_KEY = cython.declare(i64, 0x7FFFFFFF)


@cython.final
@cython.cclass
class WeightedSearch:
    exhausted = cython.declare(cython.bint, visibility="readonly")
    space: StateSpace
    ff: FFHeuristic
    weight: cython.double
    ceiling: i64
    target: Ints
    states: TupleTable
    cost: vector[i64]
    g: vector[i64]
    parents: Ints
    operators: Ints
    sources: Ints
    labels: Ints
    heaps: vector[vector[i64]]
    lead: i64  # how many turns the preferred edges are owed
    best: i32
    found: i32
    state: Ints
    packed: Ints
    applicable: Ints
    evaluated: i64
    generated: i64

    def __init__(self, ff: FFHeuristic, start: list[int], target: list[int], weight: float) -> None:
        self.space, self.ff, self.weight, self.states = ff.space, ff, weight, TupleTable()
        self.space.check_state(start)
        self.space.check_facts(target)
        self.state, self.target = start, target
        self.heaps.resize(2)
        self.best, self.found = MAX_KEY, -1

    def run(self, budget: i64, ceiling: i64) -> list[int] | None:
        """A path to the target that costs less than `ceiling`, which is at most 2^62; or None after
        `budget` ticks or once `exhausted`."""
        space, self.ceiling, self.found = self.space, ceiling, -1
        end = space.work + budget
        checkpoint()
        if self.parents.empty():
            self.reach(-1, -1, 0, 0)
        while self.found < 0 and space.work < end:
            preferred = not self.heaps[0].empty() and (self.lead >= 0 or self.heaps[1].empty())
            heap = cython.address(self.heaps[1 - preferred])
            if heap.empty():
                self.exhausted = True
                break
            self.lead += 1 - 2 * preferred
            edge = cython.cast(i32, -heap.front())
            pop_heap(heap.begin(), heap.end())
            heap.pop_back()
            node: i32 = self.sources[edge]
            operator: i32 = self.labels[edge]
            space.work += 30
            if operator >= 0 and self.cost[node] + space.operators.costs[operator] < ceiling:
                self.labels[edge] = -1
                space.unpack(row(self.states.rows, node), cython.address(self.state))
                space.advance(space.operators, operator, self.state.data())
                cost: i64 = self.cost[node] + space.operators.costs[operator]
                self.reach(node, operator, cost, self.g[node] + self.ff.prices[operator])
        path = []
        node = self.found
        while node >= 0 and self.parents[node] >= 0:
            path.append(self.operators[node])
            node = self.parents[node]
        path.reverse()
        return path if self.found >= 0 else None

    def size(self) -> int:
        return self.labels.size()

    def progress(self) -> Progress:
        """Since the last call."""
        told = Progress(False, 0, 0, self.evaluated, self.generated)
        self.evaluated = self.generated = 0
        return told

    @cython.cfunc
    def reach(self, parent: i32, operator: i32, cost: i64, g: i64) -> cython.void:
        space = self.space
        space.pack(self.state.data(), cython.address(self.packed))
        node = self.states.intern(view(self.packed))
        if node == self.parents.size():
            self.cost.push_back(cost)
            self.g.push_back(g)
            self.parents.push_back(parent)
            self.operators.push_back(operator)
        elif cost < self.cost[node]:
            self.cost[node], self.g[node] = cost, g
            self.parents[node], self.operators[node] = parent, operator
        else:
            return
        if satisfied(space, self.state.data(), view(self.target)):
            self.found = node if cost < self.ceiling else -1
            return
        estimate = self.ff.estimate(
            self.state.data(), view(self.target), view(self.target).first(0)
        )
        self.evaluated += 1
        if estimate < 0:
            return
        if estimate < self.best:
            self.best, self.lead = estimate, self.lead + BOOST
        space.applicable(self.state.data(), cython.address(self.applicable))
        if self.labels.size() + self.applicable.size() > MAX_KEY:
            raise MemoryError
        for step in self.applicable:
            key: i64 = min(
                g + self.ff.prices[step] + cython.cast(i64, self.weight * estimate), MAX_KEY
            )
            for index in range(1 - self.ff.in_plan[step], 2):
                self.heaps[index].push_back(-(key << 32 | self.labels.size()))
                push_heap(self.heaps[index].begin(), self.heaps[index].end())
            self.sources.push_back(node)
            self.labels.push_back(step)
        self.generated += self.applicable.size()
        space.work += 100 + 10 * self.applicable.size()
