from libcpp.span cimport span
from libcpp.vector cimport vector

cdef extern from *:
    # Large tables are read at random, which is a third quicker on huge pages. Linux gives them to
    # those who ask. Every kernel includes this, and the usual `delete` frees what it allocates.
    """
    #if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
    #include <new>
    #include <sys/mman.h>
    void* operator new(size_t size) {
        void* block = malloc(size ? size : 1);
        if (!block) throw std::bad_alloc();
        size_t skipped = -(size_t)block & 4095;
        if (size >= 4 << 20) madvise((char*)block + skipped, size - skipped, MADV_HUGEPAGE);
        return block;
    }
    #endif
    """

ctypedef int i32
ctypedef long long i64
ctypedef unsigned long long u64
ctypedef vector[int] Ints
ctypedef vector[char] Flags
ctypedef span[int] Span


cdef class Rows:
    cdef Ints start, items


cdef inline Span view(Ints& items) noexcept:
    return Span(items.data(), items.size())


cdef inline Span row(Rows rows, int index) noexcept:
    cdef int first = rows.start[index]
    return Span(rows.items.data() + first, <size_t>(rows.start[index + 1] - first))


cdef inline int count(Rows rows) noexcept:
    return rows.start.size() - 1


cdef inline int end_row(Rows rows) except -1:
    if rows.items.size() > 0x7FFFFFFF:
        raise MemoryError()
    rows.start.push_back(rows.items.size())
    return 0


cdef inline int add_row(Rows rows, Span items) except -1:
    cdef int item
    for item in items:
        rows.items.push_back(item)
    return end_row(rows)


cdef inline bint contains(Span items, int wanted) noexcept:
    cdef int item
    for item in items:
        if item == wanted:
            return True
    return False


cdef inline int fill(Ints& items, size_t size, int value) except -1:
    # vector.assign is not declared to throw, so running out of memory in it would abort.
    items.clear()
    items.resize(size, value)
    return 0


cdef inline int copy(Ints& target, Span items) except -1:
    cdef size_t i
    target.resize(items.size())
    for i in range(items.size()):
        target[i] = items[i]
    return 0


cdef inline u64 mix(u64 code, u64 word) noexcept:
    code = (code ^ word) * 0x9E3779B97F4A7C15ULL
    return code ^ (code >> 32)


cdef inline bint subset(Span items, Span some, Span more) noexcept:
    """Whether every item is among `some` or `more`."""
    cdef int item
    for item in items:
        if not contains(some, item) and not contains(more, item):
            return False
    return True


cdef inline bint clash(Span literals, Span others) noexcept:
    """Whether the two hold a literal and its negation, which differ in the lowest bit."""
    cdef int literal
    for literal in literals:
        if contains(others, literal ^ 1):
            return True
    return False


cdef inline u64 bit_of(int index) noexcept:
    """The bit for `index` within its word, which is word `index >> 6`."""
    return 1ULL << (index & 63)
