from planner.engines.lifted.relaxation cimport Relaxation
from planner.engines.lifted.space cimport Space
from translate.tables.rows cimport Ints, i32


cdef class Lookahead:
    cdef Space space
    cdef Relaxation relaxation
    cdef Ints openings, path, left
    cdef bint repairs

    cdef void follow(self) except *
    cdef void restore(self, i32 step) except *
    cdef bint is_ready(self, i32 place) except *
    cdef void take(self, i32 place) except *
    cdef void use_openings(self, i32 step) except *
