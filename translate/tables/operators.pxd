from libcpp.vector cimport vector

from translate.tables.rows cimport Ints, Rows, Span, add_row, end_row, i64


cdef class Operators:
    cdef readonly Rows pre, effects, conditions
    cdef vector[i64] costs
    cdef Ints origins


cdef inline int add_effect(Operators table, int fact, Span condition) except -1:
    table.effects.items.push_back(fact)
    return add_row(table.conditions, condition)


cdef inline int end_operator(Operators table, Span pre, i64 cost, int origin) except -1:
    """Completes the operator whose effects were just added. One without effects is dropped."""
    if <int>table.effects.items.size() == table.effects.start.back():
        return 0
    add_row(table.pre, pre)
    table.costs.push_back(cost)
    table.origins.push_back(origin)
    return end_row(table.effects)


cdef inline int first_effect(Operators table, int operator) noexcept:
    return table.effects.start[operator]
