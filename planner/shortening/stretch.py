"""Makes one stretch of steps cheaper, by the two kinds of shortcut in turn."""

from collections.abc import Iterator

from planner.mph.actions import Action, State
from planner.mph.instance import Instance
from planner.shortening.shortcuts import eliminate, reroute

FIRST_NEIGHBOURHOOD = 300_000  # ticks


def cost(actions: list[Action]) -> tuple[int, int]:
    """What plans are compared by."""
    return sum(action.cost for action in actions), sum(action.length for action in actions)


def cheaper(
    instance: Instance, state: State, actions: list[Action], target: list[int], end: int
) -> Iterator[list[int]]:
    """Ever cheaper operators that reach the target, until the space's work is at `end`."""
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
