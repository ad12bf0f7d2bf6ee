from libcpp.vector cimport vector

from planner.lifted.join cimport Join, Query
from planner.lifted.relations cimport Relations
from planner.lifted.space cimport Space
from translate.tables.rows cimport Ints, Span, i32, i64


cdef class Relaxation:
    cdef Space space
    cdef Join join
    cdef Relations reached
    cdef list queries
    cdef vector[Ints] triggers, tables, ranks
    cdef vector[i64] queue, stack
    cdef Ints schemas, unprompted, cost, support, marks, touched, settled, pool, goals, values
    cdef Ints plan, purpose, cells, due
    cdef i32 auxiliary, permanent, pool_base, started, rule, atom, cursor, missing, nearest, extra
    cdef i64 begun, enough
    cdef bint wants_any

    cdef void start(self, Span all_of, Span any_of) except *
    cdef bint proceed(self, i64 limit) except *
    cdef bint explore(self, i64 limit) except *
    cdef bint pop(self) except *
    cdef void derive(self) except *
    cdef i32 head(self) except -1
    cdef bint offer(self, i32 atom, i64 cost) except *
    cdef void grow(self) except *
    cdef i32 estimate(self) except *
    cdef void gather(self, i32 atom) except *
