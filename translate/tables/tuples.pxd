from translate.tables.rows cimport Ints, Rows, Span, i32, mix, u64


cdef extern from *:
    void __builtin_prefetch(const void* address) noexcept


cdef class TupleTable:
    cdef readonly Rows rows
    cdef Ints slots

    cdef i32 slot(self, Span key, u64 code) noexcept
    cdef i32 find(self, Span key) noexcept
    cdef i32 intern(self, Span key) except *


cdef inline u64 code_of(Span key) noexcept:
    cdef u64 code = 1
    cdef int item
    for item in key:
        code = mix(code, item)
    return code


cdef inline void expect(TupleTable table, Span key) noexcept:
    """Has the key's slot fetched from memory while other work goes on."""
    __builtin_prefetch(table.slots.data() + (code_of(key) & (table.slots.size() - 1)))
