from libcpp.vector cimport vector

from planner.kernels.queues cimport Buckets
from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Rows, i32, i64, u64


cdef class PricedTask:
    cdef readonly StateSpace space
    cdef readonly bint plain
    cdef readonly i32 shift
    cdef Flags usable
    cdef vector[i64] costs, coarse
    cdef vector[u64] rivals
    cdef i64 words
    cdef Rows changing
    cdef Buckets queue  # for all its projections


cdef inline bint are_rivals(PricedTask task, i32 fact, i32 other) noexcept:
    return task.words and task.rivals[fact * task.words + (other >> 6)] >> (other & 63) & 1
