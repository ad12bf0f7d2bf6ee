from libcpp.vector cimport vector

from planner.search.optimal.priced cimport PricedTask
from translate.tables.rows cimport Ints, Rows
from translate.tables.tuples cimport TupleTable


cdef class Symmetries:
    cdef PricedTask task
    cdef vector[Ints] images
    cdef Rows moved
    cdef TupleTable operators
    cdef Ints key, scratch, applied

    cdef void describe(self, int operator, int* image) except *
    cdef void canonicalise(self, int* state) except *
