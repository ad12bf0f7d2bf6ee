"""Makes one stretch of steps cheaper, by the three kinds of shortcut in turn."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from planner.mph.actions import Action, State
from planner.mph.instance import Instance
from planner.plans.shortening.reinsertion import Reinsertion
from planner.plans.shortening.shortcuts import eliminate, reroute

FIRST_NEIGHBOURHOOD = 300_000  # ticks
_REINSERTIONS: WeakKeyDictionary[Instance, Reinsertion] = WeakKeyDictionary()  # They keep routes.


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
    if instance not in _REINSERTIONS:
        _REINSERTIONS[instance] = Reinsertion(space)
    methods, size, turn = (eliminate, _REINSERTIONS[instance], reroute), FIRST_NEIGHBOURHOOD, 0
    while operators and (left := end - space.work) > 0:
        before, method = space.work, methods[turn]
        found = method(
            space, start, operators, target, min(size, left) if method is reroute else left
        )
        price = (sum(map(table.cost, found)), len(found))
        improved = price < best
        if improved:
            operators, best = found, price
            space.work += 1000 * len(operators)
            yield operators
        if method is not reroute:
            turn += 1
        elif improved:
            turn = 0
        elif space.work - before < size:
            return  # It saw every state, so the plan is optimal.
        else:
            size *= 3
