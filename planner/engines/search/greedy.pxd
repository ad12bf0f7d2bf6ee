from planner.engines.search.heuristics.ff cimport FFHeuristic
from planner.engines.search.heuristics.landmark_count cimport LandmarkCount
from planner.kernels.nodes cimport Search
from planner.kernels.novelty cimport Novelty
from planner.engines.search.lookahead cimport Lookahead
from planner.kernels.queues cimport OpenLists
from planner.kernels.space cimport StateSpace
from planner.engines.search.walker cimport Walker
from translate.tables.operators cimport Operators
from translate.tables.rows cimport Ints, Span, i32, i64


cdef class GreedySearch(Search):
    cdef StateSpace space
    cdef FFHeuristic ff
    cdef LandmarkCount landmarks
    cdef Lookahead lookahead
    cdef Walker walker
    cdef Ints route
    cdef Novelty novelty
    cdef OpenLists open
    cdef Operators macros
    cdef Ints partitions, start, all_of, any_of
    cdef Ints parent_state, state, packed, applicable, preferred, others
    cdef i32 width, best_ff, best_count, found
    cdef bint landmarks_prefer, boosts

    cdef bint proceed(self) except *
    cdef void follow(self, i32 parent, i32 operator) except *
    cdef bint look_ahead(self, i32 node) except *
    cdef bint reach(self, i32 parent, Span operators) except *
    cdef bint evaluate(self, i32 node) except *
    cdef bint conclude(self, i32 node, i32 estimate) except *
    cdef void enqueue(self, i32 node, i32 estimate, i32 partition, i64 width) except *
    cdef i64 key(self, i32 node, i32 estimate) except *
    cdef bint is_target(self, int* state) noexcept
    cdef i32 count_landmarks(self, i32 parent, Span operators) except *
    cdef bint is_helpful(self, i32 operator) noexcept
    cdef void expand(self, int* state) except *
