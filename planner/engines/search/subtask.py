"""The part of a large task that one goal needs: a few variables may change, and the rest stay."""

import cython
from cython.cimports.planner.kernels.space import StateSpace, holds
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import Flags, Ints, count, i32, i64, row

# In ticks: for the causal graph, and for what its user does with each edge.
MAX_WORK = cython.declare(i64, 50_000_000)
EDGE_WORK = cython.declare(i64, 100)


def operators_within(space: StateSpace, facts: list[int], variables: set[int]) -> bytes:
    """A flag for each: whether it surely changes no others, and needs of those what holds now."""
    space.check_state(facts)
    state: Ints = facts
    table, free = space.operators, Flags(space.variables, 0)
    for index in range(space.variables):
        free[index] = space.layer_of[index] >= 0 or index in variables
    usable = Flags(count(table.pre), 0)
    values: cython.p_int = state.data()
    for operator in range(count(table.pre)):
        for effect in range(first_effect(table, operator), first_effect(table, operator + 1)):
            variable: i32 = space.variable_of[table.effects.items[effect]]
            if not free[variable] and row(table.conditions, effect).empty():
                break
        else:
            usable[operator] = 1
            for fact in row(table.pre, operator):
                usable[operator] &= free[space.variable_of[fact]] or holds(space, values, fact)
    space.work += 2 * usable.size() + 10 * space.variables
    return usable.data()[: usable.size()]


def causal_graph(space: StateSpace) -> dict[int, list[int]]:
    """For each variable, the others that its operators test or change; or nothing, if that is
    too much to work out without a pause."""
    table, seen = space.operators, Ints(space.variables, -1)
    graph: dict[int, list[int]] = {}
    end = space.work + MAX_WORK
    for variable in range(space.variables):
        others = Ints()
        seen[variable] = variable
        for fact in range(space.first[variable], space.first[variable + 1]):
            for effect in row(space.achievers, fact):
                for side in range(2):
                    operator = space.owner[effect]
                    space.work += row(table.effects if side else table.pre, operator).size()
                    for other in row(table.effects if side else table.pre, operator):
                        if seen[space.variable_of[other]] != variable:
                            seen[space.variable_of[other]] = variable
                            others.push_back(space.variable_of[other])
        graph[variable] = others
        space.work += EDGE_WORK * others.size()
        if space.work > end:
            return {}
    return graph
