from planner.engines.search.heuristics.ff cimport FFHeuristic
from planner.engines.search.heuristics.landmark_count cimport LandmarkCount
from planner.kernels.novelty cimport Novelty
from planner.engines.search.lookahead cimport Lookahead
from planner.kernels.open_lists cimport OpenLists
from planner.kernels.space cimport StateSpace
from planner.engines.search.walker cimport Walker
from translate.tables.operators cimport Operators
from translate.tables.rows cimport Ints, Rows, Span, i32, i64
from translate.tables.tuples cimport TupleTable


cdef class GreedySearch:
    cdef readonly bint exhausted
    cdef StateSpace space
    cdef FFHeuristic ff
    cdef LandmarkCount landmarks
    cdef Lookahead lookahead
    cdef Walker walker
    cdef Ints route
    cdef Novelty novelty
    cdef OpenLists open
    cdef TupleTable states
    cdef Operators macros
    cdef Rows steps
    cdef Ints parents, partitions, start, all_of, any_of, guide
    cdef Ints parent_state, state, packed, applicable, preferred, others
    cdef i32 width, best_ff, best_count, found, goals
    cdef i64 evaluated, generated, dead_ends
    cdef bint nearer, landmarks_prefer, boosts

    cdef bint proceed(self) except *
    cdef list path(self, i32 node)
    cdef void follow(self, i32 parent, i32 operator) except *
    cdef bint look_ahead(self, i32 node) except *
    cdef bint reach(self, i32 parent, Span operators) except *
    cdef bint evaluate(self, i32 node) except *
    cdef bint conclude(self, i32 node, i32 estimate) except *
    cdef i64 key(self, i32 node, i32 estimate) except *
    cdef bint is_target(self, int* state) noexcept
    cdef i32 count_landmarks(self, i32 parent, Span operators) except *
    cdef bint is_helpful(self, i32 operator) noexcept
    cdef void expand(self, int* state) except *
