from libcpp.vector cimport vector

from planner.engines.tables.groups.words cimport Alphabet
from translate.tables.rows cimport Ints, Span, i32


cdef class WordTable:
    cdef Alphabet alphabet
    cdef public i32 limit
    cdef i32 choices
    cdef Ints base, slot_of, costs, levels, perm, word, inverse, undone
    cdef vector[Ints] perms, words, slots, by_level

    cdef i32 best(self, i32 level, i32 source) noexcept
    cdef bint wants(self, i32 level, i32 source, i32 cost) noexcept
    cdef void put(self, i32 level, i32 source, Span perm, Span word) except *
    cdef void sift(self) except *
