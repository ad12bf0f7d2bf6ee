from libcpp.vector cimport vector

from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Rows, i32, i64, u64


cdef class LandmarkCount:
    cdef StateSpace space
    cdef Rows landmarks_of, needs, threatens
    cdef i32 size, goals
    cdef i64 words
    cdef vector[u64] stored, past, present, future

    cdef void restore(self, i32 node) noexcept
    cdef void visit(self, int* state) noexcept
    cdef void store(self) except *
    cdef i32 estimate(self) noexcept
    cdef bint prefers(self, i32 operator, int* state) noexcept
