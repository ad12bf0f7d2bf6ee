"""A result as POPF prints it, for the robot frameworks that read that.

PlanSys2 takes every line after `Solution Found` that is no comment for a step. ROSPlan takes those
after `; Time`. Both need a duration for each step, and neither looks at the exit code.
"""

from collections.abc import Iterator
from fractions import Fraction

from planner.cli.brief import without_plan
from planner.plans.plan import Plan
from planner.plans.writer import decimal, timed_line
from planner.result import Result
from translate.model.expressions import Number


def lines(result: Result, seconds: float, epsilon: Number, max_steps: int) -> Iterator[str]:
    plan = result.plan
    if plan is None:
        yield from (f";; {line}" for line in without_plan(result, seconds))
    elif plan.length > max_steps:
        yield f";; The plan is longer than --max-steps {max_steps}, so its steps are not printed."
    else:
        yield ";;;; Solution Found"
        yield f"; Engine: {result.engine}"
        yield f"; States evaluated: {result.statistics.evaluated}"
        yield f"; Cost: {decimal(plan.cost or 0)}"
        yield f"; Time {seconds:.2f}"
        yield from _steps(plan, epsilon)


def _steps(plan: Plan, epsilon: Number) -> Iterator[str]:
    """A plain action is said to end before the next may begin."""
    instant = Fraction(epsilon, 2)
    for index, step in enumerate(plan):
        time = index * epsilon if step.time is None else step.time
        yield timed_line(step.at(time, instant if step.duration is None else step.duration))
