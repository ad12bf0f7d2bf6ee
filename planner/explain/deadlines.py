"""Whether a timed task has no plan because of its deadlines, and because of which."""

from planner.explain.repair import HasPlan
from planner.plans.writer import decimal
from translate.model.expressions import show_atom
from translate.model.task import LiftedTask

MAX_TRIED = 6  # deadlines that are left out alone, the earliest first


def blamed_deadlines(task: LiftedTask, has_plan: HasPlan) -> str:
    """What it says is checked, as a hint is. It says nothing if no plan is found soon."""
    deadlines = task.deadlines()
    if not deadlines or not has_plan(task.without(deadlines)):
        return ""
    for deadline in sorted(deadlines, key=lambda each: each.time)[:MAX_TRIED]:
        if len(deadlines) == 1 or has_plan(task.without([deadline])):
            literal = f"(at {decimal(deadline.time)} (not {show_atom(deadline.target)}))"
            return f"There is a plan without the deadline {literal}."
    return "There is a plan without the deadlines."
