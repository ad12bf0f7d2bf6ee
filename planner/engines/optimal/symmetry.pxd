from libcpp.vector cimport vector

from planner.engines.optimal.priced cimport PricedTask
from translate.tables.rows cimport Flags, Ints, Rows
from translate.tables.tuples cimport TupleTable


cdef class Symmetries:
    cdef PricedTask task
    cdef vector[Ints] images, moving
    cdef Rows moved, mentioning
    cdef TupleTable operators
    cdef Ints identity, key, scratch, applied, pending
    cdef Flags is_pending

    cdef bint keeps_together(self, int variable, int* image) noexcept
    cdef bint keeps_role(self, int fact, int* image) except *
    cdef void describe(self, int operator, int* image) except *
    cdef void canonicalise_start(self, int* state) except *
    cdef void canonicalise(self, int* parent, int* state) except *
