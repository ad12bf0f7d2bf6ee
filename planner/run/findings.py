"""What an attempt can find: a plan, a proof, or that it has failed."""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

from planner.plans.naming import restored
from planner.plans.plan import Plan
from planner.plans.validation.check import Validator
from planner.plans.validation.execution import World
from planner.plans.validation.score import PreferenceScore, Score
from planner.result import Status
from translate.model.expressions import Number, whole
from translate.model.way_back import WayBack


class TaskForm:
    """The form of the task that a plan was found on, with the way back to the task that was read.

    This class is for that task itself, whose plans are held as `Plan`s.
    """

    note = ""  # for the log, if the answer was found here
    adoptable = 100_000  # steps, up to which other forms work on its plans unasked

    def __init__(self, validator: Validator | None, way_back: WayBack) -> None:
        self._validator, self.way_back = validator, way_back

    @property
    def validator(self) -> Validator:
        assert self._validator, "the input was a SAS file"
        return self._validator

    def named(self, steps: Any, engine: str) -> Plan:
        """The steps as a plan of this form."""
        return steps

    def check(self, plan: Plan) -> Score:
        """Of a plan for the task that was read. Raises InvalidPlan."""
        return self.validator.score(plan.compact)

    def as_written(self, cost: Number) -> Number:
        """The value of the metric as the user wrote it."""
        return self._validator.task.as_written(cost) if self._validator else cost

    def parameter_names(self) -> dict[str, list[str]] | None:
        if self._validator is None:
            return None
        return {action.name: list(action.parameters) for action in self._validator.task.actions}

    def world(self) -> World:
        """To follow a plan in, once it has been checked."""
        return self.validator.world()

    def step_costs(self, steps: Any, plan: Plan) -> Iterator[Number]:
        return self.validator.step_costs(plan)


class Candidate(NamedTuple):
    """A plan, whoever found it. Only the attempts on its form read its `steps`."""

    form: TaskForm
    steps: Any
    engine: str
    cost: Number  # in the task that was read; under `maximize`, the negation of its metric
    length: int
    width: int | None = None  # the Hamming distance that `solve_mph` used
    maybe_overlong: bool = False  # whether it may be exponentially longer than need be
    plan: Plan | None = None  # once it has been checked
    preferences: tuple[PreferenceScore, ...] = ()  # then too

    def checked(self) -> "Candidate":
        """Raises InvalidPlan. Where actions share a name, the plan may turn out cheaper."""
        if self.plan is not None:
            return self
        plan = restored(self.form.named(self.steps, self.engine), self.form.way_back)
        plan.parameter_names = self.form.parameter_names()
        return self.checked_as(plan)

    def checked_as(self, plan: Plan) -> "Candidate":
        """With that plan for the task that was read. Raises InvalidPlan."""
        cost, preferences = self.form.check(plan)
        plan.cost = self.form.as_written(whole(cost))
        length = plan.length if self.form.way_back.hidden else self.length
        return self._replace(plan=plan, cost=whole(cost), length=length, preferences=preferences)


class Proof(NamedTuple):
    """It is true of the task that was read, and comes with the plan that it is about."""

    cost: Number | float = -inf  # no plan costs less; infinite if there is none
    value: Number | float = -inf  # no plan within the cost bound has a lower `Options.value`
    reason: str = ""  # why there is none
    best: Candidate | None = None  # no plan is better, but for a rounding of the costs
    endless: str = ""  # how a loop gains for ever, so that no plan is the best


class Listed(NamedTuple):
    """The next of the cheapest plans, checked; or None if all have been listed."""

    plan: Candidate | None


class Failure(NamedTuple):
    reason: str
    status: Status = Status.UNKNOWN  # or the limit that struck
    translating: bool = False  # whether that limit is the translator's


class GaveUp(Exception):
    """Ends an attempt from within. The argument is the `Failure`."""


OUT_OF_MEMORY = Failure("memory ran out", Status.OUT_OF_MEMORY)
OUT_OF_TIME = Failure("the time limit was reached", Status.TIMEOUT)
EXHAUSTED = Failure("no reachable state satisfies the goal")
