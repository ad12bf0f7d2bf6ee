"""One self-contained page about a run: a template, and the data that its script draws on demand."""

import json
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

from planner.mph.actions import Action, macros_in
from planner.mph.bits import members
from planner.mph.instance import Instance
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
from planner.plans.writer import decimal
from planner.result import Result
from planner.run import Run
from translate.support.checkpoint import checkpoint
from translate.support.files import Path, replacing


def write_report(run: Run, result: Result, path: Path) -> None:
    # With "<" escaped, no name can close the script element that holds the data.
    data = json.dumps(_data(run, result), separators=(",", ":")).replace("<", "\\u003c")
    template = files(__package__).joinpath("template.html").read_text(encoding="utf-8")
    with replacing(path) as file:
        file.write(template.replace("__DATA__", data).encode())


def _data(run: Run, result: Result) -> dict[str, Any]:
    """Lengths are strings, as JavaScript's numbers stop being exact at 2**53."""
    variables = run.task.variables if run.task else []
    data: dict[str, Any] = {
        "name": run.lifted.name if run.lifted else "SAS+ task",
        "status": result.status,
        "engine": result.engine,
        "message": result.message,
        "statistics": result.statistics._asdict(),
        "variables": [[variable.name, variable.values] for variable in variables],
        "init": run.task.init if run.task else [],
        "goal": run.task.goal if run.task else [],
    }
    if result.plan is not None and run.instance and run.found:
        data |= _tree(result.plan, macros_in(run.found.plan))
        data["improvements"] = _gains(run.instance, run.found.plan)
        data["length"], data["cost"] = str(result.plan.length), decimal(result.plan.cost or 0)
    return data


def _tree(plan: Plan, actions: list[Action]) -> dict[str, Any]:
    """A part is a macro's index, or the complement of a step's."""
    macros = {macro: index for index, macro in enumerate(plan.macros)}
    steps: dict[Step, int] = {}

    def numbered(parts: Iterable[Step | Macro]) -> list[int]:
        checkpoint()
        return [
            macros[x] if isinstance(x, Macro) else ~steps.setdefault(x, len(steps)) for x in parts
        ]

    return {
        "macros": [
            [m.name, str(m.length), members(action.pre), members(action.post), numbered(m.parts)]
            for m, action in zip(plan.macros, actions, strict=True)
        ],
        "plan": numbered(plan.body.parts),
        "steps": [str(step) for step in steps],
    }


def _gains(instance: Instance, improvements: list[Action]) -> list[list[int]]:
    gains, state = [], instance.init
    for action in improvements:
        before, state = instance.goals_in(state), action.result(state)
        gains.append(members(instance.goals_in(state) & ~before))
    return gains
