"""`solve_mph` on a SAS+ task, where each label is a macro."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from planner.mph.actions import Action, State, combine, macros_in
from planner.mph.improvements import Goals, cut_into_improvements
from planner.mph.instance import Instance
from planner.mph.solve import solve_mph
from planner.mph.states import distance
from planner.run.progress import Work

# Gives the steps from a state to an improvement of it, or says why it found none.
Improver = Callable[[State], Work[list[Action] | str]]


class Solution(NamedTuple):
    """`Q` has one action for each improvement. If `failure` is not empty, the answer is "?", and
    Q leads to the state that could not be improved."""

    Q: list[Action]
    width: int  # the greatest Hamming distance of a step from the start of its improvement
    failure: str = ""

    @property
    def M(self) -> list[Action]:
        """The macros that Q uses, each after its parts."""
        return macros_in(self.Q)


def solve_instance(instance: Instance, find_steps: Improver) -> Work[Solution]:
    width = 0

    def improve(s: State) -> Work[tuple[Action, State] | str]:
        nonlocal width
        steps = yield from find_steps(s)
        if isinstance(steps, str):
            return steps
        width = max(width, reach(s, steps))
        label = combine(*steps)
        return label, label.result(s)

    Q, failure = yield from solve_mph(instance.init, instance.goal, instance.goals_in, improve)
    return Solution(Q, width, failure)


def reach(s: State, steps: list[Action]) -> int:
    """How far the steps go from s, a macro counting as one step."""
    farthest, t = 0, s
    for step in steps:
        t = step.result(t)
        farthest = max(farthest, distance(s, t))
    return farthest


def by_improvement(instance: Instance, plan: list[Action]) -> list[Action]:
    """The same plan with one macro for each improvement, cut off where it reaches the goal."""

    def trace() -> Iterator[tuple[Action, Goals]]:
        s = instance.init
        for action in plan:
            s = action.result(s)
            yield action, instance.goals_in(s)

    *improvements, _ = cut_into_improvements(instance.goals_in(instance.init), trace())
    return [combine(*steps) for steps in improvements]
