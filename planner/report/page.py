"""One self-contained page about a run: a template, and the data that its script draws on demand."""

import json
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from importlib.resources import files
from itertools import zip_longest
from typing import Any

from planner.plans.macro_plan import Macro, Step, arguments_of
from planner.plans.plan import Plan
from planner.plans.validation.execution import Execution, InvalidPlan, TooHardToCheck, World
from planner.plans.writer import decimal
from planner.report import numeric
from planner.result import Result
from planner.run.findings import Candidate
from planner.run.record import Record
from translate.support.checkpoint import checkpoint
from translate.support.files import Path, replacing

MAX_LITERALS = 300_000  # in all preconditions and effects, as 1,000 discs have millions
MAX_OTHERS = 10_000  # listed plans


def write_report(record: Record, result: Result, path: Path) -> None:
    # With "<" escaped, no name can close the script element that holds the data.
    data = json.dumps(_data(record, result), separators=(",", ":")).replace("<", "\\u003c")
    template = files(__package__).joinpath("template.html").read_text(encoding="utf-8")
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
        "history": [[seconds, decimal(cost)] for seconds, cost in result.history],
        "variables": [[x.name, len(x.values)] for x in task.variables] if task else [],
        "facts": list(map(task.show, range(task.first[-1]))) if task else [],
        "init": task.init if task else [],
        "goal": task.goal if task else [],
    }
    data["others"] = [_difference(record.listed[0], x) for x in record.listed[1:MAX_OTHERS]]
    if result.plan is None or not record.best:
        return data
    plan = result.plan.compact
    data["length"], data["cost"] = str(plan.length), decimal(result.plan.cost or 0)
    gains: list[list[str]] = []
    examples: dict[Macro, dict[str, Any]] = {}
    with suppress(InvalidPlan, TooHardToCheck):  # A name may stand for several actions.
        if record.lifted and record.lifted.is_numeric:
            numeric.follow(plan, record.lifted, gains, examples)
        else:
            _follow(plan, record.best.form.world(), gains, examples)
    gains += [[]] * (len(plan.body.parts) - len(gains))
    return data | _tree(plan, examples) | {"improvements": gains}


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


def _follow(
    plan: Plan, world: World, gains: list[list[str]], examples: dict[Macro, dict[str, Any]]
) -> None:
    """The goals that each improvement gains; and for each definition, the outermost first, the
    precondition and effect of one call, with its arguments."""
    execution, room = Execution(plan, world, thorough=True), MAX_LITERALS
    queue = [(plan.body, world.init)]
    for macro, state in queue:
        for part in macro.parts if room > 0 else ():
            checkpoint()
            effect = execution.effect(part, state)
            after = effect.applied(state)
            if macro is plan.body:
                gains.append(world.goals_gained(state, after))
            if isinstance(part, Macro) and part.definition not in examples:
                examples[part.definition] = {}
                queue.append((part, state))
                if effect.read >= 0 and room > 0:
                    pre = world.literals(effect.read, state)
                    post = world.literals(effect.written & (state ^ after), after)
                    examples[part.definition] = {
                        "example": part.arguments,
                        "pre": pre,
                        "post": post,
                    }
                    room -= len(pre) + len(post)
            state = after


def _tree(plan: Plan, examples: dict[Macro, dict[str, Any]]) -> dict[str, Any]:
    """A part is a step's words, or a definition's index and the arguments."""
    numbers = {macro: index for index, macro in enumerate(plan.macros)}

    def listed(parts: Iterable[Step | Macro]) -> list[list[Any]]:
        return [
            [numbers[x.definition] if isinstance(x, Macro) else x.name, *arguments_of(x)]
            for x in parts
        ]

    loops: dict[Step | Macro, tuple[Step | Macro, int]] = {}

    def loop(macro: Macro) -> dict[str, Any]:
        """If it only repeats one part: that, and how often."""
        found = [loops.get(part, (part, 1)) for part in macro.parts]
        if macro.parameters or len(found) < 2 or len({part for part, _ in found}) > 1:
            return {}
        loops[macro] = found[0][0], sum(times for _, times in found)
        return {"repeats": listed(found[0][:1])[0], "times": str(loops[macro][1])}

    macros = [
        {
            "name": macro.name,
            "length": str(macro.length),
            "parameters": macro.parameters,
            "parts": listed(macro.parts),
            **loop(macro),
            **examples.get(macro, {}),
        }
        for macro in plan.macros
    ]
    return {"macros": macros, "plan": listed(plan.body.parts)}
