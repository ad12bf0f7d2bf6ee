"""Why a projection's cheapest plan fails in the task (Rovner, Sievers and Helmert, ICAPS 2019).

Layout: from abstract state s, a cheapest plan takes the transition `ways[s]` into `targets[s]`.
"""

import cython
from cython.cimports.planner.engines.optimal.projection import Projection, index_of
from cython.cimports.planner.kernels.space import StateSpace, holds
from cython.cimports.translate.tables.rows import Flags, Ints, Span, fill, i32, i64, row, view


def flaws(projection: Projection, facts: list[int], variables: list[int]) -> list[int]:
    """Those of the variables that are wrong for the first step that fails, or else for the goal."""
    task, space = projection.task, projection.task.space
    space.check_state(facts)
    state: Ints = facts
    heeded, wrong, fewest, ways, targets = Flags(space.variables, 0), Ints(), Ints(), Ints(), Ints()
    for variable in variables:
        heeded.at(variable)
        heeded[variable] = 1
    _trace(projection, cython.address(ways), cython.address(targets))
    at = index_of(projection, state.data())
    while ways[at] >= 0:
        label: i32 = projection.labels[ways[at]]
        best: i32 = -1
        for operator in row(projection.operators, label):
            if task.coarse[operator] == projection.label_cost[label]:
                pre = row(space.operators.pre, operator)
                _lacking(space, state.data(), pre, heeded.data(), cython.address(wrong))
                if best < 0 or wrong.size() < fewest.size():
                    best, fewest = operator, wrong
        if not fewest.empty():
            return fewest
        space.advance(space.operators, best, state.data())
        at = targets[at]
    _lacking(space, state.data(), view(space.goal), heeded.data(), cython.address(wrong))
    return wrong


@cython.cfunc
def _trace(
    projection: Projection, ways: cython.pointer[Ints], targets: cython.pointer[Ints]
) -> cython.void:
    """Breadth first from the goals, so that free steps make no cycle."""
    projection.measure(projection.task.coarse.data())
    fill(ways[0], projection.size, -1)
    fill(targets[0], projection.size, -1)
    queue, distance = projection.goals, projection.distance.data()
    for goal in queue:
        targets[0][goal] = goal
    done: cython.size_t = 0
    while done < queue.size():
        state: i32 = queue[done]
        done += 1
        for at in range(projection.start[state], projection.start[state + 1]):
            source: i32 = projection.sources[at]
            cost: i64 = projection.label_cost[projection.labels[at]]
            if distance[state] + cost == distance[source] and targets[0][source] < 0:
                ways[0][source], targets[0][source] = at, state
                queue.push_back(source)
    projection.task.space.work += projection.transitions


@cython.cfunc
def _lacking(
    space: StateSpace,
    state: cython.p_int,
    facts: Span,
    heeded: cython.p_char,
    wrong: cython.pointer[Ints],
) -> cython.void:
    wrong.clear()
    for fact in facts:
        if heeded[space.variable_of[fact]] and not holds(space, state, fact):
            wrong.push_back(space.variable_of[fact])
    space.work += 4 + facts.size()
