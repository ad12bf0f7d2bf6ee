cdef struct Node:
    int level, low, high

cdef struct Memo:
    int operation, left, right, result

cdef struct Frame:
    int operation, left, right, level, phase, low, part
    int left0, left1, right00, right01, right10, right11
    bint plain
