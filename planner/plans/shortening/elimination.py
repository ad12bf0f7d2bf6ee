"""Action elimination (Nakhost and Müller, 2010).

It takes the start state, the operators, the facts that must hold at the end and a budget in ticks,
and returns operators that are valid for the same.
"""

import cython
from cython.cimports.planner.kernels.space import StateSpace, holds, satisfied
from cython.cimports.translate.tables.rows import Ints, contains, copy, i32, i64, row, view

from translate.compilations.whole_costs import MAX_COST
from translate.support.checkpoint import checkpoint

MAX_SUBSTITUTES = cython.declare(i32, 400)  # a step's fact with more achievers is passed over


def eliminate(
    space: StateSpace, start: list[int], operators: list[int], facts: list[int], budget: i64
) -> list[int]:
    """Drop each operator in turn, and with it those that then fail; keep that if the goal is
    still reached. A second try replaces failing operators by others with the same effect."""
    check_stretch(space, start, operators, facts)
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


def check_stretch(
    space: StateSpace, start: list[int], operators: list[int], facts: list[int]
) -> None:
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
