from planner.engines.temporal.causes cimport Causes
from planner.engines.temporal.course cimport Course
from translate.tables.rows cimport Flags, Ints, i32, u64

# In a sketch, it stands for a search for the lost goals.
cdef enum:
    WIN = -1


cdef class Ruin:
    cdef Course course
    cdef Causes plan
    cdef Flags dropped
    cdef Ints sketch, lost, shunned
    cdef i32 forced
    cdef u64 seed

    cdef double random(self) noexcept
    cdef i32 below(self, i32 count) noexcept
    cdef void vary(self, Causes plan) except *
    cdef i32 some_position(self) noexcept
    cdef void replace(self) except *
    cdef i32 winner_after(self, i32 at) except *
    cdef void relocate(self) except *
    cdef bint is_prepared_for(self, i32 at) noexcept
    cdef void drop(self, i32 first, bint wholly) except *
    cdef void draw(self, i32 item, i32 place) except *
