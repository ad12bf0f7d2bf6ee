from planner.engines.numeric.space cimport NumericSpace, Reals
from translate.tables.rows cimport Flags, Ints, Rows, i32


cdef class Units:
    cdef NumericSpace space
    cdef i32 nodes
    cdef Rows inputs, outputs, users, supporters
    cdef Ints operator_of, effect_of, signs, unit_of
    cdef Reals gains

    # The tests that read each variable, with its weight in each; or 0, if the test is not linear.
    cdef Rows readers
    cdef Reals weights, net
    cdef Flags touched
