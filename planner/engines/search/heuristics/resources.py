"""What the operators use up of the variables that can only fall, such as fuel with no station."""

import cython
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.rows import Ints, count, i32, row

MIN_LEVELS = cython.declare(i32, 8)  # With fewer, it is more likely a stage than an amount.


def consumption(space: StateSpace) -> list[int]:
    """For each operator, by how much it shortens the longest way down of such variables."""
    table = space.operators
    falls = Ints(space.facts, 0)  # the transitions out of a fact that have not been ranked
    before = Ints(table.effects.items.size(), -1)  # by effect
    lasting = Ints(space.variables, 0)
    for effect in range(before.size()):
        variable: i32 = space.variable_of[table.effects.items[effect]]
        for fact in row(table.pre, space.owner[effect]):
            if space.variable_of[fact] == variable:
                before[effect] = fact
                falls[fact] += 1
        lasting[variable] |= before[effect] < 0
    height, ranked = Ints(space.facts, 0), Ints()
    for fact in range(space.facts):
        if not falls[fact]:
            ranked.push_back(fact)
    while not ranked.empty():
        lower: i32 = ranked.back()
        ranked.pop_back()
        for effect in row(space.achievers, lower):
            higher: i32 = before[effect]
            if higher >= 0:
                if height[higher] <= height[lower]:
                    height[higher] = height[lower] + 1
                falls[higher] -= 1
                if not falls[higher]:
                    ranked.push_back(higher)
    for fact in range(space.facts):
        lasting[space.variable_of[fact]] |= falls[fact] > 0
    for fact in space.goal:
        lasting[space.variable_of[fact]] = 1
    start: Ints = space.task.init
    used = Ints(count(table.pre), 0)
    for effect in range(before.size()):
        variable = space.variable_of[table.effects.items[effect]]
        if not lasting[variable] and height[start[variable]] >= MIN_LEVELS:
            used[space.owner[effect]] += (
                height[before[effect]] - height[table.effects.items[effect]]
            )
    space.work += 6 * before.size()
    return used
