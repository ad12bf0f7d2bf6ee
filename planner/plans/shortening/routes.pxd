from libcpp.vector cimport vector

from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, i64


cdef class Routes:
    cdef readonly bint any_root
    cdef StateSpace space
    cdef Flags is_root, is_move
    cdef Rows moves
    cdef vector[vector[i64]] distances
    cdef vector[Ints] last_moves, last_facts

    cdef i64 distance(self, i32 source, i32 target) except *
    cdef void explore(self, i32 source) except *
    cdef i64 go(self, int* state, Span facts, Ints* path) except *
