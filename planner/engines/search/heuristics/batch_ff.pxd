from libcpp.vector cimport vector

from planner.engines.search.heuristics.lanes cimport Lanes
from planner.engines.search.heuristics.relaxed_graph cimport RelaxedGraph
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Span, i32


cdef class BatchFF:
    cdef StateSpace space
    cdef RelaxedGraph graph
    cdef vector[Lanes] reached, coming, wanted, helpful, arrived
    cdef Lanes every, done
    cdef Ints prices, estimates, fresh, later, agenda, free_units, used, arrivals, unmet, all_unmet
    cdef Flags met
    cdef i32 lanes, listed

    cdef void add(self, int* state) except *
    cdef void evaluate(self, Span goal) except *
    cdef void explore(self, Span goal) except *
    cdef void list_users(self) noexcept
    cdef void fire(self) except *
    cdef void extract(self, Span goal) except *
