from libcpp.map cimport map as ordered
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from planner.engines.optimal.dominance cimport Dominance
from planner.engines.optimal.lmcut cimport LMCut
from planner.engines.optimal.partitioning cimport Partitioning
from planner.engines.optimal.priced cimport PricedTask
from planner.engines.optimal.stubborn cimport StubbornSets
from planner.engines.search.symmetry cimport Symmetries
from planner.kernels.nodes cimport Search
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, i32, i64
from translate.tables.tuples cimport TupleTable


cdef struct Step:
    i32 label  # the operator
    i64 g, h  # of its successor, as far as the parent knows
    bint swapped


cdef class AStar(Search):
    cdef readonly bint pruned
    cdef readonly i64 lower
    cdef readonly Symmetries symmetries
    cdef PricedTask task
    cdef StateSpace space
    cdef Partitioning partitioning
    cdef LMCut lmcut
    cdef Dominance dominance
    cdef StubbornSets stubborn
    cdef TupleTable places
    cdef vector[i64] g, h, spent
    cdef vector[vector[i64]] fronts
    cdef ordered[pair[i64, i64], Ints] open
    cdef Ints seen, records, edges, goal_nodes
    cdef Ints state, packed, applicable, successors, keys
    cdef vector[Step] steps
    cdef Flags flags
    cdef bint keeps_edges
    cdef i64 ceiling, allowance

    cdef list path(self, i32 node)
    cdef bint is_up_to_date(self, i32 node) except *
    cdef void expand(self, i32 node) except *
    cdef void choose(self) except *
    cdef void generate(self, i32 node) except *
    cdef i32 reach(self, i32 parent, Step step, int* state) except *
    cdef bint is_dominated(self, i64 g, i64 spent) except *
    cdef void push(self, i32 node) except *
