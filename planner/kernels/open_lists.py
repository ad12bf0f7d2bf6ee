"""Open lists that take turns (Röger and Helmert, 2010), for a search with deferred evaluation.

Layout: all edges out of a node have the node's key. So a list is a heap of nodes, each with a
cursor into its row of `edges`, where the preferred ones come first. An entry is the negation of
key << 32 | node, as C++ has a max-heap; so ties go to the older node.

Invariants: keys are in [0, 2^31). A taken edge is overwritten with -1, so no list offers it again.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.planner.kernels.open_lists import BOOST
from cython.cimports.translate.tables.rows import Rows, Span, add_row, i32, i64


@cython.cclass
class OpenLists:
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
        self.heaps[index].push_back(-(key << 32 | node))
        push_heap(self.heaps[index].begin(), self.heaps[index].end())

    @cython.cfunc
    @cython.exceptval(check=False)
    def boost(self) -> cython.void:
        for index in range(self.turns.size()):
            self.turns[index] -= BOOST * self.preferred_only[index]

    @cython.cfunc
    @cython.exceptval(check=False)
    def pop(self) -> i32:
        """The operator of an edge not taken before, with its source in `node`; or -1."""
        operators = self.edges.items.data()
        while True:
            best: i32 = -1
            for index in range(self.heaps.size()):
                if not self.heaps[index].empty() and (
                    best < 0 or self.turns[index] < self.turns[best]
                ):
                    best = index
            if best < 0:
                return -1
            heap = cython.address(self.heaps[best])
            node = cython.cast(i32, -heap.front())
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
            pop_heap(heap.begin(), heap.end())
            heap.pop_back()
