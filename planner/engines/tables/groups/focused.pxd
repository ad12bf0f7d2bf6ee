from libcpp.vector cimport vector

from planner.engines.tables.groups.words cimport Alphabet
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, i64
from translate.tables.tuples cimport TupleTable


cdef class FocusedMacros:
    cdef Alphabet alphabet
    cdef TupleTable changes
    cdef Rows words, index, movers
    cdef Ints word_of, costs, orbit_of, least, champions, pairs
    cdef Flags closed
    cdef vector[i64] queue

    cdef bint is_focused(self, Span change) noexcept
    cdef bint consider(self, Span perm) except *
    cdef void add(self, Span word) except *
    cdef void spread(self, i32 macro, Ints* perm) except *
