from libcpp.vector cimport vector

from planner.engines.search.heuristics.relaxed_graph cimport RelaxedGraph
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Span, i32, u64

cdef enum:
    LANES = 64

cdef struct Arrival:
    u64 lanes
    i32 output


cdef class BatchFF:
    cdef StateSpace space
    cdef RelaxedGraph graph
    cdef vector[u64] reached, coming, wanted, helpful
    cdef vector[Arrival] arrivals
    cdef Ints prices, estimates, fresh, later, agenda, free_units, used, unmet, all_unmet
    cdef Flags met
    cdef i32 lanes, listed

    cdef void add(self, int* state) except *
    cdef void evaluate(self, Span goal) except *
    cdef u64 explore(self, Span goal) except *
    cdef void list_users(self) noexcept
    cdef void fire(self, u64 active) except *
    cdef void extract(self, Span goal, u64 alive) except *
