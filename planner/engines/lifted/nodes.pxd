from planner.engines.lifted.space cimport Space
from translate.tables.rows cimport Ints, Rows, Span, i32
from translate.tables.tuples cimport TupleTable


cdef class Nodes:
    cdef Space space
    cdef TupleTable states
    cdef Ints parents
    cdef Rows steps

    cdef i32 add(self, i32 parent, Span steps) except *
    cdef void visit(self, i32 node) except *
    cdef list path(self, i32 node)
