"""A result as log lines, in the forms that Downward Lab reads, and as JSON."""

import time

from planner.plans.writer import decimal
from planner.result import Result, Status
from translate.cli.limits import peak_memory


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
    cost = None if plan is None else plan.cost
    return json.dumps(
        {
            "status": status,
            "exit_code": code,
            "message": message,
            "engine": plan.engine if plan is not None else None,
            "length": None if plan is None else plan.length,
            "cost": cost if cost is None or isinstance(cost, int) else float(cost),
            "plan_file": files.get("plan"),
            "macro_file": files.get("macros"),
            "warnings": result.warnings if result else [],
            "statistics": result.statistics._asdict() if result else None,
        },
        indent=2,
    )
