from libcpp.vector cimport vector

from planner.engines.numeric.space cimport AND, NumericSpace, Reals
from planner.plans.scheduling.timeline cimport Timeline
from translate.tables.rows cimport Flags, Ints, Rows, Span, i32, row, u64

# As `Kind` numbers them.
cdef enum:
    PLAIN = 0
    WHOLE = 1
    START = 2
    END = 3
    APPOINTMENT = 4
    INVARIANT = 5

cdef struct Taken:
    int move, entry, changes_at, opener
    double duration, spent
    u64 code


cdef class Course:
    cdef object moves
    cdef NumericSpace space
    cdef Timeline timeline
    cdef bint punctual, elastic
    cdef i32 busy
    cdef double time_scale, price_scale, weight
    cdef Ints kinds, partners, invariants, footprints, durations, appointments, goal
    cdef Reals times, deadlines, most
    cdef Rows reads, writes, goal_variables

    cdef Reals state, old
    cdef vector[Taken] path
    cdef Ints changed, running, critical
    cdef Flags past
    cdef u64 code
    cdef double spent, makespan, lateness

    cdef void read(self, i32 node, Ints* variables) except *
    cdef double duration(self, i32 move, double* state) noexcept
    cdef bint take(self, i32 move) except *
    cdef bint retake(self, i32 move) except *
    cdef void advance(self, i32 move) except *
    cdef i32 footprint(self, i32 move) except *
    cdef bint place(self, i32 at) except *
    cdef bint close(self, i32 opener) except *
    cdef bint look_out(self, bint measuring) except *
    cdef void measure(self) except *
    cdef void back(self, i32 size) except *
    cdef i32 back_to_prefix(self, i32 base, Span moves) except *
    cdef bint holds(self, Span nodes) noexcept


cdef inline double start_of(Course course, int at) noexcept:
    return course.timeline.entries[course.path[at].entry].time


cdef inline double end_of(Course course, int at) noexcept:
    cdef int entry = course.path[at].entry + (course.kinds[course.path[at].move] == WHOLE)
    return course.timeline.entries[entry].time


cdef inline Span needs_of(Course course, int move) noexcept:
    """The conjuncts of its precondition."""
    cdef int* node = &course.space.preconditions[move]
    return row(course.space.parts, node[0]) if course.space.kinds[node[0]] == AND else Span(node, 1)
