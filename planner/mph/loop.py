"""The loop of `solve_mph`, for any way to find an improvement, as work that can be paused."""

from collections.abc import Callable
from typing import NamedTuple

from planner.mph.actions import Action, State, combine, macros_in
from planner.mph.instance import Instance
from planner.mph.states import distance, improvement
from planner.run.progress import Progress, Work
from translate.support.checkpoint import checkpoint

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


def improve_until_goal(instance: Instance, improve: Improver) -> Work[Solution]:
    Q: list[Action] = []
    s, width = instance.init, 0
    while (reached := instance.goals_in(s)) != instance.goal:
        checkpoint()
        yield Progress(nearer=True, goals=reached.bit_count())
        steps = yield from improve(s)
        if isinstance(steps, str):
            goals = f"{reached.bit_count()} of {instance.goal.bit_count()} goals"
            return Solution(Q, width, f"no improvement with {goals} reached: {steps}")
        label = combine(*steps)
        assert improvement(instance, label.result(s), s)
        width = max(width, reach(s, steps))
        s = label.result(s)
        Q.append(label)
    return Solution(Q, width)


def reach(s: State, steps: list[Action]) -> int:
    """How far the steps go from s, a macro counting as one step."""
    farthest, t = 0, s
    for step in steps:
        t = step.result(t)
        farthest = max(farthest, distance(s, t))
    return farthest
