"""One self-contained page about a run: a template, and the data that its script draws on demand."""

import json
from collections import Counter
from contextlib import suppress
from importlib.resources import files
from itertools import zip_longest
from typing import Any

from planner.acting.order import predecessors
from planner.explain.meanings import Meanings
from planner.explain.trace import Trace
from planner.plans.macro_plan import Macro, Step, arguments_of
from planner.plans.outline import loops_in
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck, World
from planner.plans.validation.numeric_world import NumericWorld
from planner.plans.validation.pddl_world import PDDLWorld
from planner.plans.writer import decimal, stamp
from planner.report.course import course
from planner.report.gantt import gantt
from planner.result import Result
from planner.run.findings import Candidate
from planner.run.record import Record
from translate.support.files import Path, replacing

MAX_LITERALS = 300_000  # in all preconditions and effects, as 1,000 discs have millions
MAX_ORDERED = 500  # steps, whose partial order is drawn
MAX_OTHERS = 10_000  # listed plans


def write_report(record: Record, result: Result, path: Path) -> None:
    # With "<" escaped, no name can close the script element that holds the data.
    data = json.dumps(_data(record, result), separators=(",", ":")).replace("<", "\\u003c")
    parts = ("template.html", "page.js", "course.js", "gantt.js", "order.js")
    template, *scripts = (files(__package__).joinpath(name).read_text("utf-8") for name in parts)
    template = template.replace("__SCRIPT__", "\n".join(scripts))
    with replacing(path) as file:
        file.write(template.replace("__DATA__", data).encode())


def _data(record: Record, result: Result) -> dict[str, Any]:
    """Lengths are strings, as JavaScript's numbers stop being exact at 2**53."""
    task = record.task
    data: dict[str, Any] = {
        "name": record.lifted.name if record.lifted else "SAS+ task",
        "status": result.status,
        "engine": result.engine,
        "message": result.message,
        "statistics": result.statistics._asdict(),
        "explanation": result.explanation,
        "optimal": result.optimal,
        "maximises": result.maximises,
        "unbounded": result.unbounded,
        "preferences": [
            [name, count, "" if penalty is None else decimal(penalty), list(map(" ".join, objects))]
            for name, count, penalty, objects in result.preferences
        ],
        "history": [[seconds, decimal(cost)] for seconds, cost in result.history],
        "variables": [[x.name, len(x.values)] for x in task.variables] if task else [],
        "facts": list(map(task.show, range(task.first[-1]))) if task else [],
        "init": task.init if task else [],
        "goal": task.goal if task else [],
    }
    data["others"] = [_difference(record.listed[0], x) for x in record.listed[1:MAX_OTHERS]]
    if result.plan is None or not record.best:
        return data
    plan = result.plan.general()
    data["length"], data["cost"] = str(plan.length), decimal(result.plan.cost or 0)
    data["improvements"] = [[]] * len(plan.body.parts)
    if record.lifted and record.is_timed:
        data["gantt"] = gantt(plan, record.lifted, record.options.epsilon)
        return data | _definitions(plan, None)
    if record.validator and plan.length <= MAX_ORDERED:
        pairs = zip(plan, predecessors(record.validator.task, plan), strict=True)
        data["order"] = [[str(step), list(causes.items())] for step, causes in pairs]
    with suppress(InvalidPlan, TooHardToCheck):  # A name may stand for several actions.
        trace = Trace(_world(record), plan)
        data["improvements"] = trace.gains
        data["course"] = course(plan, trace, record.validator.task if record.validator else None)
    return data | _definitions(plan, Meanings(record.validator, plan) if record.validator else None)


def _difference(first: Candidate, other: Candidate) -> dict[str, Any]:
    """The steps that it has more and fewer of, and where it first departs."""
    ours, theirs = list(map(str, other.plan or ())), list(map(str, first.plan or ()))
    pairs = enumerate(zip_longest(ours, theirs), 1)
    return {
        "cost": decimal(other.cost),
        "more": list((Counter(ours) - Counter(theirs)).elements()),
        "fewer": list((Counter(theirs) - Counter(ours)).elements()),
        "from": next(number for number, (own, firsts) in pairs if own != firsts),
    }


def _definitions(plan: Plan, meanings: Meanings | None) -> dict[str, Any]:
    """A part is a step's words, or a definition's index and the arguments."""
    numbers = {macro: index for index, macro in enumerate(plan.macros)}
    loops, room = loops_in(plan), MAX_LITERALS

    def listed(part: Step | Macro) -> list[Any]:
        head = numbers[part.definition] if isinstance(part, Macro) else part.name
        return [head, *arguments_of(part)]

    entries: dict[Macro, dict[str, Any]] = {}
    for macro in reversed(plan.macros):  # The outermost are the first that a reader opens.
        entry = entries[macro] = {"name": macro.name, "length": str(macro.length)}
        entry |= {"parameters": macro.parameters, "parts": list(map(listed, macro.parts))}
        if macro.duration is not None:
            entry["duration"] = stamp(macro.duration)
        if loop := loops.get(macro):
            entry |= {"repeats": listed(loop.body), "times": str(loop.times)}
        if meanings and room > 0 and (meaning := meanings.of(macro)):
            entry |= meaning._asdict()
            room -= len(meaning.precondition) + len(meaning.effect)
    macros = [entries[macro] for macro in plan.macros]
    return {"macros": macros, "plan": list(map(listed, plan.body.parts))}


def _world(record: Record) -> World:
    """With all its numbers, unless the PDDL is not at hand or too slow to ask."""
    assert record.best
    world = record.best.form.world()
    if isinstance(world, PDDLWorld) and record.validator and record.validator.task.is_numeric:
        return NumericWorld(record.validator.task)
    return world
