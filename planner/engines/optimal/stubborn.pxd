from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows, i32, i64


cdef class StubbornSets:
    cdef StateSpace space
    cdef Rows users
    cdef Flags marked, member
    cdef Ints queue
    cdef i64 calls, before, after

    cdef void prune(self, int* state, Ints* applicable) except *
    cdef void admit(self, int* state, i32 operator) except *
