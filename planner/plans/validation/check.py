"""Checks a plan against the PDDL."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property, partial

from planner.plans.macro_plan import MacroPlan, Step
from planner.plans.validation.execution import (
    Effect,
    InvalidPlan,
    TooHardToCheck,
    Unmet,
    World,
    execute,
    failure,
    failure_at,
    failure_of_goal,
    is_folded,
    reaching_the_goal,
)
from planner.plans.validation.pddl_world import PDDLWorld, with_aliases
from translate.compilations.action_costs import with_action_costs
from translate.model.expressions import Number
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled
from translate.support.checkpoint import checkpoint
from translate.support.errors import loading

MAX_TRIES = 2_000_000  # of a step in a state, where actions share a name
STEPS_PER_CHECKPOINT = 256
TOLERANCE = Fraction(1, 1000)  # of a duration, as with VAL's `-t 0.001`


class Validator:
    """For a task as it was read. Numbers that only the metric reads are checked as action costs,
    as macros with parameters can be summarised only over those."""

    def __init__(self, task: LiftedTask, tolerance: Number = TOLERANCE) -> None:
        self.task, self._tolerance = task, tolerance

    @cached_property
    def _compiled(self) -> Compiled:
        return with_action_costs(self.task)

    @property
    def priced(self) -> LiftedTask:
        """The task with those action costs."""
        return self._compiled.task

    def world(self) -> PDDLWorld:
        task = self._compiled.task
        if not task.is_numeric:
            return PDDLWorld(task)
        with loading():
            from planner.plans.validation.numeric_world import NumericWorld

        return NumericWorld(task)

    def cost(self, plan: MacroPlan) -> Number:
        """Raises InvalidPlan or TooHardToCheck."""
        if self.task.is_timed:
            with loading():
                from planner.plans.validation.serial import timed_cost

            return timed_cost(self.task, plan, self._tolerance, Validator)
        try:
            return self._compiled.way_back.cost(self._price(plan))
        except InvalidPlan as error:
            from planner.plans.validation.stepping import state_before

            error.replay = partial(state_before, self.task, plan, error.step)
            raise

    def _price(self, plan: MacroPlan) -> Number:
        task = self._compiled.task
        if task.has_namesakes():
            return _with_namesakes(task, plan)
        if not is_folded(plan):
            return _step_by_step(plan, self.world())
        if not task.is_numeric:
            return execute(plan, PDDLWorld(task))
        with loading():
            from planner.plans.validation.numeric_execution import execute_numeric

        return execute_numeric(task, plan)

    def step_costs(self, plan: MacroPlan) -> Iterator[Number]:
        """For a valid plan of a task that is classical, but for its metric."""
        task = self._compiled.task
        actions = {(action.name, len(action.parameters)): action for action in task.actions}
        for name, args in plan:
            action = actions[name, len(args)]
            yield task.cost(action, dict(zip(action.parameters, args, strict=True)))


def _step_by_step(plan: MacroPlan, world: PDDLWorld) -> Number:
    """Where macros save little. Time and memory then grow in step with the plan."""
    total: Number = 0
    for index, step in enumerate(plan):
        if not index % STEPS_PER_CHECKPOINT:
            checkpoint()
        try:
            total += world.take(step)
        except Unmet as unmet:
            raise failure_at(plan, index, unmet) from None
    with reaching_the_goal(plan):
        return world.final_cost(total, plan.length)


def _with_namesakes(task: LiftedTask, plan: MacroPlan) -> Number:
    """A step is tried as each action of its name."""
    renamed, aliases = with_aliases(task)
    world = PDDLWorld(renamed)

    def readings(step: Step, state: int) -> list[Effect]:
        effects, causes = [], []
        for name in aliases.get(step.name, [step.name]):
            try:
                effects.append(world.effect(Step(name, step.args), state, None))
            except Unmet as unmet:
                causes.append(unmet)
        if not effects:
            raise causes[0]
        return effects

    return cheapest_reading(plan, world, readings)


def cheapest_reading(
    plan: MacroPlan, world: World, readings: Callable[[Step, int], list[Effect]]
) -> Number:
    """A step stands for any action of its name. `readings` raises Unmet if none applies."""
    costs: dict[int, Number] = {world.init: 0}
    tries = 0
    for number, step in enumerate(plan, 1):
        checkpoint()
        tries += len(costs)
        if max(tries, plan.length) > MAX_TRIES:
            raise TooHardToCheck("the plan has too many readings, as actions share a name")
        after: dict[int, Number] = {}
        causes = []
        for state, cost in costs.items():
            try:
                for effect in readings(step, state):
                    successor, total = effect.applied(state), cost + effect.cost
                    after[successor] = min(total, after.get(successor, total))
            except Unmet as unmet:
                causes.append(unmet)
        if not after:
            raise failure(step, number, [], causes[0])
        costs = after
    causes = []
    for state in sorted(costs, key=costs.__getitem__):
        try:
            world.check_goal(state)
            return costs[state]
        except Unmet as unmet:
            causes.append(unmet)
    raise failure_of_goal(plan, causes[0])
