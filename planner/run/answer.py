"""A record as a result, with its plan checked."""

from math import inf

from planner.plans.plan import Plan
from planner.result import Result, Statistics, Status
from planner.run.record import Record
from translate.model.expressions import Number
from translate.model.formulas import operands


def result_of(record: Record, ground: bool = True) -> Result:
    """If `ground`, the plan's macros have no parameters as long as that is the default for its
    file, so that programs written for format 1 can walk it."""
    options, plan = record.options, None
    warnings = record.lifted.warnings.one_line_each() if record.lifted else []
    warnings += record.warnings
    if record.best and record.has_answer:
        record.doing = "checking"
        record.best = record.best.checked()
        plan = record.best.plan
        assert plan is not None
        plan = plan.ground() if ground else plan
        read = record.validator.task if record.validator else None
        if not plan and read and read.asks_only_for_its_goal() and operands(read.goal):
            warnings.append("warning: the goal holds at the start, so the plan is empty")
        if record.proved.best and not record.optimal and options.cost_type == "normal":
            error = float(record.best.cost - record.proved.cost)
            cause = f"the search rounded the costs, so a plan may be cheaper by up to {error:.3g}"
            warnings.append(f"warning: {cause}")
    status, message = (Status.SOLVED, "") if plan is not None else _why_not(record)
    engine = plan.engine if plan is not None else None
    result = Result(status, plan, engine, message, _statistics(record, plan), tuple(warnings))
    result.attempt, result.maximises = record.attempt, options.maximises
    result.history = tuple([(time, record.as_written(cost)) for time, cost in record.history])
    result.explanation = () if record.best else (*record.nearest, *record.explanation)
    result.best_cost = record.as_written(record.best.cost) if record.best else None
    result.optimal = plan is not None and record.optimal
    result.unbounded = record.proved.endless
    result.preferences = record.best.preferences if record.best and plan is not None else ()
    least = _least_cost(record)
    if least is not None and options.maximises:
        result.upper_bound = -least
    else:
        result.lower_bound = least
    return result


def _least_cost(record: Record) -> Number | None:
    """As far as it is proved, and of interest."""
    lower, options = record.proved.cost, record.options
    if record.best and record.optimal and not (record.is_timed and lower > -inf):
        return record.best.cost
    if (record.optimal or options.asks_for_more()) and not isinstance(lower, float):
        return lower if lower or options.cost_type == "normal" else None
    return None


def _why_not(record: Record) -> tuple[Status, str]:
    if record.proved.reason:
        return Status.UNSOLVABLE, record.proved.reason
    if record.hopeless:
        return Status.OVER_BOUND, "no plan is within the cost bound"
    if record.best and record.failure.status == Status.UNKNOWN and not record.options.optimal:
        return Status.UNKNOWN, "the best plan that was found is not within the cost bound"
    return record.failure.status, record.failure.reason


def _statistics(record: Record, plan: Plan | None) -> Statistics:
    task, totals, total = record.task, record.totals, record.clock()
    translating = min(record.translate_time, total)
    return Statistics(
        variables=len(task.variables) if task else 0,
        facts=task.first[-1] if task else 0,
        operators=len(task.operators) if task else 0,
        axioms=len(task.axioms) if task else 0,
        improvements=len(plan.body.parts) if plan is not None else 0,
        macros=len(plan.macros) if plan is not None else 0,
        macros_derived=totals.macros,
        width=record.best.width if record.best else None,
        expanded=totals.evaluated - totals.dead_ends,
        evaluated=totals.evaluated,
        generated=totals.generated,
        dead_ends=totals.dead_ends,
        translate_time=translating,
        search_time=total - translating,
        total_time=total,
    )
