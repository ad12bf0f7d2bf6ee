from libcpp.vector cimport vector

from planner.engines.search.heuristics.relaxed_graph cimport RelaxedGraph
from planner.kernels.queues cimport Heap
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Span, i32, i64, u64


cdef class FFHeuristic:
    cdef StateSpace space
    cdef readonly RelaxedGraph graph
    cdef Ints prices, weights, ties, free_units, distance, supporter, stack, plan, purpose, forbidden
    cdef Flags role, in_plan
    cdef vector[u64] blank, tally
    cdef vector[Ints] buckets
    cdef Heap overflow
    cdef i32 highest, nearest, count_bits, farthest

    cdef i32 estimate(self, int* state, Span all_of, Span any_of) except *
    cdef bint explore(self, int* state, Span all_of, Span any_of) except *
    cdef i32 extract(self) except *
