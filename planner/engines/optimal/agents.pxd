from translate.tables.rows cimport Flags, Ints, Rows, Span, i32

cdef enum:
    ANYONE = -1


cdef class Agents:
    cdef i32 size
    cdef Ints agent_of, turn_after, met
    cdef Flags owned
    cdef Rows mentions, users

    cdef void make_private(self, i32 operator, bint growing) except *
    cdef void enlist(self, Span operators, i32 agent) except *
    cdef void prune(self, i32 turn, Ints* applicable) except *
