from planner.engines.numeric.space cimport Reals
from planner.engines.numeric.subgoaling cimport Subgoaling
from planner.engines.temporal.course cimport Course
from translate.tables.rows cimport Ints, i32, u64


cdef class Timely(Subgoaling):
    cdef Course course
    cdef Reals fees, written, touched, finish
    cdef Ints variable_of, shunned
    cdef double unit
    cdef public double haste, noise
    cdef public bint roomy
    cdef public u64 seed

    cdef void start(self, double* state) except *
    cdef void fire(self, i32 unit, double* state) except *
