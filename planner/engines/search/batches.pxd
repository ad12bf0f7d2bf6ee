from libcpp.vector cimport vector

from planner.engines.search.greedy cimport GreedySearch
from planner.engines.search.heuristics.batch_ff cimport BatchFF
from planner.engines.search.symmetry cimport Symmetries
from translate.tables.rows cimport Ints, i32, i64, u64
from translate.tables.tuples cimport TupleTable


cdef class BatchSearch(GreedySearch):
    cdef BatchFF batch
    cdef vector[Ints] waiting
    cdef i32 lane
    cdef i64 stalled
    cdef u64 code
    cdef Ints walk
    cdef double weight
    cdef vector[i64] paid
    cdef Symmetries symmetries
    cdef TupleTable classes
    cdef Ints canonical

    cdef void conclude_batch(self) except *
    cdef void wander(self, i32 parent) except *
    cdef i32 draw(self, u64 choices) noexcept
