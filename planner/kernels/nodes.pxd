from translate.tables.rows cimport Ints, Rows, Span, i32, i64, row
from translate.tables.tuples cimport TupleTable


cdef class Nodes:
    cdef TupleTable states
    cdef Ints parents
    cdef Rows steps

    cdef i32 add(self, Span state, i32 parent, Span steps) except *
    cdef void redirect(self, i32 node, i32 parent, i32 step) noexcept
    cdef list path(self, i32 node)
    cdef i64 words(self) noexcept


cdef class Search:
    cdef readonly bint exhausted
    cdef Nodes nodes
    cdef bint nearer
    cdef i32 goals
    cdef i64 evaluated, generated, dead_ends


cdef inline int node_count(Nodes nodes) noexcept:
    return nodes.parents.size()


cdef inline Span state_of(Nodes nodes, int node) noexcept:
    return row(nodes.states.rows, node)


cdef inline int last_step(Nodes nodes, int node) noexcept:
    """Or -1, for the root."""
    return nodes.steps.items[nodes.steps.start[node + 1] - 1] if node else -1


cdef inline Span one_step(int* step) noexcept:
    """A path of that step; or an empty one, if it is -1."""
    return Span(step, <size_t>(step[0] >= 0))
