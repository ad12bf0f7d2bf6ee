from libcpp.vector cimport vector

from planner.engines.lifted.relations cimport Relations
from translate.tables.rows cimport Flags, Ints, Span, i32


cdef class Focus:
    cdef Relations static, state
    cdef i32 boundary, relations
    cdef bint is_whole
    cdef Ints objects, atoms
    cdef Flags has, met
    cdef vector[Ints] members

    cdef void choose(self, Span objects, Flags* belongs) except *
    cdef void list_atoms(self) except *
    cdef bint covers(self, Span atom) noexcept
