from planner.kernels.space cimport StateSpace
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32


cdef class RelaxedGraph:
    cdef StateSpace space
    cdef i32 nodes, tick
    cdef Flags usable
    cdef Rows inputs, outputs, needed_by
    cdef Ints operator_of, unit_of, written, position, unexplained

    cdef void add_output(self, i32 node, i32 operator) except *
    cdef void end_unit(self, Span inputs) except *
