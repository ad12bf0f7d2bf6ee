"""From the engines' actions to a plan with named steps and macros."""

from collections.abc import Sequence
from functools import cache

from planner.mph.actions import Action, macros_in
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
from translate.sas.task import SASTask
from translate.support.checkpoint import checkpoint


def name_plan(task: SASTask, actions: list[Action], engine: str) -> Plan:
    """Its macros are in the order of `macros_in`. Its cost is left for its check to find."""
    named: dict[Action, Macro] = {}

    @cache
    def step(operator: int) -> Step:
        name, *args = task.operator_name(operator).split()
        return Step(name, tuple(args))

    def parts(sequence: Sequence[Action]) -> list[Step | Macro]:
        return [named[action] if action.parts else step(action.operator) for action in sequence]

    for macro in macros_in(actions):
        checkpoint()
        named[macro] = Macro(f"m{len(named) + 1}", parts(macro.parts))
    return Plan(
        parts(actions), named.values(), None, task.operators.all_cost(task.cost_scale), engine
    )
