from translate.tables.rows cimport Ints


cdef class PrefixTree:
    cdef Ints labels, skips
