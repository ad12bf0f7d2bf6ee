"""From the engines' actions to a plan with named steps and macros."""

from collections.abc import Iterable
from functools import cache

from planner.mph.actions import Action
from planner.plans.definitions import Replacements, definitions_in, numbered
from planner.plans.macro_plan import Macro, MacroPlan, Step, as_one, length_of
from planner.plans.plan import Plan
from translate.model.way_back import Preserves, WayBack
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
    if way_back.hidden:
        plan = _without(plan, way_back.hidden)
    if way_back.offset or way_back.preserves <= Preserves.SOLVABILITY:
        plan.unit_cost = False
    return plan


def _without(plan: Plan, hidden: frozenset[str]) -> Plan:
    """No macro is opened. One that is left with a single part gives way to it."""
    new = Replacements()

    def visible(parts: Iterable[Step | Macro]) -> list[Step | Macro]:
        shown = [part for part in parts if isinstance(part, Macro) or part.name not in hidden]
        return list(filter(length_of, new.made_in(shown)))

    for macro in definitions_in(plan.body.parts):
        parts = visible(macro.parts)
        new[macro] = (
            parts[0]
            if len(parts) == 1
            else Macro("", parts, macro.parameters).call(macro.parameters)
        )
    return Plan(*numbered(visible(plan.body.parts)), None, False, plan.engine)
