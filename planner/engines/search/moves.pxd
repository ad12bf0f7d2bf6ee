from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Ints, Span, i32

cdef enum:
    FEW_PLACES = 12


cdef class Moves:
    cdef StateSpace space
    cdef Ints movers, leaders, key

    cdef i32 candidate(self, i32 operator) noexcept
    cdef void check_leaders(self, i32 operator, Span facts) noexcept
    cdef bint has_only_traces(self, i32 operator) noexcept
    cdef Span describe(self, i32 operator, bint backwards) except *


cdef inline int fact_among(StateSpace space, Span facts, int variable) noexcept:
    """The one of that variable, or -1."""
    cdef int fact
    for fact in facts:
        if space.variable_of[fact] == variable:
            return fact
    return -1


cdef inline int opposite(StateSpace space, int fact) noexcept:
    """The other value of a variable that has two."""
    return 2 * space.first[space.variable_of[fact]] + 1 - fact
