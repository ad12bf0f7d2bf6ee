from libcpp.vector cimport vector

from planner.search.optimal.priced cimport PricedTask
from planner.search.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows, i32, i64


cdef class LMCut:
    cdef StateSpace space
    cdef i32 shift, true, goal
    cdef Rows pre, effects, needed_by, achievers
    cdef vector[i64] base, cost, hmax, reach, heap
    cdef Ints given, sibling
    cdef Ints sizes, unmet, supporter, cut, stack, sources
    cdef Flags zone, in_cut

    cdef i64 estimate(self, int* state) except *
    cdef void charge(self, i64 cost) except *
    cdef void explore(self) except *
    cdef void lower(self) except *
    cdef void find_cut(self) except *
