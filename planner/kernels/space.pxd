from planner.kernels.prefix_tree cimport PrefixTree
from translate.tables.operators cimport Operators
from translate.tables.rows cimport Ints, Rows, Span, i32, i64


cdef class StateSpace:
    cdef readonly object task
    cdef readonly Operators operators, axioms
    cdef readonly Rows achievers
    cdef public i64 work
    cdef i32 variables, facts, words
    cdef Ints first, variable_of, owner, goal, damage, jumps
    cdef Ints basic, word_of, shift_of, mask_of
    cdef Ints defaults, layer_of, unmet, queue, firing, support
    cdef Rows layers, waiting
    cdef PrefixTree tree

    cdef void add_jumps(self, int* ends, i32 at, i32 end) except *
    cdef void applicable(self, int* state, Ints* found) except *
    cdef void advance(self, Operators table, i32 operator, int* state) except *
    cdef void derive(self, int* state) except *
    cdef void pack(self, int* state, Ints* packed) except *
    cdef void unpack(self, Span packed, Ints* state) except *


cdef inline bint holds(StateSpace space, int* state, int fact) noexcept:
    return state[space.variable_of[fact]] == fact


cdef inline bint satisfied(StateSpace space, int* state, Span facts) noexcept:
    cdef int fact
    for fact in facts:
        if state[space.variable_of[fact]] != fact:
            return False
    return True


cdef inline int goals_in(StateSpace space, int* state) noexcept:
    cdef int fact, reached = 0
    for fact in space.goal:
        reached += state[space.variable_of[fact]] == fact
    return reached
