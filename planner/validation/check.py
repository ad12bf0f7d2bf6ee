"""Checks a plan against the PDDL."""

from collections import defaultdict

from planner.plans.macro_plan import MacroPlan, Step
from planner.validation.execution import InvalidPlan, TooHardToCheck, Unmet, execute
from planner.validation.pddl_world import PDDLWorld
from translate.lifted import LiftedTask, Number
from translate.support.checkpoint import checkpoint

MAX_TRIES = 2_000_000  # of a step in a state, where actions share a name


def check(task: LiftedTask, plan: MacroPlan) -> Number:
    """The plan's cost. Raises InvalidPlan or TooHardToCheck."""
    return _any_reading(task, plan) if task.has_namesakes() else execute(plan, PDDLWorld(task))


def _any_reading(task: LiftedTask, plan: MacroPlan) -> Number:
    """A step stands for any action of its name, and the cheapest reading that is a plan counts."""
    aliases: dict[str, list[str]] = defaultdict(list)
    actions = []
    for action in task.actions:
        # No name in a file holds a space.
        aliases[action.name].append(action.name + " " * len(aliases[action.name]))
        actions.append(action._replace(name=aliases[action.name][-1]))
    world = PDDLWorld(task._replace(actions=actions))
    costs: dict[int, Number] = {world.init: 0}
    tries = 0
    for number, step in enumerate(plan, 1):
        checkpoint()
        tries += len(costs) * len(aliases[step.name])
        if max(tries, plan.length) > MAX_TRIES:
            raise TooHardToCheck("the plan has too many readings, as actions share a name")
        after: dict[int, Number] = {}
        causes = []
        for state, cost in costs.items():
            for name in aliases[step.name] or [step.name]:
                try:
                    effect = world.effect(Step(name, step.args), state, None)
                except Unmet as unmet:
                    causes.append(str(unmet))
                    continue
                successor, total = state & ~effect.written | effect.result, cost + effect.cost
                after[successor] = min(total, after.get(successor, total))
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
