from libcpp.algorithm cimport pop_heap, push_heap
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from translate.tables.rows cimport Ints, Rows, Span, i32, i64

# Two heaps, from which the lowest key comes first. C++ has only a max-heap, so keys are negated.
# In a Heap, keys are in [0, 2^31), and of equal keys the lower item comes first.
ctypedef vector[i64] Heap
# In a RealHeap, keys are doubles, and of equal keys the higher item comes first.
ctypedef pair[double, int] RealEntry
ctypedef vector[RealEntry] RealHeap

# The turns that preferred edges gain when a search comes nearer to the goal, as in LAMA.
cdef enum:
    BOOST = 1000


cdef inline int push(Heap& heap, i64 key, int item) except -1:
    heap.push_back(-(key << 32 | item))
    push_heap(heap.begin(), heap.end())
    return 0


cdef inline int first_key(Heap& heap) noexcept:
    return -heap.front() >> 32


cdef inline int first_item(Heap& heap) noexcept:
    return <int>-heap.front()


cdef inline int pop(Heap& heap) noexcept:
    cdef int item = first_item(heap)
    pop_heap(heap.begin(), heap.end())
    heap.pop_back()
    return item


cdef inline int push_real(RealHeap& heap, double key, int item) except -1:
    heap.push_back(RealEntry(-key, item))
    push_heap(heap.begin(), heap.end())
    return 0


cdef inline double first_real_key(RealHeap& heap) noexcept:
    return -heap.front().first


cdef inline int pop_real(RealHeap& heap) noexcept:
    cdef int item = heap.front().second
    pop_heap(heap.begin(), heap.end())
    heap.pop_back()
    return item


cdef enum:
    BUCKETS = 1024


cdef class Buckets:
    cdef vector[Ints] buckets
    cdef RealHeap overflow
    cdef i64 key, size


cdef inline int put(Buckets queue, i64 key, int item) except -1:
    if key >= BUCKETS:
        return push_real(queue.overflow, key, item)
    queue.buckets[key].push_back(item)
    if not queue.size or key < queue.key:
        queue.key = key
    queue.size += 1
    return 0


cdef inline int take(Buckets queue) noexcept:
    """An item of the lowest key, which is then in `key`; or -1."""
    cdef int item
    if not queue.size:
        if queue.overflow.empty():
            return -1
        queue.key = <i64>first_real_key(queue.overflow)
        return pop_real(queue.overflow)
    while queue.buckets[queue.key].empty():
        queue.key += 1
    item = queue.buckets[queue.key].back()
    queue.buckets[queue.key].pop_back()
    queue.size -= 1
    return item


cdef class OpenLists:
    cdef Rows edges
    cdef vector[Heap] heaps
    cdef vector[i64] turns
    cdef vector[Ints] cursors
    cdef Ints preferred_only, preferred_end
    cdef i32 node

    cdef void add_node(self, Span preferred, Span others) except *
    cdef void push(self, i32 index, i32 node, i64 key) except *
    cdef void boost(self) noexcept
    cdef i32 pop(self) noexcept


cdef class EdgeLists:
    cdef Ints sources, steps
    cdef Heap preferred, plain
    cdef i64 lead
    cdef i32 node, step, key

    cdef void push(self, i32 node, i32 step, i64 key, bint preferred, bint plain) except *
    cdef void boost(self) noexcept
    cdef bint pop(self) noexcept
