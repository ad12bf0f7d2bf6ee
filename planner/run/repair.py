"""Gives a run a plan that is made from an old one, and says what has become of that one's steps."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from planner.acting.needs import Needs
from planner.acting.tails import MAX_WALKED, Tails
from planner.plans.definitions import numbered
from planner.plans.macro_plan import Macro, MacroPlan, Step, as_one, first_steps
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.plans.validation.stepping import Stepper
from planner.result import Result
from planner.run.findings import Candidate, TaskForm
from planner.run.mending import Mender
from planner.run.record import Record
from translate.model.task import LiftedTask
from translate.model.way_back import WayBack
from translate.support.errors import loading

ENGINE = "repair"
MAX_COMPARED = 200_000  # steps. Beyond that, a plan that is no tail counts as all new.


def repair(record: Record, original: LiftedTask, old: Plan) -> bool:
    """Returns whether the record has a plan now. Its task is the `original` but for its start."""
    assert record.validator
    task, record.doing = record.validator.task, "repairing"
    if task.is_timed:
        with loading():
            from planner.run.timed_repair import timed_repairs

        drafts = timed_repairs(task, old, record.options.epsilon)
    else:
        drafts = _repairs(task, original, old)
    form = TaskForm(record.validator, WayBack())
    for plan in drafts:
        plan.engine, plan.unit_cost = ENGINE, task.has_unit_costs()
        with suppress(InvalidPlan, TooHardToCheck):
            return record.offer(Candidate(form, plan, ENGINE, 0, plan.length).checked())
    return False


def _repairs(task: LiftedTask, original: LiftedTask, old: Plan) -> Iterator[Plan]:
    if old.makespan is not None or any(step.time is not None for step in old[:1]):
        old = Plan([Step(*step) for step in old[:MAX_WALKED]])
    stepper, tails = Stepper(task), Tails(original, old)
    if (position := tails.working(stepper, stepper.initial)) is not None:
        yield Plan(*numbered(tails.tail(position).body.parts))
    elif not tails.is_long:
        steps = Mender(task, old[tails.nearest(stepper.initial) :]).mended()
        if steps is not None:
            yield Plan(*numbered(_improvements(task, steps)))


def _improvements(task: LiftedTask, steps: list[Step]) -> list[Step | Macro]:
    """One ends with each step that is the last to bring a goal about."""
    needs, last = Needs(task, steps), {}
    for end, row in enumerate(needs.rows, 1):
        last.update({atom: end for atom in row.gives if atom in needs.goal})
    cuts = sorted({0, *last.values(), len(steps)})
    return [as_one(steps[first:end]) for first, end in pairwise(cuts)]


def with_changes(result: Result, old: Plan) -> Result:
    """A step that stands in both plans is kept, wherever it stands (Fox et al., ICAPS 2006). Of a
    step that the old plan repeats, the last ones are."""
    new = result.plan
    if new is None:
        return result
    if max(old.length, new.length) <= MAX_COMPARED:
        result.kept, result.added = _shared_and_others(list(new), old)
        result.dropped = _shared_and_others(list(old)[::-1], new)[1][::-1]
    elif new.engine == ENGINE and old.length > MAX_WALKED:  # It can only be a tail.
        result.kept, result.added = new, ()
        result.dropped = Plan(first_steps(old.body, old.length - new.length))
    else:
        result.kept, result.dropped, result.added = (), old, new
    return result


def _shared_and_others(steps: list[Step], plan: MacroPlan) -> tuple[Sequence[Step], Sequence[Step]]:
    left, shared, others = Counter(plan), list[Step](), list[Step]()
    for step in steps:
        (shared if left[step] > 0 else others).append(step)
        left[step] -= 1
    return tuple(shared), tuple(others)
