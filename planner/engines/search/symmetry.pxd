from libcpp.vector cimport vector

from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows
from translate.tables.tuples cimport TupleTable


cdef class Symmetries:
    cdef StateSpace space
    cdef list rivals
    cdef bint has_twins
    cdef vector[Ints] images, moving
    cdef Rows moved, mentioning
    cdef TupleTable operators
    cdef Ints identity, key, scratch, applied, pending
    cdef Flags is_pending

    cdef bint keeps_together(self, int variable, int* image) noexcept
    cdef bint keeps_operators(self, int fact, int* image) except *
    cdef void describe(self, int operator, int* image) except *
    cdef void canonicalise_afresh(self, int* state) except *
    cdef void canonicalise(self, int* parent, int* state) except *
