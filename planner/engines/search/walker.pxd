from libcpp.vector cimport vector

from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Ints, Rows, i32


cdef class Walker:
    cdef StateSpace space
    cdef i32 variable, first, size
    cdef Rows moves, uses
    cdef Ints came, places
    cdef vector[Ints] flipped

    cdef void widen(self, int* state, Ints* applicable) except *
    cdef void lead(self, int* state, i32 operator, Ints* walk) except *
    cdef void spread(self, int* state, i32 target) except *
    cdef void trace(self, int* state, i32 source, i32 move, i32 target) except *
    cdef i32 place_of(self, i32 operator) noexcept
    cdef i32 target_of(self, i32 move) noexcept
    cdef bint is_ready(self, int* state, i32 place, i32 operator) noexcept
    cdef bint holds_at(self, int* state, i32 place, i32 fact) noexcept
