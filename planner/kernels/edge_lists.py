"""A pair of open lists that take turns, one for preferred edges and a plain one. Unlike those of
`open_lists`, each edge has a key of its own.

Layout: an edge is a node in `sources` and a step in `steps`. A heap holds -(key << 32 | edge), so
ties go to the older edge. `lead` is how many turns the preferred edges are owed.

Invariant: a taken edge has the source -1, so the other list does not offer it again.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.planner.kernels.open_lists import BOOST
from cython.cimports.translate.tables.rows import i32, i64

MOST = cython.declare(i64, 0x7FFFFFFF)


@cython.cclass
class EdgeLists:
    def __init__(self) -> None:
        self.heaps.resize(2)

    @cython.cfunc
    def push(
        self, node: i32, step: i32, key: i64, preferred: cython.bint, plain: cython.bint
    ) -> cython.void:
        if self.steps.size() >= MOST:
            raise MemoryError
        for index in range(1 - preferred, 1 + plain):
            self.heaps[index].push_back(-(min(key, MOST) << 32 | self.steps.size()))
            push_heap(self.heaps[index].begin(), self.heaps[index].end())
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
        while True:
            preferred: cython.bint = self.lead >= 0 or self.heaps[1].empty()
            preferred &= not self.heaps[0].empty()
            heap = cython.address(self.heaps[1 - preferred])
            if heap.empty():
                return False
            self.lead += 1 - 2 * preferred
            edge, self.key = cython.cast(i32, -heap.front()), -heap.front() >> 32
            pop_heap(heap.begin(), heap.end())
            heap.pop_back()
            if self.sources[edge] >= 0:
                self.node, self.step, self.sources[edge] = self.sources[edge], self.steps[edge], -1
                return True
