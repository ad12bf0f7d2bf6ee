"""Checks a plan against the PDDL."""

from collections import defaultdict
from collections.abc import Callable

from planner.plans.macro_plan import MacroPlan, Step
from planner.plans.validation.execution import (
    Effect,
    InvalidPlan,
    TooHardToCheck,
    Unmet,
    World,
    execute,
)
from planner.plans.validation.pddl_world import PDDLWorld
from translate.lifted import LiftedTask, Number
from translate.support.checkpoint import checkpoint
from translate.support.errors import loading

MAX_TRIES = 2_000_000  # of a step in a state, where actions share a name


def check(task: LiftedTask, plan: MacroPlan) -> Number:
    """The plan's cost. Raises InvalidPlan or TooHardToCheck."""
    if task.numbers:
        with loading():
            from planner.plans.validation.numeric_execution import execute_numeric

        return execute_numeric(task, plan)
    if not task.has_namesakes():
        return execute(plan, PDDLWorld(task))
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
