"""Makes one stretch of steps cheaper, by the three kinds of shortcut in turn."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from planner.mph.actions import Action, State
from planner.mph.instance import Instance
from planner.plans.shortening.elimination import eliminate
from planner.plans.shortening.neighbourhood import Neighbourhood
from planner.plans.shortening.reinsertion import Reinsertion

FIRST_NEIGHBOURHOOD = 300_000  # ticks
STEP_WORK = 1000  # ticks for each step of a plan that is handed out
_REINSERTIONS: WeakKeyDictionary[Instance, Reinsertion] = WeakKeyDictionary()  # They keep routes.


def cost(actions: list[Action]) -> tuple[int, int]:
    """What plans are compared by."""
    return sum(action.cost for action in actions), sum(action.length for action in actions)


def cheaper(
    instance: Instance, state: State, actions: list[Action], target: list[int], end: int
) -> Iterator[list[int]]:
    """Ever cheaper operators that reach the target, until the space's work is at `end`."""

    def price(operators: list[int]) -> tuple[int, int]:
        return sum(map(table.cost, operators)), len(operators)

    space, table = instance.space, instance.task.operators
    start = instance.facts(state)
    operators = [operator for action in actions for operator in action.operators()]
    best = cost(actions)
    if instance not in _REINSERTIONS:
        _REINSERTIONS[instance] = Reinsertion(space)
    size = FIRST_NEIGHBOURHOOD
    while operators and space.work < end:
        for method in (eliminate, _REINSERTIONS[instance]):
            if operators and space.work < end:
                found = method(space, start, operators, target, end - space.work)
                if price(found) < best:
                    operators, best = found, price(found)
                    space.work += STEP_WORK * len(operators)
                    yield operators
        if not operators:
            return
        # Half of the work is kept back, to go on from whatever the neighbourhood finds.
        largest = (end - space.work) // 2
        around = Neighbourhood(space, start, operators, target)
        while True:
            around.grow(min(size, largest))
            if price(found := around.cheapest()) < best:
                break
            if size >= largest or around.is_whole():
                return
            size *= 3
        operators, best = found, price(found)
        space.work += STEP_WORK * len(operators)
        yield operators
