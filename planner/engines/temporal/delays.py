"""What is late in a plan that misses its deadlines. It is all that can be said without a proof."""

from typing import NamedTuple

from planner.engines.temporal.plans import Drafts
from planner.plans.macro_plan import Step
from planner.plans.validation.check import Validator
from planner.plans.validation.execution import InvalidPlan
from planner.plans.writer import rounded
from translate.compilations.compression import Compressed
from translate.model.expressions import Number, show_atom
from translate.model.task import Appointment, LiftedTask
from translate.model.way_back import Words


class Delay(NamedTuple):
    amount: Number
    text: str


def first_delay(
    task: LiftedTask, form: Compressed, moves: list[Words], epsilon: Number
) -> Delay | None:
    """None if the moves fail for another reason."""
    deadlines = task.deadlines()
    kept = [words for words in moves if form.moves[words[0]].source not in deadlines]
    drafts = Drafts(task.without(deadlines), epsilon).scheduled(form, kept)
    if not (deadlines and (plan := next(drafts, None))):
        return None
    try:
        Validator(task).cost(plan)
    except InvalidPlan as error:
        for deadline in deadlines:
            if error.step and show_atom(deadline.target) in error.unmet:
                return _delay(plan[error.step - 1], deadline)
    return None


def _delay(step: Step, deadline: Appointment) -> Delay:
    end = (step.time or 0) + (step.duration or 0)
    late = f"In the nearest plan that was found, {step} ends at {rounded(end)}"
    due = f"the deadline that {show_atom(deadline.target)} sets is {rounded(deadline.time)}"
    return Delay(end - deadline.time, f"{late}, and {due}.")
