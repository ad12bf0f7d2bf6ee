from libcpp.vector cimport vector

from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, u64
from translate.tables.tuples cimport TupleTable


cdef class Clause:
    cdef Rows body, heads
    cdef i32 positives, width
    cdef Ints types, bindings
    cdef bint recorded
    cdef readonly i32 instances


cdef class Datalog:
    cdef readonly TupleTable atoms
    cdef list clauses
    cdef vector[Flags] types
    cdef vector[Ints] members, buckets, triggers
    cdef vector[vector[u64]] masks, trigger_masks
    cdef TupleTable keys, trigger_keys
    cdef Ints key, partial, values, bound_at, frontier, chosen, cursor, due
    cdef i32 newest, trigger, depth, turns, recorded
    cdef bint matched

    cdef void index(self, i32 atom) except *
    cdef void file(self, i32 atom, i32 slot) except *
    cdef void project(self, Span atom, u64 mask, i32 slot) except *
    cdef void watch(self, i32 number, i32 position, Span pattern) except *
    cdef void fire(self, i32 atom) except *
    cdef void begin(self, Clause clause) except *
    cdef bint join(self, Clause clause) except *
    cdef bint bind(self, Clause clause, Span pattern, i32 atom, i32 depth) noexcept
    cdef void unbind(self, Clause clause, i32 depth) noexcept
    cdef i32 narrow(self, Clause clause, i32 depth) except *
    cdef i32 candidates(self, Clause clause, i32 position) except *
    cdef void emit(self, Clause clause) except *


cdef inline int substitute(Ints& atom, Span pattern, int* values) except -1:
    cdef size_t i
    atom.resize(pattern.size())
    for i in range(pattern.size()):
        atom[i] = pattern[i] if pattern[i] >= 0 else values[~pattern[i]]
    return 0
