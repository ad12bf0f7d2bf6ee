from planner.engines.optimal.priced cimport PricedTask
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows, i32


cdef class Dominance:
    cdef PricedTask task
    cdef StateSpace space
    cdef Flags verdicts, matters, escapes
    cdef Ints source
    cdef Rows entering

    cdef bint is_lone(self, i32 operator) except *
    cdef void judge(self, i32 passed) except *
    cdef void prune(self, int* state, Ints* applicable) except *
