"""What an attempt can find: a plan, a proof, or that it has failed."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from planner.plans.plan import Plan
from planner.plans.validation.check import check
from planner.plans.validation.execution import World
from planner.plans.validation.pddl_world import PDDLWorld
from planner.result import Status
from translate.lifted import LiftedTask, Number


class Home:
    """The form of the task that a plan was found on. This one holds its plans as `Plan`s."""

    note = ""  # for the log, if the answer was found here
    adoptable = 100_000  # steps, up to which other subjects work on its plans unasked

    def __init__(self, lifted: LiftedTask | None) -> None:
        self._lifted = lifted

    @property
    def lifted(self) -> LiftedTask:
        assert self._lifted, "the input was a SAS file"
        return self._lifted

    def named(self, steps: Any, engine: str) -> Plan:
        return steps

    def check(self, plan: Plan) -> Number:
        """Its cost. Raises InvalidPlan."""
        return check(self.lifted, plan.compact)

    def world(self) -> World:
        """To follow a plan in, once it has been checked."""
        return PDDLWorld(self.lifted)

    def step_costs(self, steps: Any, plan: Plan) -> Iterator[Number]:
        actions = {(action.name, len(action.parameters)): action for action in self.lifted.actions}
        for name, args in plan:
            action = actions[name, len(args)]
            yield self.lifted.cost(action, dict(zip(action.parameters, args, strict=True)))


class Candidate(NamedTuple):
    """A plan, whoever found it. Only the attempts on its home read its `steps`."""

    home: Home
    steps: Any
    engine: str
    cost: Number
    length: int
    width: int | None = None  # the Hamming distance that `solve_mph` used
    doubtful: bool = False  # whether it may be exponentially longer than need be
    plan: Plan | None = None  # once it has been checked

    def checked(self) -> "Candidate":
        """Raises InvalidPlan. Where actions share a name, the plan may turn out cheaper."""
        if self.plan is not None:
            return self
        plan = self.home.named(self.steps, self.engine)
        cost = self.home.check(plan)
        plan.cost = int(cost) if cost.denominator == 1 else cost
        return self._replace(plan=plan, cost=plan.cost)


class Proof(NamedTuple):
    """It is true as it stands, and comes with the plan that it is about."""

    cost: Number | float = 0  # no plan costs less; infinite if there is none
    value: Number = 0  # no plan within the cost bound has a lower `Options.value`
    reason: str = ""  # why there is none
    best: Candidate | None = None  # no plan is better, but for a rounding of the costs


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
