"""One self-contained page about a run: a template, and the data that its script draws on demand."""

import json
from collections.abc import Iterable
from importlib.resources import files
from typing import Any

from planner.mph.actions import Action
from planner.mph.instance import Instance
from planner.plans.macro_plan import Macro, Step, arguments_of
from planner.plans.plan import Plan
from planner.plans.writer import decimal
from planner.portfolio.lifted_found import LiftedFound
from planner.result import Result
from planner.run import Run
from translate.lifted import show
from translate.support.bits import members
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
        "explanation": result.explanation,
        "optimal": result.optimal,
        "history": [[seconds, decimal(cost)] for seconds, cost in result.history],
        "variables": [[variable.name, variable.values] for variable in variables],
        "init": run.task.init if run.task else [],
        "goal": run.task.goal if run.task else [],
    }
    if result.plan is None or not run.found:
        return data
    data["length"], data["cost"] = str(result.plan.length), decimal(result.plan.cost or 0)
    if isinstance(run.found, LiftedFound):
        data |= _tree(result.plan.compact, {})
        data["improvements"] = [[show(x, {}) for x in gains] for gains in run.found.gains]
    elif run.instance:
        plan, split = result.plan.compact, run.instance.task.pieces
        data |= _tree(plan, {} if split else _examples(plan, run.found.plan))
        data["improvements"] = _gains(run.instance, run.found.plan)[: len(plan.body.parts)]
    return data


def _examples(plan: Plan, actions: list[Action]) -> dict[Macro, dict[str, Any]]:
    """For each definition, the precondition and effect of one call, with its arguments."""
    examples: dict[Macro, dict[str, Any]] = {}
    pairs = list(zip(plan.body.parts, actions, strict=True))
    while pairs:
        checkpoint()
        part, action = pairs.pop()
        if isinstance(part, Macro) and part.definition not in examples:
            examples[part.definition] = {
                "example": part.arguments,
                "pre": members(action.pre),
                "post": members(action.post),
            }
            pairs += zip(part.parts, action.parts, strict=True)
    return examples


def _tree(plan: Plan, examples: dict[Macro, dict[str, Any]]) -> dict[str, Any]:
    """A part is a step's words, or a definition's index and the arguments."""
    numbers = {macro: index for index, macro in enumerate(plan.macros)}

    def listed(parts: Iterable[Step | Macro]) -> list[list[Any]]:
        return [
            [numbers[x.definition] if isinstance(x, Macro) else x.name, *arguments_of(x)]
            for x in parts
        ]

    macros = [
        {
            "name": macro.name,
            "length": str(macro.length),
            "parameters": macro.parameters,
            "parts": listed(macro.parts),
            **examples.get(macro, {}),
        }
        for macro in plan.macros
    ]
    return {"macros": macros, "plan": listed(plan.body.parts)}


def _gains(instance: Instance, improvements: list[Action]) -> list[list[int]]:
    gains, state = [], instance.init
    for action in improvements:
        before, state = instance.goals_in(state), action.result(state)
        gains.append(members(instance.goals_in(state) & ~before))
    return gains
