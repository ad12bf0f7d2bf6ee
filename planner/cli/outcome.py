"""A result as log lines, in the forms that Downward Lab reads, as JSON and as an exit code."""

from collections.abc import Iterator, Sequence

from planner.cli.preferences import preference_lines, preferences_as_json
from planner.options import Options
from planner.plans.macro_plan import Step
from planner.plans.plan import Plan
from planner.plans.writer import decimal, plain, timed_line
from planner.result import Result, Status
from planner.run.record import Record
from translate.cli.codes import ExitCode
from translate.cli.limits import peak_memory
from translate.model.expressions import Number
from translate.support.diagnostics import Diagnostics

MAX_STEP_BYTES = 300_000  # Lab takes more than a mebibyte of output for an error.
_CODES = {  # while searching, and while translating
    Status.SOLVED: [ExitCode.SUCCESS],
    Status.UNSOLVABLE: [ExitCode.UNSOLVABLE],
    Status.OVER_BOUND: [ExitCode.OVER_BOUND],
    Status.UNKNOWN: [ExitCode.INCOMPLETE],
    Status.OUT_OF_MEMORY: [ExitCode.SEARCH_OUT_OF_MEMORY, ExitCode.TRANSLATE_OUT_OF_MEMORY],
    Status.TIMEOUT: [ExitCode.SEARCH_OUT_OF_TIME, ExitCode.TRANSLATE_OUT_OF_TIME],
    Status.CLOSURE_LIMIT: [ExitCode.SEARCH_OUT_OF_TIME],
}


def exit_code(result: Result, translating: bool) -> ExitCode:
    return _CODES[result.status][-translating]


def step_lines(plan: Plan, costs: Iterator[Number]) -> list[str]:
    """As Fast Downward prints them, if they fit."""
    lines, size = [], 0
    for step in plan if plan.length < MAX_STEP_BYTES else ():
        lines.append(f"{step.name} {' '.join(step.args)} ({decimal(next(costs))})")
        size += len(lines[-1])
        if size > MAX_STEP_BYTES:
            return []
    return lines


def timed_lines(plan: Plan) -> list[str]:
    """As the plan file has them, if they fit."""
    lines = list(map(timed_line, plan)) if plan.length < MAX_STEP_BYTES // 30 else []
    return lines if sum(map(len, lines)) <= MAX_STEP_BYTES else []


def verdict(result: Result, steps: Sequence[str] = ()) -> list[str]:
    """The lines that say whether there is a plan. Scripts written for Fast Downward read them."""
    plan, statistics = result.plan, result.statistics
    if plan is None:
        why = [f"  {line}" for line in result.explanation]
        if result.status == Status.UNKNOWN:
            return ["?", f"No plan was found, which is no proof: {result.message}.", *why]
        if result.status == Status.UNSOLVABLE:
            proof = "Completely explored state space -- no solution!"
            return [proof, f"The task is unsolvable: {result.message}.", *why]
        return [f"No plan: {result.message}.", *why]
    lines = [
        f"Solution found by engine {result.engine}: "
        f"{statistics.improvements} improvement(s), {statistics.macros} macro(s)."
    ]
    if statistics.width is not None:
        lines.append(f"Hamming distance used: width {statistics.width}")
    lines.append("Solution found!")
    if steps:
        lines.append("\n".join(steps))
    lines.append(f"Plan length: {plan.length} step(s).")
    if plan.makespan is not None:
        lines.append(f"Makespan: {decimal(plan.makespan)}")
    return [*lines, f"Plan cost: {decimal(plan.cost or 0)}"]


def proofs(result: Result, options: Options) -> list[str]:
    """What is known beyond the plan itself."""
    lines = [f"The first plan came from the attempt {result.attempt}."] if result.attempt else []
    lines += [warning for warning in result.warnings if warning.startswith("warning:")]
    lines += preference_lines(result.preferences) + changes(result)
    if result.optimal or result.unbounded:
        return [*lines, optimality(result)]
    if result.plan is not None and options.cost_type != "normal":
        plan = "plan" if options.cost_bound is None else "plan within the cost bound"
        better = "is shorter" if options.cost_type == "one" else "has less cost plus length"
        return [*lines, f"No {plan} {better}."]
    if result.lower_bound is not None:
        lines.append(f"Lower bound on the cost: {decimal(result.lower_bound)}")
    if result.upper_bound is not None:
        lines.append(f"Upper bound on the metric: {decimal(result.upper_bound)}")
    if result.plan is None and result.best_cost is not None:
        lines.append(f"Best cost found: {decimal(result.best_cost)}")
    return lines


