"""Repairs a timed plan, from a state in which nothing is running. The new plan starts at time 0.

It works on the task in which each durative action is one step, and schedules the result.
"""

from collections.abc import Iterator
from contextlib import suppress

from planner.acting.needs import Needs
from planner.acting.tails import MAX_WALKED
from planner.engines.temporal.plans import Drafts
from planner.plans.macro_plan import Step
from planner.plans.plan import Plan
from planner.plans.timed import TimedMacro
from planner.run.mending import Mender
from translate.compilations.compression import Compressed, compressed
from translate.model.expressions import Number
from translate.model.task import Appointment, LiftedTask

TRIED = 10  # tails, those that expect a state most like this one


def timed_repairs(task: LiftedTask, old: Plan, epsilon: Number) -> Iterator[Plan]:
    """Drafts, which are yet to be checked: tails with their old times, and then a mended plan."""
    if old.length > MAX_WALKED:
        return
    drafts, form = Drafts(task, epsilon), compressed(task, epsilon)
    steps = sorted(old, key=lambda step: step.time or 0)
    moves = _as_moves(form, steps)
    distances = Needs(form.task, moves).distances(set(task.init))
    positions = sorted(range(len(distances)), key=lambda at: (distances[at], -at))[:TRIED]
    for position in positions:
        yield _from_time_zero(drafts, steps[position:])
    mended = Mender(form.task._replace(rules=()), moves[positions[0] :]).mended()
    if mended is not None:
        yield from drafts.scheduled(form, [(step.name, *step.args) for step in mended])


def _as_moves(form: Compressed, steps: list[Step]) -> list[Step]:
    names: dict[str, str] = {}
    for name, move in form.moves.items():
        if not isinstance(move.source, Appointment):
            names.setdefault(move.source.name, name)
    return [Step(names.get(step.name, step.name), step.args) for step in steps]


def _from_time_zero(drafts: Drafts, steps: list[Step]) -> Plan:
    start = min([step.time or 0 for step in steps], default=0)
    moved = [step.at((step.time or 0) - start, step.duration) for step in steps]
    if all(step.name in drafts.sources for step in steps):
        with suppress(ValueError):  # A step has the wrong number of arguments.
            return drafts.with_macros(moved)
    return Plan.timed(TimedMacro("plan", [(step.time or 0, step) for step in moved]), ())
