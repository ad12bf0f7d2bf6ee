"""Lazy weighted A* with FF and preferred operators, under a ceiling on the cost (Richter, Thayer
and Ruml, 2010). It is for cheaper plans, and its failure is never used as a proof.

Layout: `cost` has what the path to each node really costs, and `g` the same in the heuristic's
weights.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.kernels.nodes import Search, node_count, one_step, state_of
from cython.cimports.planner.kernels.queues import EdgeLists
from cython.cimports.planner.kernels.space import StateSpace, satisfied
from cython.cimports.translate.tables.rows import Ints, i32, i64, view

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class WeightedSearch(Search):
    space: StateSpace
    ff: FFHeuristic
    weight: cython.double
    ceiling: i64
    target: Ints
    cost: vector[i64]
    g: vector[i64]
    open: EdgeLists
    best: i32
    found: i32
    state: Ints
    packed: Ints
    applicable: Ints

    def __init__(self, ff: FFHeuristic, start: list[int], target: list[int], weight: float) -> None:
        self.space, self.ff, self.weight = ff.space, ff, weight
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
        if not node_count(self.nodes):
            self.reach(-1, -1, 0, 0)
        while self.found < 0 and space.work < end:
            if not self.open.pop():
                self.exhausted = True
                break
            node: i32 = self.open.node
            operator: i32 = self.open.step
            space.work += 30
            if self.cost[node] + space.operators.costs[operator] < ceiling:
                space.unpack(state_of(self.nodes, node), cython.address(self.state))
                space.advance(space.operators, operator, self.state.data())
                cost: i64 = self.cost[node] + space.operators.costs[operator]
                self.reach(node, operator, cost, self.g[node] + self.ff.prices[operator])
        return self.nodes.path(self.found) if self.found >= 0 else None

    def size(self) -> int:
        return self.open.steps.size()

    @cython.cfunc
    def reach(self, parent: i32, operator: i32, cost: i64, g: i64) -> cython.void:
        """Evaluates `state` and queues its edges, if it is new or has been reached more cheaply."""
        space = self.space
        space.pack(self.state.data(), cython.address(self.packed))
        node = self.nodes.add(view(self.packed), parent, one_step(cython.address(operator)))
        if node >= 0:
            self.cost.push_back(cost)
            self.g.push_back(g)
        elif cost < self.cost[~node]:
            node = ~node
            self.cost[node], self.g[node] = cost, g
            self.nodes.redirect(node, parent, operator)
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
