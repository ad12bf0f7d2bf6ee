"""Makes a plan cheaper, within a budget of work."""

from collections.abc import Iterator
from itertools import groupby

from planner.mph.actions import Action, State, combine
from planner.mph.bits import members
from planner.mph.instance import Instance
from planner.mph.states import improvement
from planner.shortening.shortcuts import eliminate, reroute

MAX_STEPS = 20_000  # longer stretches are not opened
FIRST_NEIGHBOURHOOD = 300_000  # ticks


def cost(actions: list[Action]) -> tuple[int, int]:
    """What plans are compared by."""
    return sum(action.cost for action in actions), sum(action.length for action in actions)


def shorten(instance: Instance, plan: list[Action], budget: int) -> Iterator[list[Action]]:
    """Ever cheaper plans, so that the caller has one whenever it is interrupted."""
    end = instance.space.work + budget
    if cost(plan)[1] <= MAX_STEPS:
        for operators in _cheaper(instance, instance.init, plan, instance.task.goal, end):
            yield by_improvement(instance, instance.follow(instance.init, operators))
        return
    # Long macros stay as they are. What lies between must still lead to the same state.
    runs = [list(run) for _, run in groupby(plan, key=lambda action: action.length > MAX_STEPS)]
    state = instance.init
    for index, run in enumerate(runs):
        after = combine(*run).result(state)
        if cost(run)[1] <= MAX_STEPS:
            target = instance.task.goal if run is runs[-1] else members(after)
            for operators in _cheaper(instance, state, run, target, end):
                runs[index] = instance.follow(state, operators)
                yield by_improvement(instance, [action for part in runs for action in part])
        state = after


def by_improvement(instance: Instance, actions: list[Action]) -> list[Action]:
    """The same plan with one macro for each improvement, cut off where it reaches the goal."""
    plan, start = [], 0
    last = state = instance.init
    for end, action in enumerate(actions, 1):
        state = action.result(state)
        if improvement(instance, state, last):
            plan.append(combine(*actions[start:end]))
            last, start = state, end
    return plan


def _cheaper(
    instance: Instance, state: State, actions: list[Action], target: list[int], end: int
) -> Iterator[list[int]]:
    space, table = instance.space, instance.task.operators
    start = instance.facts(state)
    operators = [operator for action in actions for operator in action.operators()]
    best = cost(actions)
    size, method = FIRST_NEIGHBOURHOOD, eliminate
    while operators and (left := end - space.work) > 0:
        before = space.work
        found = method(
            space, start, operators, target, left if method is eliminate else min(size, left)
        )
        price = (sum(map(table.cost, found)), len(found))
        improved = price < best
        if improved:
            operators, best = found, price
            space.work += 1000 * len(operators)
            yield operators
        if method is eliminate:
            method = reroute
        elif improved:
            method = eliminate
        elif space.work - before < size:
            return  # It saw every state, so the plan is optimal.
        else:
            size *= 3
