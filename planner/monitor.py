"""Says where in its plan a robot stands. What it needs is imported on use, as in the simulator."""

from collections.abc import Iterable
from typing import NamedTuple

from planner.plans.macro_plan import AnyStep
from planner.plans.plan import Plan, as_plan
from planner.plans.validation.check import Validator
from planner.plans.validation.state import State
from translate.reading.inputs import PDDL, source_of


class Place(NamedTuple):
    """Steps are given by their indices. The plan's length stands for its end."""

    step: int | None  # from which the plan reaches the goal; None if there is no such step
    nearest: int  # that step, or else the one at which the plan expects a state most like this
    missing: tuple[str, ...] = ()  # what the plan lacks from there, as PDDL


class Monitor:
    """For a valid sequential plan. Raises InvalidPlan or InputError. One thread may use it at a
    time."""

    def __init__(self, domain: PDDL, problem: PDDL, plan: Plan | Iterable[AnyStep]) -> None:
        from planner.acting.tails import Tails
        from planner.plans.validation.stepping import Steppers
        from translate.reading.task import read_task

        task = read_task(source_of(domain, "domain"), source_of(problem, "problem"))
        steps = as_plan(plan)
        task.refuse_time("the monitor")
        Validator(task).cost(steps)
        self._steppers, self._tails = Steppers(task), Tails(task, steps)

    def locate(self, state: State) -> Place:
        stepper = self._steppers.fitting(state)
        if (step := self._tails.working(stepper, state)) is not None:
            return Place(step, step)
        nearest = self._tails.nearest(state)
        return Place(None, nearest, tuple(self._tails.missing(stepper, state, nearest)))
