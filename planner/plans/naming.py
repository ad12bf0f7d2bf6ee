"""From the engines' actions to a plan with named steps and macros."""

from collections import Counter

from planner.mph.actions import Action, macros_in
from planner.plans.plan import Macro, Plan, Step
from translate.checkpoint import checkpoint
from translate.sas.task import SASTask


def name_plan(task: SASTask, actions: list[Action], engine: str) -> tuple[Plan, list[Action]]:
    """The plan, whose cost is left for its check to find, and the action behind each macro.

    A macro that is used just once, within another, is written out there and gets no name.
    """
    macros = macros_in(actions)
    uses = Counter(part for macro in macros for part in macro.parts)
    uses.update(actions * 2)
    named: dict[Action, Macro] = {}
    steps: dict[int, Step] = {}

    def parts(sequence: list[Action]) -> list[Step | Macro]:
        found: list[Step | Macro] = []
        stack = sequence[::-1]
        while stack:
            action = stack.pop()
            if action in named:
                found.append(named[action])
            elif action.parts:
                stack += reversed(action.parts)
            else:
                if action.operator not in steps:
                    name, *args = task.operator_name(action.operator).split()
                    steps[action.operator] = Step(name, tuple(args))
                found.append(steps[action.operator])
        return found

    for macro in macros:
        if uses[macro] > 1:
            checkpoint()
            named[macro] = Macro(f"m{len(named) + 1}", parts([macro]))
    unit_cost = task.operators.all_cost(task.cost_scale)
    return Plan(parts(actions), named.values(), None, unit_cost, engine), list(named)
