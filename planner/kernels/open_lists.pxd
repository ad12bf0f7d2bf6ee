from libcpp.vector cimport vector

from translate.tables.rows cimport Ints, Rows, Span, i32, i64

# The turns that preferred edges gain when a search comes nearer to the goal, as in LAMA.
cdef enum:
    BOOST = 1000


cdef class OpenLists:
    cdef Rows edges
    cdef vector[vector[i64]] heaps
    cdef vector[i64] turns
    cdef vector[Ints] cursors
    cdef Ints preferred_only, preferred_end
    cdef i32 node

    cdef void add_node(self, Span preferred, Span others) except *
    cdef void push(self, i32 index, i32 node, i64 key) except *
    cdef void boost(self) noexcept
    cdef i32 pop(self) noexcept
