"""From the engines' actions to a plan with named steps and macros."""

from functools import cache

from planner.mph.actions import Action
from planner.plans.definitions import numbered
from planner.plans.macro_plan import Macro, MacroPlan, Step, as_one
from planner.plans.plan import Plan
from translate.model.way_back import WayBack
from translate.sas.task import SASTask
from translate.support.checkpoint import checkpoint


class CallAction(Action):
    """A ground macro that is a call of a definition."""

    __slots__ = ("call",)

    def __init__(self, action: Action, call: Macro) -> None:
        super().__init__(action.pre, action.after, action.scope, action.cost, action.length)
        self.parts, self.call = action.parts, call


def step_of(task: SASTask, operator: int) -> Step:
    name, *args = task.operator_name(operator).split()
    return Step(name, tuple(args))


def name_plan(task: SASTask, actions: list[Action], engine: str, calls: bool = True) -> Plan:
    """Without `calls` it has no parameters. Its cost is left for its check to find."""
    step = cache(lambda operator: step_of(task, operator))
    named: dict[Action, Step | Macro] = {}
    stack = list(actions)
    while stack:
        checkpoint()
        action = stack.pop()
        if action in named:
            continue
        if calls and isinstance(action, CallAction):
            named[action] = action.call
        elif not action.parts:
            named[action] = step(action.operator)
        elif missing := [part for part in action.parts if part not in named]:
            stack += [action, *missing]
        else:
            named[action] = Macro("", [named[part] for part in action.parts])
    parts, macros = numbered([named[action] for action in actions])
    return Plan(parts, macros, None, task.operators.all_cost(task.cost_scale), engine)


def restored(plan: Plan, way_back: WayBack) -> Plan:
    """A plan of a compiled task, as one of the task that was read."""
    if way_back.restorers:
        # Each improvement is spelt out, as a step to be restored may span several macros.
        improvements = [
            [(step.name, *step.args) for step in MacroPlan([part])] for part in plan.body.parts
        ]
        parts = [
            as_one([Step(words[0], words[1:]) for words in steps])
            for steps in way_back.plan(improvements)
            if steps
        ]
        plan = Plan(*numbered(parts), None, plan.unit_cost, plan.engine)
    if way_back.offset:
        plan.unit_cost = False
    return plan
