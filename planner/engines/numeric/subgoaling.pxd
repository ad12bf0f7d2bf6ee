from libcpp.utility cimport pair
from libcpp.vector cimport vector

from planner.engines.numeric.space cimport NumericSpace, Reals
from planner.engines.numeric.units cimport Units
from translate.tables.rows cimport Flags, Ints, Span, i32

ctypedef pair[double, int] Entry


cdef class Subgoaling:
    cdef NumericSpace space
    cdef bint thrifty
    cdef Units units
    cdef Ints missing, supporter, stack, plan, purposes, used
    cdef Reals prices, distance, sums, needed, counts, times, predicted
    cdef Flags marked, wanted
    cdef vector[Entry] heap

    cdef double estimate(self, double* state, Span goal) except *
    cdef double gain(self, i32 output, double* state) noexcept
    cdef void fire(self, i32 unit, double* state) except *
    cdef void reach(self, i32 node, double cost) except *
    cdef void explore(self, double* state, Span goal) except *
    cdef void collect(self, double* state) except *
    cdef void ask(self, Span nodes) except *
    cdef void take(self, i32 operator, double times, double* state) except *
    cdef bint replenish(self, i32 node, i32 operator, double* state) except *
