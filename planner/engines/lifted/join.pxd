from libcpp.vector cimport vector

from planner.engines.lifted.focus cimport Focus
from planner.engines.lifted.relations cimport Relations
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, i64

ctypedef Ints* Candidates

cdef enum:
    EXHAUSTED, FOUND, PAUSED


cdef class Query:
    cdef Rows body, heads
    cdef i32 positives, adds
    cdef Ints types, variables, needed


cdef class Join:
    cdef readonly i64 work
    cdef Relations static, dynamic
    cdef i32 boundary, depth
    cdef bint descend
    cdef Query query
    cdef Focus focus
    cdef bint is_focused
    cdef vector[Ints] members
    cdef vector[Flags] belongs
    cdef vector[Candidates] candidates
    cdef Ints values, bound_at, settled_at, matched, chosen, cursor, key

    cdef void start(self, Query query) except *
    cdef void start_within(self, Query query, Focus focus) except *
    cdef bint bind(self, Span pattern, Span atom) noexcept
    cdef bint assume(self, i32 position, i32 atom) noexcept
    cdef i32 next(self, i64 limit) except -1
    cdef i32 narrow(self) except -1
    cdef i32 fill_key(self, Span pattern, int* values) except -1
    cdef i32 look_up(self) noexcept
