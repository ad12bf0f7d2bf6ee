"""From the engines' actions to a plan with named steps and macros."""

from functools import cache

from planner.mph.actions import Action
from planner.plans.definitions import numbered
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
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
    if task.pieces:
        return _from_pieces(task, actions, engine)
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


def _from_pieces(task: SASTask, actions: list[Action], engine: str) -> Plan:
    """Each improvement is spelt out, as its macros may begin or end inside a split action."""
    improvements: list[Step | Macro] = []
    objects: dict[str, str] = {}
    unit_cost = True
    for action in actions:
        steps = []
        for operator in action.operators():
            checkpoint()
            step = step_of(task, operator)
            if piece := task.pieces.get(step.name):
                objects.update(zip(piece.parameters, step.args, strict=True))
                if not piece.step:
                    continue
                step = Step(piece.step[0], tuple(objects[name] for name in piece.step[1:]))
            unit_cost &= task.operators.cost(operator) == task.cost_scale
            steps.append(step)
        improvements += [Macro("", steps)] if len(steps) > 1 else steps
    return Plan(*numbered(improvements), None, unit_cost, engine)
