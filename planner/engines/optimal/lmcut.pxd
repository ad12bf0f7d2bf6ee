from libcpp.vector cimport vector

from planner.engines.optimal.priced cimport PricedTask
from planner.kernels.queues cimport Buckets
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, i64
from translate.tables.tuples cimport TupleTable


cdef class LMCut:
    cdef StateSpace space
    cdef i32 shift, true, goal, present
    cdef i64 total
    cdef TupleTable landmarks
    cdef Rows pre, effects, needed_by, achievers, records
    cdef vector[i64] base, cost, hmax, reach
    cdef Buckets queue
    cdef Ints given, sibling, rule_of, record
    cdef Ints sizes, unmet, supporter, cut, stack, sources
    cdef Flags zone, in_cut

    cdef i64 estimate(self, int* state, i32 parent, i32 operator, i64 enough) except *
    cdef void recall(self, i32 record) except *
    cdef i64 by_way_of(self, i32 operator) noexcept
    cdef void restore(self, Span record) except *
    cdef void charge(self, i64 cost) except *
    cdef void explore(self) except *
    cdef void lower(self) except *
    cdef void find_cut(self) except *
