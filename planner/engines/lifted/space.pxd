from planner.engines.lifted.axioms cimport Axioms
from planner.engines.lifted.focus cimport Focus
from planner.engines.lifted.join cimport Join
from planner.engines.lifted.numbers cimport Numbers
from planner.engines.lifted.relations cimport Relations, is_true
from planner.kernels.nodes cimport Nodes
from translate.tables.rows cimport Ints, Rows, Span, i32, i64, view
from translate.tables.tuples cimport TupleTable


cdef class Space:
    cdef readonly Join join
    cdef readonly TupleTable atoms, steps
    cdef readonly Rows needs, effects
    cdef readonly list goal
    cdef Relations state
    cdef Axioms axioms
    cdef readonly Focus focus
    cdef Numbers numbers
    cdef bint plain
    cdef list queries, static_queries, conditional
    cdef Ints possible, delta, words, applicable, firing
    cdef i32 schema

    cdef i32 step(self, i32 schema, int* values) except *
    cdef void toggle(self, i32 atom) except *
    cdef void apply(self, i32 step) except *
    cdef bint allows(self, i32 step) except *
    cdef bint affords(self, i32 schema, int* values) except *
    cdef bint affords_all(self, Span steps) except *
    cdef void hold(self, i32 term) except *
    cdef void fire(self, i32 step) except *
    cdef void derive(self) except *
    cdef void go_to(self, Span delta) except *
    cdef void start_successors(self) except *
    cdef bint more_successors(self, i64 limit) except *
    cdef i32 achiever(self, i32 atom) except *
    cdef void check_literals(self, Span literals) except *


cdef inline bint holds(Space space, i32 literal) noexcept:
    return is_true(space.state, literal >> 1) != literal & 1


cdef inline bint all_hold(Space space, Span literals) noexcept:
    cdef i32 literal
    for literal in literals:
        if not holds(space, literal):
            return False
    return True


cdef inline int add_node(Space space, Nodes nodes, int parent, Span steps) except *:
    """For the space's state, as `Nodes.add`."""
    space.join.work += 40 + space.delta.size()
    return nodes.add(view(space.delta), parent, steps)
