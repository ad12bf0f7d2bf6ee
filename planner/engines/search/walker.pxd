from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Ints, Rows, i32


cdef class Walker:
    cdef StateSpace space
    cdef i32 variable, first, size
    cdef Rows moves, uses
    cdef Ints came, places

    cdef void widen(self, int* state, Ints* applicable) except *
    cdef void lead(self, int* state, i32 operator, Ints* walk) except *
    cdef void spread(self, int* state, i32 target) except *
    cdef i32 place_of(self, i32 operator) noexcept
    cdef bint is_ready(self, int* state, i32 operator) noexcept
