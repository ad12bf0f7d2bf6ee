"""What every forward search has: the states that it has seen, and counts of what it has done.

Layout: a node is the number of its row in `states`. What a row means is the search's own affair:
a packed SAS+ state, the atoms that differ from the start, or doubles. `parents` and `steps` say how
each node was reached. A search keeps whatever else it knows of a node in arrays beside these.

Invariant: node 0 is the root, and has no parent and no steps.
"""

import cython
from cython.cimports.translate.tables.rows import Rows, Span, add_row, i32, i64
from cython.cimports.translate.tables.tuples import TupleTable

from planner.run.progress import Progress


@cython.final
@cython.cclass
class Nodes:
    def __init__(self) -> None:
        self.states, self.steps = TupleTable(), Rows()

    @cython.cfunc
    def add(self, state: Span, parent: i32, steps: Span) -> i32:
        """A new node for the state. If it has one already, the result is `~node`, below zero."""
        node = self.states.intern(state)
        if node < self.parents.size():
            return ~node
        self.parents.push_back(parent)
        add_row(self.steps, steps)
        return node

    @cython.cfunc
    @cython.exceptval(check=False)
    def redirect(self, node: i32, parent: i32, step: i32) -> cython.void:
        """Notes a better way to a node that was reached by one step."""
        self.parents[node] = parent
        self.steps.items[self.steps.start[node]] = step

    @cython.cfunc
    def path(self, node: i32) -> list:
        steps = []
        while node > 0:
            steps += reversed(self.steps[node])
            node = self.parents[node]
        steps.reverse()
        return steps

    @cython.cfunc
    @cython.exceptval(check=False)
    def words(self) -> i64:
        """Its memory in 32-bit words, with about two slots of the hash table for each node."""
        return self.states.rows.items.size() + self.steps.items.size() + 5 * self.parents.size()


@cython.cclass
class Search:
    """A search that can pause. Its `run` takes a budget of ticks, and gives a path or None."""

    def __cinit__(self) -> None:
        self.nodes = Nodes()

    def progress(self) -> Progress:
        """What it has done since the last call."""
        told = Progress(self.nearer, self.goals, 0, self.evaluated, self.generated, self.dead_ends)
        self.nearer = False
        self.evaluated = self.generated = self.dead_ends = 0
        return told
