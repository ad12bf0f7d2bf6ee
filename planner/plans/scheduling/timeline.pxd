from libcpp.vector cimport vector

from translate.tables.rows cimport Flags, Ints, Rows, i32, i64

cdef struct Entry:
    int footprint, start, cause, marks_at, pushes_at
    double least, most, floor, time, late
    bint fixed, elastic, pushing

cdef struct Undo:
    int index, setter
    double time


cdef class Timeline:
    cdef public i64 work
    cdef dict numbers
    cdef Rows waits, marks
    cdef vector[double] slots
    cdef Ints setters
    cdef vector[Entry] entries
    cdef vector[Undo] marked, pushed
    cdef double gap, slight

    cpdef bint add_start(self, i32 footprint) except *
    cpdef bint add_end(self, i32 footprint, i32 start, double least, double most, bint elastic) except *
    cpdef bint add_fixed(self, i32 footprint, double time) except *
    cdef bint add(self, Entry entry) except *
    cdef bint settle(self, i32 at) except *
    cdef void unmark(self, i32 first) noexcept
    cdef void retract(self, i32 size) except *
