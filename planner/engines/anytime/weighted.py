"""Lazy weighted A* with FF and preferred operators, under a ceiling on the cost (Richter, Thayer
and Ruml, 2010). It is for cheaper plans, and its failure is never used as a proof.

Layout: a node is the number of its packed state. `cost` is what the path to it really costs, and
`g` the same in the heuristic's weights.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.kernels.edge_lists import EdgeLists
from cython.cimports.planner.kernels.space import StateSpace, satisfied
from cython.cimports.translate.tables.rows import Ints, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.run.progress import Progress
from translate.support.checkpoint import checkpoint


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
    open: EdgeLists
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
        self.open = EdgeLists()
        self.best, self.found = 0x7FFFFFFF, -1

    def run(self, budget: i64, ceiling: i64) -> list[int] | None:
        """A path to the target that costs less than `ceiling`, which is at most 2^62; or None after
        `budget` ticks or once `exhausted`."""
        space, self.ceiling, self.found = self.space, ceiling, -1
        end = space.work + budget
        checkpoint()
        if self.parents.empty():
            self.reach(-1, -1, 0, 0)
        while self.found < 0 and space.work < end:
            if not self.open.pop():
                self.exhausted = True
                break
            node: i32 = self.open.node
            operator: i32 = self.open.step
            space.work += 30
            if self.cost[node] + space.operators.costs[operator] < ceiling:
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
        return self.open.steps.size()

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
            self.best = estimate
            self.open.boost()
        space.applicable(self.state.data(), cython.address(self.applicable))
        for step in self.applicable:
            key: i64 = g + self.ff.prices[step] + cython.cast(i64, self.weight * estimate)
            self.open.push(node, step, key, self.ff.in_plan[step] != 0, True)
        self.generated += self.applicable.size()
        space.work += 100 + 10 * self.applicable.size()
