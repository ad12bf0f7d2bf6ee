from planner.engines.optimal.priced cimport PricedTask
from planner.engines.optimal.projection cimport Costs, Projection
from translate.tables.rows cimport Flags, Ints, Rows, i32, i64

from libcpp.vector cimport vector


cdef class Partitioning:
    cdef PricedTask task
    cdef list projections
    cdef vector[Ints] full
    cdef vector[Costs] wanted
    cdef Costs surplus, unclaimed
    cdef Rows orders
    cdef Ints values, used, slot_of, indexes, terms, ends
    cdef readonly i64 transitions

    cdef i64 estimate(self, int* state, i32 since) noexcept
    cdef double score(self, i32 number, int* state) except *
    cdef void store(self, i32 number, Ints* table) except *
