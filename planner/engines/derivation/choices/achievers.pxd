from libcpp.vector cimport vector

from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32


cdef class Achievers:
    cdef StateSpace space
    cdef Rows groups, groups_of
    cdef Flags usable, is_goal, known
    cdef vector[Ints] sources  # per fact, the values its variable can have just before; -1: any
    cdef vector[Ints] distances  # per fact, the steps to it from each value of its variable
    cdef vector[Ints] needed
    cdef Ints marks, facts
    cdef Ints given_in, true_in  # per fact, the last stamp at which it was an effect, or in `facts`
    cdef Ints effect_on  # per variable; it counts if it is given at this stamp
    cdef i32 stamp

    cdef void conditions(self, i32 effect) except *
    cdef bint mark_groups(self, Span facts) noexcept
    cdef void mark_effects(self, Span effects) noexcept
    cdef bint is_lost(self, i32 fact) noexcept
    cdef void find_needs(self, i32 fact) except *
    cdef Span distances_to(self, i32 target) except *
    cdef Span sources_of(self, i32 fact) except *
