from libcpp.vector cimport vector

from planner.engines.lifted.join cimport Join, Query
from planner.engines.lifted.relations cimport Relations
from translate.tables.rows cimport Flags, Ints, Rows, i32, i64


cdef class Axioms:
    cdef Relations state
    cdef Join join, checker
    cdef list rules, suspects, explanations
    cdef vector[Ints] readers, pending, rules_of
    cdef Ints relations, place, group, flips, seen
    cdef Flags recursive, afresh
    cdef i32 lowest, entered, round

    cdef void note(self, i32 atom) except *
    cdef bint more(self) except *
    cdef bint withdraw(self) except *
    cdef void gain(self) except *
    cdef void lose(self) except *
    cdef i32 head(self) except *
    cdef bint finds(self, Join join) except *
    cdef void witnesses(self, i32 atom, Rows found) except *
    cdef i64 spent(self) noexcept
