from planner.engines.tables.groups.words cimport Alphabet
from translate.tables.rows cimport Rows


cdef class Ball:
    cdef Alphabet alphabet
    cdef Rows perms, words
