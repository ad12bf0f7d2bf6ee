"""Whether a task has no plan because of its `:constraints`, and because of which."""

from planner.explain.repair import HasPlan
from translate.model.task import LiftedTask

MAX_TRIED = 8  # constraints that are left out alone


def blamed_constraints(task: LiftedTask, has_plan: HasPlan) -> str:
    """What it says is checked, as a hint is. It says nothing if no plan is found soon."""
    if not task.rules or not has_plan(task._replace(rules=())):
        return ""
    for index, rule in enumerate(task.rules[:MAX_TRIED]):
        others = [*task.rules[:index], *task.rules[index + 1 :]]
        if not others or has_plan(task._replace(rules=others)):
            return f"There is a plan without the constraint {rule.show({})}."
    return "There is a plan without the constraints."
