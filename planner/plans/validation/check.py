"""Checks a plan against the PDDL."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property

from planner.plans.macro_plan import MacroPlan, Step
from planner.plans.validation.execution import (
    Effect,
    InvalidPlan,
    TooHardToCheck,
    Unmet,
    World,
    execute,
    failure_at,
    is_folded,
    reaching_the_goal,
)
from planner.plans.validation.pddl_world import PDDLWorld
from translate.compilations.action_costs import with_action_costs
from translate.model.expressions import Number
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled
from translate.support.checkpoint import checkpoint
from translate.support.errors import loading

MAX_TRIES = 2_000_000  # of a step in a state, where actions share a name
STEPS_PER_CHECKPOINT = 256


class Validator:
    """For a task as it was read. Numbers that only the metric reads are checked as action costs,
    as macros with parameters can be summarised only over those."""

    def __init__(self, task: LiftedTask) -> None:
        self._as_read = task

    @cached_property
    def _compiled(self) -> Compiled:
        return with_action_costs(self._as_read)

    def world(self) -> PDDLWorld:
        task = self._compiled.task
        if not task.is_numeric:
            return PDDLWorld(task)
        with loading():
            from planner.plans.validation.numeric_world import NumericWorld

        return NumericWorld(task)

    def cost(self, plan: MacroPlan) -> Number:
        """Raises InvalidPlan or TooHardToCheck."""
        task, way_back = self._compiled
        if task.has_namesakes():
            price = _with_namesakes(task, plan)
        elif not is_folded(plan):
            price = _step_by_step(plan, self.world())
        elif task.is_numeric:
            with loading():
                from planner.plans.validation.numeric_execution import execute_numeric

            price = execute_numeric(task, plan)
        else:
            price = execute(plan, PDDLWorld(task))
        return way_back.cost(price)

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
    """Each action gets a name of its own, and a step is tried under all those of its name."""
    aliases: dict[str, list[str]] = defaultdict(list)
    actions = []
    for action in task.actions:
        # No name in a file holds a space.
        aliases[action.name].append(action.name + " " * len(aliases[action.name]))
        actions.append(action._replace(name=aliases[action.name][-1]))
    world = PDDLWorld(task._replace(actions=actions))

    def readings(step: Step, state: int) -> list[Effect]:
        effects, causes = [], []
        for name in aliases[step.name] or [step.name]:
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
                causes.append(str(unmet))
        if not after:
            raise InvalidPlan(f"step {number}, {step}: {causes[0]}", number)
        costs = after
    causes = []
    for state in sorted(costs, key=costs.__getitem__):
        try:
            world.check_goal(state)
            return costs[state]
        except Unmet as unmet:
            causes.append(str(unmet))
    raise InvalidPlan(f"after all {plan.length} step(s), {causes[0]}")
