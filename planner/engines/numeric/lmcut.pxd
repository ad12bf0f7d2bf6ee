from libcpp.vector cimport vector

from planner.engines.numeric.space cimport NumericSpace
from planner.kernels.queues cimport RealHeap
from translate.tables.rows cimport Flags, Ints, Rows, i32, i64


cdef class LandmarkCut:
    cdef NumericSpace space
    cdef i32 nodes, goal
    cdef Rows inputs, outputs, users, supporters, units_of
    cdef Ints payers, unit_of, missing, hardest, zone, cut, stack
    cdef vector[i64] prices, left, gains, repetitions, distance, least
    cdef Flags in_zone
    cdef RealHeap heap

    cdef double estimate(self) except *
    cdef void count_repetitions(self) noexcept
    cdef void explore(self) except *
    cdef void settle(self, bint is_first) except *
    cdef void fire(self, i32 unit) except *
    cdef void find_cut(self) except *
    cdef i64 pay_for_cut(self) except *
