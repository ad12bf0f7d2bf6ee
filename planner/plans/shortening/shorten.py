"""Makes a plan cheaper, within a budget of work."""

from collections.abc import Iterator
from itertools import groupby

from planner.mph.actions import Action, combine
from planner.mph.instance import Instance
from planner.mph.solution import by_improvement
from planner.plans.shortening.inside import shorten_inside
from planner.plans.shortening.stretch import cheaper, cost
from translate.support.bits import members

MAX_STEPS = 20_000  # longer stretches are not opened


def shorten(instance: Instance, plan: list[Action], budget: int) -> Iterator[list[Action]]:
    """Ever cheaper plans, so that the caller has one whenever it is interrupted."""
    end = instance.space.work + budget
    if cost(plan)[1] <= MAX_STEPS:
        for operators in cheaper(instance, instance.init, plan, instance.task.goal, end):
            yield by_improvement(instance, instance.follow(instance.init, operators))
        return
    while shorter := shorten_inside(instance, plan, end - budget // 3):
        yield (plan := shorter)
    # What lies between long macros must still lead to the same state.
    runs = [list(run) for _, run in groupby(plan, key=lambda action: action.length > MAX_STEPS)]
    state = instance.init
    for index, run in enumerate(runs):
        after = combine(*run).result(state)
        if cost(run)[1] <= MAX_STEPS:
            target = instance.task.goal if run is runs[-1] else members(after)
            for operators in cheaper(instance, state, run, target, end):
                runs[index] = instance.follow(state, operators)
                yield by_improvement(instance, [action for part in runs for action in part])
        state = after
