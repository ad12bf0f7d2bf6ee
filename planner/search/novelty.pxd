from libcpp.vector cimport vector

from planner.search.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, i32, i64, u64


cdef class Novelty:
    cdef StateSpace space
    cdef vector[Flags] facts
    cdef vector[vector[u64]] pairs
    cdef i64 spare_words

    cdef i32 width(self, int* state, int* known, i32 partition) except *