def changes(result: Result) -> list[str]:
    """After a repair."""
    kept, dropped, added = map(_size, (result.kept, result.dropped, result.added))
    line = f"Of the old plan, {kept} step(s) are kept and {dropped} dropped; {added} are added."
    return [line] if kept or dropped or added else []


def _size(steps: Sequence[Step]) -> int:
    return steps.length if isinstance(steps, Plan) else len(steps)


def _changes_as_json(result: Result | None) -> dict[str, list[str] | None] | None:
    """Steps that are too many to compare are not listed."""
    if result is None or not changes(result):
        return None
    parts = {"kept": result.kept, "dropped": result.dropped, "added": result.added}
    return {key: None if isinstance(x, Plan) else list(map(str, x)) for key, x in parts.items()}


def optimality(result: Result) -> str:
    if result.unbounded:
        return f"No plan is the best: {result.unbounded}."
    bound = result.upper_bound if result.maximises else result.lower_bound
    if bound is None or bound == result.best_cost:
        return "The plan is optimal."
    beyond = f"{'above' if result.maximises else 'below'} {decimal(bound)}"
    return f"The plan is optimal, but for the gaps between its events: none is {beyond}."


def listing(record: Record, written: int) -> list[str]:
    if not written:
        return []
    plans = f"{written} plan(s) written, cheapest first."
    if not record.is_whole_with(written):
        return [f"{plans} The list is cut short: {record.failure.reason}."]
    within = "" if record.options.cost_bound is None else " within the cost bound"
    return [f"{plans} No more exist{within}." if record.all_listed else plans]


def effort(result: Result, worker_memory: int) -> list[str]:
    statistics = result.statistics
    memory = f"Peak memory: {peak_memory() + worker_memory // 1024} KB"
    if result.status in (Status.TIMEOUT, Status.OUT_OF_MEMORY, Status.CLOSURE_LIMIT):
        return [memory]  # Lab takes the other lines for those of a solved run.
    return [
        f"Derived {statistics.macros_derived} macro(s).",
        f"Expanded {statistics.expanded} state(s).",
        "Reopened 0 state(s).",
        f"Evaluated {statistics.evaluated} state(s).",
        f"Evaluations: {statistics.evaluated}",
        f"Generated {statistics.generated} state(s).",
        f"Dead ends: {statistics.dead_ends} state(s).",
        f"Search time: {statistics.search_time:.3f}s",
        f"Total time: {statistics.search_time:.3f}s",
        *(["Solution found."] if result.plan is not None else []),
        memory,
    ]


def as_json(
    status: str,
    code: int,
    message: str,
    result: Result | None,
    files: dict[str, str],
    plans: tuple[list[tuple[str, Plan]], bool] | None = None,
    diagnostics: Diagnostics | None = None,
) -> str:
    """`plans` has the listed ones with their files, and whether those are all that was asked."""
    import json

    plan = result.plan if result and status == Status.SOLVED else None
    return json.dumps(
        {
            "status": status,
            "exit_code": code,
            "message": message,
            "engine": plan.engine if plan is not None else None,
            "length": None if plan is None else plan.length,
            "cost": plain(None if plan is None else plan.cost),
            "makespan": plain(None if plan is None else plan.makespan),
            "optimal": plan is not None and result is not None and result.optimal,
            "lower_bound": plain(result and result.lower_bound),
            "upper_bound": plain(result and result.upper_bound),
            "maximises": bool(result and result.maximises),
            "unbounded": result.unbounded if result else "",
            "preferences": preferences_as_json(result.preferences if result else ()),
            "repair": _changes_as_json(result),
            "best_cost": plain(result and result.best_cost),
            "explanation": result.explanation if result else [],
            "attempt": result and result.attempt,
            "history": [[t, plain(cost)] for t, cost in result.history] if result else [],
            "plan_file": files.get("plan"),
            "plans": plans
            and [{"file": name, "length": x.length, "cost": plain(x.cost)} for name, x in plans[0]],
            "plans_complete": plans and plans[1],
            "macro_file": files.get("macros"),
            "warnings": result.warnings if result else [],
            "statistics": result.statistics._asdict() if result else None,
            **(diagnostics or Diagnostics()).as_json(),
        },
        indent=2,
    )
