from libcpp.vector cimport vector

from planner.search.heuristics.ff cimport FFHeuristic
from planner.search.space cimport StateSpace
from translate.tables.rows cimport Ints, i32, i64


cdef class Lookahead:
    cdef StateSpace space
    cdef vector[i64] order
    cdef Ints left, purpose, ready, readers, path

    cdef void follow(self, FFHeuristic ff, int* state) except *
    cdef bint apply_ready(self, int* state) except *
    cdef bint disturbs(self, i32 operator) noexcept
    cdef bint repair(self, int* state) except *
    cdef void take(self, i32 place, i32 operator, int* state) except *
