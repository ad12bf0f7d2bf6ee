from libcpp.vector cimport vector

from planner.engines.lifted.join cimport Join
from planner.engines.lifted.relations cimport Relations
from planner.engines.lifted.space cimport Space
from planner.kernels.queues cimport Heap
from translate.tables.rows cimport Ints, Rows, Span, i32, i64

cimport cython

cdef enum:
    UNREACHED = 0x7FFFFFFF
    CEILING = 1 << 30

cdef enum:  # marks of an atom
    NEEDED = 1
    WELCOME = 2
    PLANNED = 4
    CLEARED = 8
    KEPT = 16


cdef class Exploration:
    cdef Space space
    cdef Join join
    cdef Relations reached
    cdef list queries
    cdef vector[Ints] triggers, tables, ranks
    cdef Heap queue
    cdef Rows tests, used_up
    cdef Ints sources, prices, weights, unprompted, cells, due
    cdef Ints cost, support, marks, touched, settled, pool, goals, unwanted
    cdef i32 auxiliary, permanent, pool_base, started, rule, atom, cursor, missing, nearest
    cdef i64 begun, enough, last_call
    cdef bint wants_any, priced, lingers

    @cython.final
    cdef void start(self, Span all_of, Span any_of) except *
    @cython.final
    cdef bint proceed(self, i64 limit) except *
    @cython.final
    cdef bint explore(self, i64 limit) except *
    @cython.final
    cdef bint pop(self) except *
    @cython.final
    cdef void derive(self) except *
    @cython.final
    cdef i32 head(self) except -1
    @cython.final
    cdef bint offer(self, i32 atom, i64 cost) except *
    @cython.final
    cdef void grow(self) except *
