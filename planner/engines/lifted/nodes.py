"""The states that a lifted search has seen.

Layout: a node is the number of its row in `states`, which has the atoms in which it differs from
the search's start. `parents` and `steps` say how it was first reached.
"""

import cython
from cython.cimports.planner.engines.lifted.space import Space
from cython.cimports.translate.tables.rows import Rows, Span, add_row, i32, row, view
from cython.cimports.translate.tables.tuples import TupleTable


@cython.final
@cython.cclass
class Nodes:
    def __init__(self, space: Space) -> None:
        """The search starts in the space's state."""
        self.space, self.states, self.steps = space, TupleTable(), Rows()
        space.delta.clear()

    @cython.cfunc
    def add(self, parent: i32, steps: Span) -> i32:
        """The node for the space's state, or -1 if it has been seen."""
        node = self.states.intern(view(self.space.delta))
        self.space.join.work += 40 + self.space.delta.size()
        if node < self.parents.size():
            return -1
        self.parents.push_back(parent)
        add_row(self.steps, steps)
        return node

    @cython.cfunc
    def visit(self, node: i32) -> cython.void:
        self.space.go_to(row(self.states.rows, node))

    @cython.cfunc
    def path(self, node: i32) -> list:
        steps = []
        while node >= 0:
            steps += reversed(self.steps[node])
            node = self.parents[node]
        steps.reverse()
        return steps
