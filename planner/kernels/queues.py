"""Open lists that take turns (Röger and Helmert, 2010), for searches with deferred evaluation.

Such a search queues *edges*, and builds a successor only when its edge is taken. An edge may be in
several lists, and is offered once. The heaps themselves are in queues.pxd.
"""

import cython
from cython.cimports.planner.kernels.queues import BOOST, BUCKETS, first_item, first_key, pop, push
from cython.cimports.translate.tables.rows import Rows, Span, add_row, i32, i64

MOST = cython.declare(i64, 0x7FFFFFFF)


@cython.final
@cython.cclass
class Buckets:
    """A queue for Dijkstra's algorithm (Dial, 1969), with a heap for the keys that are large."""

    def __init__(self) -> None:
        self.buckets.resize(BUCKETS)


@cython.cclass
class OpenLists:
    """Any number of lists, where all edges out of a node have the node's key.

    Layout: a list is a heap of nodes, each with a cursor into its row of `edges`, where the
    preferred ones come first. A taken edge is overwritten with -1.
    """

    def __init__(self, preferred_only: list[bool]) -> None:
        """One list for each flag, which says whether it offers preferred edges only."""
        self.edges = Rows()
        self.preferred_only = preferred_only
        self.heaps.resize(len(preferred_only))
        self.cursors.resize(len(preferred_only))
        self.turns.resize(len(preferred_only), 0)
        self.node = -1

    @cython.cfunc
    def add_node(self, preferred: Span, others: Span) -> cython.void:
        """The edges of the next node, as operators."""
        for index in range(self.cursors.size()):
            self.cursors[index].push_back(self.edges.items.size())
        for operator in preferred:
            self.edges.items.push_back(operator)
        self.preferred_end.push_back(self.edges.items.size())
        add_row(self.edges, others)

    @cython.cfunc
    def push(self, index: i32, node: i32, key: i64) -> cython.void:
        push(self.heaps[index], key, node)

    @cython.cfunc
    @cython.exceptval(check=False)
    def boost(self) -> cython.void:
        for index in range(self.turns.size()):
            if self.preferred_only[index]:
                self.turns[index] -= BOOST

    @cython.cfunc
    @cython.exceptval(check=False)
    def pop(self) -> i32:
        """The operator of an edge not taken before, with its source in `node`; or -1."""
        operators = self.edges.items.data()
        while True:
            best: i32 = -1
            for index in range(self.heaps.size()):
                if self.heaps[index].empty():
                    continue
                if best < 0 or self.turns[index] < self.turns[best]:
                    best = index
            if best < 0:
                return -1
            node = first_item(self.heaps[best])
            end = self.edges.start[node + 1]
            if self.preferred_only[best]:
                end = self.preferred_end[node]
            at = self.cursors[best][node]
            while at < end and operators[at] < 0:
                at += 1
            self.cursors[best][node] = at
            if at < end:
                operator, operators[at] = operators[at], -1
                self.turns[best] += 1
                self.node = node
                return operator
            pop(self.heaps[best])


@cython.cclass
class EdgeLists:
    """A list for preferred edges and a plain one, where each edge has a key of its own.

    Layout: an edge is a node in `sources` and a step in `steps`. A taken edge has the source -1.
    `lead` is how many turns the preferred edges are owed.
    """

    @cython.cfunc
    def push(
        self, node: i32, step: i32, key: i64, preferred: cython.bint, plain: cython.bint
    ) -> cython.void:
        if self.steps.size() >= MOST:
            raise MemoryError
        if preferred:
            push(self.preferred, min(key, MOST), self.steps.size())
        if plain:
            push(self.plain, min(key, MOST), self.steps.size())
        self.sources.push_back(node)
        self.steps.push_back(step)

    @cython.cfunc
    @cython.exceptval(check=False)
    def boost(self) -> cython.void:
        self.lead += BOOST

    @cython.cfunc
    @cython.exceptval(check=False)
    def pop(self) -> cython.bint:
        """Whether there was an edge. If so, it is in `node`, `step` and `key`."""
        while not (self.preferred.empty() and self.plain.empty()):
            if not self.preferred.empty() and (self.lead >= 0 or self.plain.empty()):
                self.lead -= 1
                self.key = first_key(self.preferred)
                edge = pop(self.preferred)
            else:
                self.lead += 1
                self.key = first_key(self.plain)
                edge = pop(self.plain)
            if self.sources[edge] >= 0:
                self.node, self.step = self.sources[edge], self.steps[edge]
                self.sources[edge] = -1
                return True
        return False
