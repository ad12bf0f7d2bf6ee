from planner.engines.numeric.space cimport Reals
from planner.engines.temporal.course cimport Course
from planner.engines.temporal.timely cimport Timely
from planner.kernels.nodes cimport Search
from planner.kernels.queues cimport OpenLists
from translate.tables.rows cimport Flags, Ints, Span, i32, i64
from translate.tables.tuples cimport TupleTable


cdef class TimedSearch(Search):
    cdef Course course
    cdef Timely heuristic
    cdef OpenLists open
    cdef TupleTable seen
    cdef Reals earliest
    cdef Ints goal, route, depths, preferred, others
    cdef Flags chosen
    cdef i32 base
    cdef bint is_final, found
    cdef double best

    cdef void begin(self, Span goal, bint is_final) except *
    cdef bint solve(self, Span goal, bint is_final, i32 evaluations) except *
    cdef void step(self) except *
    cdef void visit(self, i32 parent) except *
    cdef void go_to(self, i32 node) except *
    cdef bint is_new(self) except *
    cdef i32 add(self, i32 parent) except *
    cdef bint expand(self, i32 node) except *
    cdef void look_ahead(self) except *
    cdef bint take_next(self, Reals* left, i32 reluctance) except *
    cdef bint take_other(self, i32 purpose) except *
