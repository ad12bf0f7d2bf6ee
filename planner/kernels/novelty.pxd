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


cdef class HashedNovelty:
    cdef vector[u64] seen
    cdef i32 bits

    cdef bint is_new(self, i32 partition, u64 feature) noexcept


cdef inline int partition_of(int wrong_goals, int useful_facts) noexcept:
    """28 bits, which put fewer wrong goals first and then more useful facts. The caps only blur
    that order."""
    return min(wrong_goals, 0xFFFF) << 12 | 0xFFF - min(useful_facts, 0xFFF)


cdef inline i64 novel_first(i64 width, int partition) noexcept:
    """A key for a heap: the lower width comes first, and then the lower partition."""
    return width << 28 | min(partition, (1 << 28) - 1)
