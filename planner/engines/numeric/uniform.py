"""Uniform-cost search on a numeric task whose steps cannot lower the metric.

Layout: a node is the number of its packed state. Of equally cheap ones, the older goes first.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.numeric.space import NumericSpace, Reals
from cython.cimports.planner.engines.numeric.subgoaling import Entry
from cython.cimports.translate.tables.rows import Ints, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.run.progress import Progress
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class UniformCostSearch:
    exhausted = cython.declare(cython.bint, visibility="readonly")
    lower = cython.declare(cython.double, visibility="readonly")  # no plan costs less
    space: NumericSpace
    states: TupleTable
    parents: Ints
    operators: Ints
    costs: Reals
    heap: vector[Entry]
    state: Reals
    goal: Ints
    free: cython.bint
    expanded: i64
    generated: i64

    def __init__(
        self, space: NumericSpace, start: list[float], goal: list[int], by_cost: bool
    ) -> None:
        """Unless it goes `by_cost`, each step counts 1."""
        space.check(start, goal)
        self.space, self.state, self.goal, self.states = space, start, goal, TupleTable()
        self.free = not by_cost
        self.reach(-1, -1, 0)

    def size(self) -> int:
        """In words."""
        return self.states.rows.total() + 12 * self.parents.size()

    def run(self, budget: i64) -> list[tuple[int, int]] | None:
        """A cheapest plan, or None after `budget` ticks or once `exhausted`."""
        space, applicable, before = self.space, Ints(), Reals()
        end = space.work + budget
        checkpoint()
        while space.work < end and not self.heap.empty():
            pop_heap(self.heap.begin(), self.heap.end())
            node, cost = -self.heap.back().second, -self.heap.back().first
            self.heap.pop_back()
            if cost > self.costs[node]:
                continue
            self.lower = cost
            space.unpack(row(self.states.rows, node), self.state.data())
            space.judge(self.state.data())
            if space.all_hold(view(self.goal)):
                path = []
                while node:
                    path.append((self.operators[node], 1))
                    node = self.parents[node]
                return path[::-1]
            applicable.clear()
            for operator in range(space.operators):
                if space.truth[space.preconditions[operator]]:
                    applicable.push_back(operator)
            before = self.state
            for operator in applicable:
                self.state = before
                space.advance(operator, self.state.data(), 1)
                self.reach(node, operator, cost + (1 if self.free else space.cost))
            self.expanded += 1
            self.generated += applicable.size()
            space.work += (
                60 + space.operators // 2 + applicable.size() * (30 + space.variables // 4)
            )
        self.exhausted = self.heap.empty()
        return None

    def progress(self) -> Progress:
        told = Progress(False, 0, 0, self.expanded, self.generated)
        self.expanded = self.generated = 0
        return told

    @cython.cfunc
    def reach(self, parent: i32, operator: i32, cost: cython.double) -> cython.void:
        packed = Ints()
        self.space.pack(self.state.data(), cython.address(packed))
        node = self.states.intern(view(packed))
        if node == self.parents.size():
            self.parents.push_back(parent)
            self.operators.push_back(operator)
            self.costs.push_back(cost)
        elif cost >= self.costs[node]:
            return
        self.parents[node], self.operators[node], self.costs[node] = parent, operator, cost
        self.heap.push_back(Entry(-cost, -node))
        push_heap(self.heap.begin(), self.heap.end())
