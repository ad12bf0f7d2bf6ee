"""Uniform-cost search on a numeric task whose steps cannot lower the metric.

Layout: `prices` has the cheapest known way to each node. The heap has the nodes negated, so that of
equally cheap ones the older goes first.
"""

import cython
from cython.cimports.planner.engines.numeric.space import NumericSpace, Reals
from cython.cimports.planner.kernels.nodes import Search, node_count, one_step, state_of
from cython.cimports.planner.kernels.queues import RealHeap, first_real_key, pop_real, push_real
from cython.cimports.translate.tables.rows import Ints, i32, i64, view

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class UniformCostSearch(Search):
    lower = cython.declare(cython.double, visibility="readonly")  # No plan has a lower price.
    space: NumericSpace
    prices: Reals
    heap: RealHeap
    state: Reals
    packed: Ints
    goal: Ints
    by_price: cython.bint

    def __init__(
        self, space: NumericSpace, start: list[float], goal: list[int], by_price: bool
    ) -> None:
        """Unless it goes `by_price`, each step counts 1."""
        space.check(start, goal)
        self.space, self.state, self.goal, self.by_price = space, start, goal, by_price
        self.reach(-1, -1, 0)

    def size(self) -> int:
        """In words."""
        return self.nodes.words() + 6 * node_count(self.nodes)

    def run(self, budget: i64) -> list[tuple[int, int]] | None:
        """A cheapest plan, or None after `budget` ticks or once `exhausted`."""
        space = self.space
        end = space.work + budget
        checkpoint()
        while space.work < end and not self.heap.empty():
            price = first_real_key(self.heap)
            node = -pop_real(self.heap)
            if price > self.prices[node]:
                continue
            self.lower = price
            space.unpack(state_of(self.nodes, node), self.state.data())
            space.judge(self.state.data())
            if space.all_hold(view(self.goal)):
                return [(operator, 1) for operator in self.nodes.path(node)]
            self.expand(node)
        self.exhausted = self.heap.empty()
        return None

    @cython.cfunc
    def expand(self, node: i32) -> cython.void:
        space, applicable, before = self.space, Ints(), self.state
        for operator in range(space.operators):
            if space.truth[space.preconditions[operator]]:
                applicable.push_back(operator)
        for operator in applicable:
            self.state = before
            space.advance(operator, self.state.data(), 1)
            self.reach(node, operator, self.lower + (space.cost if self.by_price else 1))
        self.evaluated += 1
        self.generated += applicable.size()
        space.work += 60 + space.operators // 2 + applicable.size() * (30 + space.variables // 4)

    @cython.cfunc
    def reach(self, parent: i32, operator: i32, price: cython.double) -> cython.void:
        self.space.pack(self.state.data(), cython.address(self.packed))
        node = self.nodes.add(view(self.packed), parent, one_step(cython.address(operator)))
        if node >= 0:
            self.prices.push_back(price)
        elif (
            ~node and price < self.prices[~node]
        ):  # Rounding may make a way to the root look cheaper.
            node = ~node
            self.prices[node] = price
            self.nodes.redirect(node, parent, operator)
        else:
            return
        push_real(self.heap, price, -node)
