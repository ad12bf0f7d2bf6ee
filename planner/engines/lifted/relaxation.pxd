from libcpp.vector cimport vector

from planner.engines.lifted.exploration cimport Exploration
from translate.tables.rows cimport Ints, Rows, i32, i64


cdef class Relaxation(Exploration):
    cdef list negations
    cdef Rows witnesses
    cdef vector[i64] stack
    cdef Ints actions, gone, values, obstacles, plan, purpose
    cdef i32 unexplained

    cdef i32 estimate(self) except *
    cdef i32 gather(self, i32 atom) except *
    cdef void clear_the_way(self) except *
    cdef i32 opposite(self, i32 literal) except *
