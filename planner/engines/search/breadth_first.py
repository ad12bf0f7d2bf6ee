"""Breadth-first search, with no heuristic.

Layout: a node is the number of its packed state, and nodes are expanded in that order. So the open
list is the nodes from `closed` on.
"""

import cython
from cython.cimports.planner.kernels.space import StateSpace, satisfied
from cython.cimports.translate.tables.rows import Ints, copy, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.run.progress import Progress
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class BreadthFirstSearch:
    exhausted = cython.declare(cython.bint, visibility="readonly")
    space: StateSpace
    states: TupleTable
    parents: Ints
    operators: Ints
    closed: i32
    reported: i32
    generated: i64

    def __init__(self, space: StateSpace, start: list[int]) -> None:
        self.space, self.states = space, TupleTable()
        state: Ints = space.derived(start)
        packed = Ints()
        space.pack(state.data(), cython.address(packed))
        self.states.intern(view(packed))
        self.parents.push_back(-1)
        self.operators.push_back(-1)

    def run(self, budget: i64) -> list[int] | None:
        """A shortest plan, or None after `budget` ticks or once `exhausted`."""
        space = self.space
        end = space.work + budget
        state, successor, packed, applicable = Ints(), Ints(), Ints(), Ints()
        checkpoint()
        while space.work < end and self.closed < self.parents.size():
            space.unpack(row(self.states.rows, self.closed), cython.address(state))
            if satisfied(space, state.data(), view(space.goal)):
                return self.path(self.closed)
            space.applicable(state.data(), cython.address(applicable))
            for operator in applicable:
                copy(successor, view(state))
                space.advance(space.operators, operator, successor.data())
                space.pack(successor.data(), cython.address(packed))
                if self.states.intern(view(packed)) == self.parents.size():
                    self.parents.push_back(self.closed)
                    self.operators.push_back(operator)
            self.generated += applicable.size()
            self.closed += 1
        self.exhausted = self.closed == self.parents.size()
        return None

    def size(self) -> int:
        return self.states.rows.items.size() + 4 * self.parents.size()

    def progress(self) -> Progress:
        """Since the last call. The fewer states are open, the nearer the end of them looks."""
        ratio: float = self.closed / (self.parents.size() - self.closed + 1.0)
        told = Progress(False, 0, 0, self.closed - self.reported, self.generated)
        self.reported, self.generated = self.closed, 0
        return told._replace(promise=min(ratio, 4.0) ** 2)

    @cython.cfunc
    def path(self, node: i32) -> list[int]:
        operators = []
        while node:
            operators.append(self.operators[node])
            node = self.parents[node]
        operators.reverse()
        return operators
