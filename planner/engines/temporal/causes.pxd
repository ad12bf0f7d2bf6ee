from planner.engines.numeric.space cimport Reals
from planner.engines.temporal.course cimport Course
from translate.tables.rows cimport Ints, Rows, i32


cdef class Causes:
    cdef Ints moves, winners, critical
    cdef Reals starts
    cdef Rows links
    cdef double busy, goal_time
