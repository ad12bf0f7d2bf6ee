from libcpp.vector cimport vector

from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Ints, i32, i64, u64


cdef class Novelty:
    cdef StateSpace space
    cdef vector[Ints] rows
    cdef vector[vector[u64]] blocks
    cdef vector[u64] bits
    cdef Ints feature_of, current, changed
    cdef i64 features, words, used, spare

    cdef i32 width(self, int* state, int* known, i32 partition) except *
    cdef i32 new_row(self) except *
