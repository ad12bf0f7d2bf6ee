from libcpp.vector cimport vector

from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, i64

ctypedef vector[double] Reals

cdef enum:
    TEST = 0
    AND = 1
    OR = 2
    PLUS = -1
    MINUS = -2
    TIMES = -3


cdef class NumericSpace:
    cdef public i64 work
    cdef readonly bint exact
    cdef i32 atoms, variables, operators
    cdef double largest, cost
    cdef Rows terms, programs, parts, effects
    cdef Reals weights, constants, slacks, stack, amounts
    cdef Ints kinds, tests, preconditions, conditions, targets, sources, changing, firing
    cdef Flags additive, truth, plain, steady

    cdef void classify(self, i32 operator) except *
    cdef double value(self, i32 program, double* state) noexcept
    cdef void judge(self, double* state) noexcept
    cdef bint all_hold(self, Span nodes) noexcept
    cdef bint allows(self, i32 operator, double* state) noexcept
    cdef void advance(self, i32 operator, double* state, double times) noexcept
    cdef double shift(self, i32 node, i32 operator, double* state) noexcept
    cdef double repeats(self, i32 operator, double* state, double most) noexcept
    cdef void pack(self, double* state, Ints* packed) except *
    cdef void unpack(self, Span packed, double* state) noexcept


cdef inline bint is_constant(NumericSpace space, int program) noexcept:
    cdef int form = space.programs.items[space.programs.start[program]]
    return (
        space.programs.start[program + 1] == space.programs.start[program] + 1
        and space.terms.start[form] == space.terms.start[form + 1]
    )


cdef inline int form_of(NumericSpace space, int program) noexcept:
    """Or -1, if it is not linear."""
    if space.programs.start[program + 1] != space.programs.start[program] + 1:
        return -1
    return space.programs.items[space.programs.start[program]]
