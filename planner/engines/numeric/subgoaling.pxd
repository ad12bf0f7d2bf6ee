
from planner.engines.numeric.space cimport NumericSpace, Reals
from planner.engines.numeric.units cimport Units
from planner.kernels.queues cimport RealHeap
from translate.tables.rows cimport Flags, Ints, Span, i32



cdef class Subgoaling:
    cdef NumericSpace space
    cdef bint replenishes
    cdef Units units
    cdef Ints missing, supporter, stack, plan, purposes, used
    cdef Reals prices, usual_prices, distance, sums, needed, counts, times, predicted
    cdef Flags marked, wanted
    cdef RealHeap heap

    cdef double estimate(self, double* state, Span goal) except *
    cdef void start(self, double* state) except *
    cdef double gain(self, i32 output, double* state) noexcept
    cdef void fire(self, i32 unit, double* state) except *
    cdef void reach(self, i32 node, double cost) except *
    cdef void explore(self, double* state, Span goal) except *
    cdef void collect(self, double* state) except *
    cdef void ask(self, Span nodes) except *
    cdef void take(self, i32 operator, double times, double* state) except *
    cdef double lack_at_the_end(self, i32 test, i32 operator, double* state) noexcept
    cdef double refill(self, i32 test, i32 output, double* state) noexcept
    cdef bint make_up(self, i32 test, double lack, double* state) except *
    cdef bint replenish(self, i32 node, i32 operator, double* state) except *
