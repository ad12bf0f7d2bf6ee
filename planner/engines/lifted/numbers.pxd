from libcpp.vector cimport vector

from translate.tables.rows cimport Ints, Rows, Span, i32
from translate.tables.tuples cimport TupleTable


cdef class Values:
    cdef TupleTable terms
    cdef vector[double] values


cdef class Numbers:
    cdef Values static, changing
    cdef i32 boundary, relation
    cdef Rows programs, leaves, tests, changes
    cdef Ints signs, targets, additive, holders, touched, key
    cdef vector[double] constants, stack, amounts

    cdef double value(self, i32 program, int* objects) except *
    cdef void fill_key(self, i32 leaf, int* objects) except *
    cdef bint passes(self, i32 test, int* objects) except *
    cdef bint allow(self, i32 schema, int* objects) except *
    cdef void advance(self, i32 schema, int* objects) except *
    cdef Span as_atom(self, i32 term) except *
    cdef void note(self, i32 atom, Span items, bint is_true) noexcept
