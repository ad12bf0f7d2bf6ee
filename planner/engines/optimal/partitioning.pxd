from planner.engines.optimal.priced cimport PricedTask
from planner.engines.optimal.projection cimport Costs, Projection
from translate.tables.rows cimport Ints, Rows, Span, i32, i64

from libcpp.vector cimport vector


cdef class Partitioning:
    cdef PricedTask task
    cdef list projections
    cdef vector[Ints] full, digits
    cdef vector[Costs] wanted
    cdef Costs surplus, unclaimed
    cdef Rows orders
    cdef Ints values, slot_of, indexes, last
    cdef i32 favourite
    cdef readonly i64 transitions

    cdef i64 estimate(self, int* state, i32 since, i64 enough) noexcept
    cdef bint is_dead(self, Span lookups) noexcept
    cdef void move_to(self, int* state) noexcept
    cdef double score(self, i32 number, int* state) except *
    cdef void store(self, i32 number, Ints* table) except *
