"""Breadth-first search, with no heuristic.

Layout: nodes are expanded in the order of their numbers, so those from `closed` on are open.
"""

import cython
from cython.cimports.planner.kernels.nodes import Search, node_count, one_step, state_of
from cython.cimports.planner.kernels.space import StateSpace, satisfied
from cython.cimports.translate.tables.rows import Ints, copy, i32, i64, view

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class BreadthFirstSearch(Search):
    space: StateSpace
    closed: i32

    def __init__(self, space: StateSpace, start: list[int]) -> None:
        self.space = space
        state: Ints = space.derived(start)
        packed = Ints()
        space.pack(state.data(), cython.address(packed))
        self.nodes.add(view(packed), -1, view(packed).first(0))

    def run(self, budget: i64) -> list[int] | None:
        """A shortest plan, or None after `budget` ticks or once `exhausted`."""
        space, nodes = self.space, self.nodes
        end = space.work + budget
        state, successor, packed, applicable = Ints(), Ints(), Ints(), Ints()
        operator: i32
        checkpoint()
        while space.work < end and self.closed < node_count(nodes):
            space.unpack(state_of(nodes, self.closed), cython.address(state))
            if satisfied(space, state.data(), view(space.goal)):
                return nodes.path(self.closed)
            space.applicable(state.data(), cython.address(applicable))
            for operator in applicable:
                copy(successor, view(state))
                space.advance(space.operators, operator, successor.data())
                space.pack(successor.data(), cython.address(packed))
                nodes.add(view(packed), self.closed, one_step(cython.address(operator)))
            self.generated += applicable.size()
            self.evaluated += 1
            self.closed += 1
        self.exhausted = self.closed == node_count(nodes)
        return None

    def size(self) -> int:
        """In words."""
        return self.nodes.words()

    def closed_per_open(self) -> float:
        return self.closed / (node_count(self.nodes) - self.closed + 1.0)
