"""Mends a plan that misses the goal only in a free variable, such as whose turn it is.

That is a matter of parity, and a short way round near the end changes it.
"""

from planner.engines.search.breadth_first import BreadthFirstSearch
from planner.mph.actions import Action, combine
from planner.mph.instance import Instance
from planner.mph.states import wrong
from planner.run.progress import SLICE, Work

TAKEN_BACK = 6  # steps; one of the last few can be done in two, where adding a cycle takes more
MAX_SLICES = 50


def with_detour(instance: Instance, plan: Action) -> Work[Action]:
    """The plan as it is, if it needs none or there is none."""
    if not wrong(instance, plan.result(instance.init)):
        return plan
    parts, left = [plan], TAKEN_BACK
    while parts and left:
        last = parts.pop()
        parts += last.parts
        left -= not last.parts
    state = combine(*parts).result(instance.init) if parts else instance.init
    search = BreadthFirstSearch(instance.space, instance.facts(state))
    for _ in range(MAX_SLICES):
        if path := search.run(SLICE):
            return combine(*parts, *instance.follow(state, path))
        if search.exhausted:
            break
        yield None
    return plan
