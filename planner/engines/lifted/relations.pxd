from libcpp.vector cimport vector

from translate.tables.rows cimport Ints, Span, i32
from translate.tables.tuples cimport TupleTable


cdef class Relations:
    cdef readonly TupleTable atoms
    cdef i32 objects
    cdef Ints first_column, place
    cdef vector[Ints] members
    cdef vector[vector[Ints]] columns

    cdef void insert(self, i32 atom) except *
    cdef void remove(self, i32 atom) noexcept
    cdef void index(self, i32 relation, i32 position) except *
    cdef void check(self, Span atom) except *


cdef inline bint is_true(Relations relations, i32 atom) noexcept:
    return 0 <= atom < <i32>relations.place.size() and relations.place[atom] >= 0


cdef inline Ints* having(Relations relations, i32 relation, i32 position, i32 item) except NULL:
    """The true atoms with this object at this position, which counts from 1."""
    cdef i32 column = relations.first_column[relation] + position - 1
    if relations.columns[column].empty():
        relations.index(relation, position)
    return &relations.columns[column][item]
