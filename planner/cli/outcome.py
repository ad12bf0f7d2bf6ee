"""A result as log lines, in the forms that Downward Lab reads, and as JSON."""

import time

from planner.plans.writer import decimal
from planner.result import Result, Status
from translate.cli.limits import peak_memory
from translate.lifted import Number


def verdict(result: Result) -> list[str]:
    plan, statistics = result.plan, result.statistics
    if plan is None:
        if result.status == Status.UNKNOWN:
            return ["?", f"No plan was found, which is no proof: {result.message}."]
        if result.status == Status.UNSOLVABLE:
            proof = "Completely explored state space -- no solution!"
            return [proof, f"The task is unsolvable: {result.message}."]
        return [f"No plan: {result.message}."]
    lines = [
        f"Solution found by engine {result.engine}: "
        f"{statistics.improvements} improvement(s), {statistics.macros} macro(s)."
    ]
    if statistics.width is not None:
        lines.append(f"Hamming distance used: width {statistics.width}")
    lines.append(f"Plan length: {plan.length} step(s).")
    return [*lines, f"Plan cost: {decimal(plan.cost or 0)}"]


def proofs(result: Result, shortest: bool) -> list[str]:
    """What is known beyond the plan itself."""
    lines = [f"The first plan came from the attempt {result.attempt}."] if result.attempt else []
    if result.optimal:
        return [*lines, "The plan is optimal."]
    if result.plan is not None and shortest:
        return [*lines, "No plan is shorter."]
    if result.lower_bound is not None:
        lines.append(f"Lower bound on the cost: {decimal(result.lower_bound)}")
    if result.plan is None and result.best_cost is not None:
        lines.append(f"Best cost found: {decimal(result.best_cost)}")
    return lines


def effort(result: Result) -> list[str]:
    statistics = result.statistics
    return [
        f"Derived {statistics.macros_derived} macro(s).",
        f"Expanded {statistics.expanded} state(s).",
        "Reopened 0 state(s).",
        f"Evaluated {statistics.evaluated} state(s).",
        f"Evaluations: {statistics.evaluated}",
        f"Generated {statistics.generated} state(s).",
        f"Dead ends: {statistics.dead_ends} state(s).",
        f"Search time: {statistics.search_time:.3f}s",
        f"Total time: {time.process_time():.3f}s",
        f"Peak memory: {peak_memory()} KB",
    ]


def as_json(
    status: str, code: int, message: str, result: Result | None, files: dict[str, str]
) -> str:
    import json

    plan = result.plan if result and status == Status.SOLVED else None
    return json.dumps(
        {
            "status": status,
            "exit_code": code,
            "message": message,
            "engine": plan.engine if plan is not None else None,
            "length": None if plan is None else plan.length,
            "cost": _plain(None if plan is None else plan.cost),
            "optimal": plan is not None and result is not None and result.optimal,
            "lower_bound": _plain(result and result.lower_bound),
            "best_cost": _plain(result and result.best_cost),
            "attempt": result and result.attempt,
            "history": [[t, _plain(cost)] for t, cost in result.history] if result else [],
            "plan_file": files.get("plan"),
            "macro_file": files.get("macros"),
            "warnings": result.warnings if result else [],
            "statistics": result.statistics._asdict() if result else None,
        },
        indent=2,
    )


def _plain(number: Number | None) -> float | None:
    if number is None or isinstance(number, int):
        return number
    return float(number) if number < 2**1000 else round(number)
