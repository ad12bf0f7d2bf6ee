from libcpp.vector cimport vector

from planner.engines.tables.groups.table cimport WordTable
from translate.tables.rows cimport Flags, Ints, Span, i32

cdef enum:
    UNIT = 16  # parts of a unit of cost


cdef class Outlook:
    cdef WordTable table
    cdef i32 degree
    cdef Ints levels
    cdef vector[Ints] sources, prices
    cdef vector[vector[Ints]] mates

    cdef void find_mates(self, i32 stage) except *
    cdef void find_prices(self, i32 stage, double weight) except *
    cdef void view(self, Span state, Flags* allowed) except *
    cdef i32 after(self, int* perm) noexcept
