from libcpp.vector cimport vector

from planner.engines.search.heuristics.ff cimport FFHeuristic
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Span, i32, i64


cdef class Lookahead:
    cdef StateSpace space
    cdef Ints left, purpose, depth, path, ready, readers
    cdef Flags due, is_goal
    cdef vector[i64] coming

    cdef void follow(self, FFHeuristic ff, int* state) except *
    cdef void refill(self, FFHeuristic ff) except *
    cdef bint apply_ready(self, int* state) except *
    cdef bint disturbs(self, i32 operator) noexcept
    cdef bint repair(self, int* state) except *
    cdef bint restore(self, int* state) except *
    cdef void hand_over(self, int* state) except *
    cdef i32 lacking(self, int* state, Span facts, Span granted) noexcept
    cdef bint spoils(self, i32 operator, Span facts) noexcept
    cdef i32 achiever(self, int* state, i32 fact) noexcept
    cdef void take(self, i32 place, i32 operator, int* state) except *
