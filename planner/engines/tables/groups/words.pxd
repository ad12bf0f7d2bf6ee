from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, i64, mix, u64


cdef class Alphabet:
    cdef readonly i32 degree
    cdef public i64 work
    cdef readonly list spellings
    cdef readonly bint abelian
    cdef Rows perms
    cdef Ints moves, roots, firsts, orders, costs, inverses, sums
    cdef Flags commuting
    cdef u64 seed

    cdef i32 join(self, Ints* word, Span more) except *
    cdef i32 cost(self, Span word) noexcept
    cdef void undo(self, Span word, Ints* result) except *


cdef inline int multiply(Span first, Span second, Ints& result) except -1:
    """One after the other. The result may be the first."""
    cdef size_t x
    result.resize(first.size())
    for x in range(first.size()):
        result[x] = second[first[x]]
    return 0


cdef inline int invert(Span perm, Ints& result) except -1:
    cdef size_t x
    result.resize(perm.size())
    for x in range(perm.size()):
        result[perm[x]] = x
    return 0


cdef inline int carry(Span perm, Span colours, Ints& result) except -1:
    cdef size_t x
    result.resize(perm.size())
    for x in range(perm.size()):
        result[perm[x]] = colours[x]
    return 0


cdef inline u64 code_of(Span items) noexcept:
    cdef u64 code = 1
    cdef int item
    for item in items:
        code = mix(code, item)
    return code


cdef inline int chance(Alphabet alphabet, size_t size) noexcept:
    alphabet.seed += 1
    return mix(mix(alphabet.seed, 1), 2) % size
