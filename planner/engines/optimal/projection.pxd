from libcpp.vector cimport vector

from planner.engines.optimal.priced cimport PricedTask
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, i64

ctypedef vector[i64] Costs

cdef enum:
    DEAD = 0x7FFFFFFF


cdef class Projection:
    cdef PricedTask task
    cdef readonly i32 size
    cdef readonly i64 transitions
    cdef Ints variables, strides, goals, distance, start, sources, labels, values
    cdef Rows operators
    cdef Flags loops
    cdef Costs label_cost, saturated

    cdef bint build(self, i64 limit) except *
    cdef void apply(self, Span signature, int* digits, Ints* targets) except *
    cdef Rows group(self)
    cdef void connect(self, Ints* edges) except *
    cdef void mark_possible(self, Flags* possible) except *
    cdef void measure(self, i64* costs) except *
    cdef void saturate(self, i32 cap) noexcept
    cdef void charge(self, i64* costs) noexcept


cdef inline i32 index_of(Projection projection, int* state) noexcept:
    cdef i32 i, variable, index = 0
    for i in range(<i32>projection.variables.size()):
        variable = projection.variables[i]
        index += projection.strides[i] * (state[variable] - projection.task.space.first[variable])
    return index
