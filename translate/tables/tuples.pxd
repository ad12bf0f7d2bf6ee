from translate.tables.rows cimport Ints, Rows, Span, i32


cdef class TupleTable:
    cdef readonly Rows rows
    cdef Ints slots

    cdef i32 slot(self, Span key) noexcept
    cdef i32 find(self, Span key) noexcept
    cdef i32 intern(self, Span key) except *
