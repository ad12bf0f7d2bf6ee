from libcpp.vector cimport vector

from translate.tables.rows cimport Ints, i32, i64


cdef class EdgeLists:
    cdef Ints sources, steps
    cdef vector[vector[i64]] heaps
    cdef i64 lead
    cdef i32 node, step, key

    cdef void push(self, i32 node, i32 step, i64 key, bint preferred, bint plain) except *
    cdef void boost(self) noexcept
    cdef bint pop(self) noexcept
