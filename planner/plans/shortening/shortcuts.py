"""Two ways to make a sequence of operators cheaper (Nakhost and Müller, 2010).

Both take the start state, the operators, the facts that must hold at the end and a budget in
ticks, and return operators that are valid for the same.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.space import StateSpace, holds, satisfied
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    contains,
    copy,
    count,
    end_row,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from translate.compilations.whole_costs import MAX_COST
from translate.support.checkpoint import checkpoint

MAX_SUBSTITUTES = cython.declare(i32, 400)  # a step's fact with more achievers is passed over


def eliminate(
    space: StateSpace, start: list[int], operators: list[int], facts: list[int], budget: i64
) -> list[int]:
    """Drop each operator in turn, and with it those that then fail; keep that if the goal is
    still reached. A second try replaces failing operators by others with the same effect."""
    _check(space, start, operators, facts)
    before: Ints = start
    plan: Ints = operators
    goal: Ints = facts
    state, rest = Ints(), Ints()
    table = space.operators
    end = space.work + budget
    at: cython.size_t = 0
    while at < plan.size() and space.work < end:
        checkpoint()
        improved = False
        for substitute in range(2):
            copy(state, view(before))
            rest.clear()
            saved = table.costs[plan[at]]
            failed = False
            for i in range(at + 1, plan.size()):
                operator = plan[i]
                if not satisfied(space, state.data(), row(table.pre, operator)):
                    failed = True
                    saved += table.costs[operator]
                    operator = _substitute(space, state.data(), operator) if substitute else -1
                    if operator < 0:
                        continue
                    saved -= table.costs[operator]
                space.advance(table, operator, state.data())
                rest.push_back(operator)
            space.work += 2 * (plan.size() - at) + state.size() // 4
            improved = saved >= 0 and satisfied(space, state.data(), view(goal))
            if improved or not failed:
                break
        if improved:
            plan.resize(at)
            for operator in rest:
                plan.push_back(operator)
        else:
            space.advance(table, plan[at], before.data())
            at += 1
    return plan


def _check(space: StateSpace, start: list[int], operators: list[int], facts: list[int]) -> None:
    if not set(facts).issubset(space.result(start, operators)):
        raise ValueError("the operators do not reach the facts")
    if len(operators) * MAX_COST >= 2**63:
        raise ValueError("there are too many operators to add up their costs")


@cython.cfunc
@cython.exceptval(check=False)
def _substitute(space: StateSpace, state: cython.p_int, operator: i32) -> i32:
    """The applicable operator that brings about the most of this one's missing effects."""
    table = space.operators
    effects = row(table.effects, operator)
    rarest: i32 = -1
    for fact in effects:
        if not holds(space, state, fact) and (
            rarest < 0 or row(space.achievers, fact).size() < row(space.achievers, rarest).size()
        ):
            rarest = fact
    if rarest < 0 or row(space.achievers, rarest).size() > MAX_SUBSTITUTES:
        return -1
    best: i32 = -1
    best_score: i32 = 0
    space.work += 2 * row(space.achievers, rarest).size()
    for effect in row(space.achievers, rarest):
        other = space.owner[effect]
        if satisfied(space, state, row(table.pre, other)):
            score: i32 = 0
            for fact in row(table.effects, other):
                score += contains(effects, fact)
            if score > best_score or (
                score == best_score and table.costs[other] < table.costs[best]
            ):
                best, best_score = other, score
    return best


def reroute(
    space: StateSpace, start: list[int], operators: list[int], facts: list[int], budget: i64
) -> list[int]:
    """Expand the states around the plan breadth-first, then take the cheapest path among them."""
    _check(space, start, operators, facts)
    state: Ints = start
    goal: Ints = facts
    states, edges = TupleTable(), Rows()  # a row has operator and target in turn
    packed, successor, applicable = Ints(), Ints(), Ints()
    end = space.work + budget
    space.pack(state.data(), cython.address(packed))
    states.intern(view(packed))
    for step in operators:
        space.advance(space.operators, step, state.data())
        space.pack(state.data(), cython.address(packed))
        states.intern(view(packed))
    on_plan = count(states.rows)
    is_goal = Ints(on_plan, 0)
    is_goal[states.find(view(packed))] = 1
    while count(edges) < count(states.rows) and space.work < end:
        if not count(edges) & 0x3F:
            checkpoint()
        space.unpack(row(states.rows, count(edges)), cython.address(state))
        is_goal[count(edges)] = satisfied(space, state.data(), view(goal))
        space.applicable(state.data(), cython.address(applicable))
        for operator in applicable:
            copy(successor, view(state))
            space.advance(space.operators, operator, successor.data())
            space.pack(successor.data(), cython.address(packed))
            edges.items.push_back(operator)
            edges.items.push_back(states.intern(view(packed)))
        is_goal.resize(count(states.rows), 0)
        end_row(edges)
    if count(edges) < on_plan:
        return operators
    return _cheapest_path(space, edges, cython.address(is_goal))


@cython.cfunc
def _cheapest_path(space: StateSpace, edges: Rows, is_goal: cython.pointer[Ints]) -> list[int]:
    """Dijkstra's algorithm from state 0. A step weighs a little, so ties go to the shorter path."""
    distance = vector[cython.double](is_goal.size(), 1e300)
    parent, via = Ints(is_goal.size(), -1), Ints(is_goal.size(), -1)
    heap = vector[pair[cython.double, i32]]()
    heap.push_back(pair[cython.double, i32](0.0, 0))
    distance[0] = 0
    while True:
        if heap.empty():
            raise ValueError("the operators are not applicable in turn")
        pop_heap(heap.begin(), heap.end())
        cost, node = -heap.back().first, heap.back().second
        heap.pop_back()
        if is_goal[0][node]:
            break
        if cost > distance[node]:
            continue
        out = row(edges, node)
        for i in range(out.size() // 2):
            operator, target = out[2 * i], out[2 * i + 1]
            total = cost + space.operators.costs[operator] + 1e-5
            if total < distance[target] and target < count(edges):
                distance[target], parent[target], via[target] = total, node, operator
                heap.push_back(pair[cython.double, i32](-total, target))
                push_heap(heap.begin(), heap.end())
    path = []
    while parent[node] >= 0:
        path.append(via[node])
        node = parent[node]
    path.reverse()
    return path
