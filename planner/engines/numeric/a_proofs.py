"""The attempts that prove things of a numeric task, and the one that compiles its numbers away."""

from fractions import Fraction

from planner.engines.numeric.attempts import MAX_WORDS, TOO_LARGE
from planner.engines.numeric.exact import ExactSearch
from planner.engines.numeric.subject import Numeric
from planner.engines.numeric.uniform import UniformCostSearch
from planner.explain.numeric import why_not
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Failure, Proof
from planner.run.progress import SLICE, Progress
from translate.compilations.finite import NotFinite, as_sas
from translate.support.errors import UnsupportedError, loading


def intervals(numeric: Numeric) -> Steps:
    ranges = yield from numeric.ranges()
    if ranges.possible[numeric.task.goal]:
        return None
    reason, *lines = why_not(numeric.lifted, numeric.task, ranges)
    numeric.record.explanation += lines
    return Failure(reason)


def uniform(numeric: Numeric) -> Steps:
    """With doubles for as long as those are exact, and then with fractions."""
    task, options, record = numeric.task, numeric.options, numeric.record
    rising = yield from numeric.only_rises()
    if options.optimal and not (rising and options.cost_type == "normal"):
        cause = "no plan can be proved optimal: the metric is not linear, or a step may lower it"
        cause = "cost_type is not supported with numeric fluents" if rising else cause
        raise UnsupportedError(cause, numeric.lifted.problem_file)
    start = task.start or 0
    for exact in (False, True):
        search = (
            ExactSearch(task, rising)
            if exact
            else UniformCostSearch(numeric.space, *numeric.start, rising)
        )
        scale = 1 if exact else numeric.encoding.cost_scale
        while exact or (numeric.space.exact and search.lower < 2**50):
            runs = search.run(SLICE)
            if not (exact or (numeric.space.exact and search.lower < 2**50)):
                break
            bound = Proof(start + Fraction(search.lower) / scale)
            if runs is not None:
                found = numeric.found(numeric.blocks.runs(runs), "search")
                return bound._replace(best=found) if rising and found else found
            if search.exhausted:
                return EXHAUSTED
            yield search.progress()
            if rising and bound.cost > record.proved.cost:
                yield bound
            if search.size() > MAX_WORDS * (4 if options.optimal else 1):
                return TOO_LARGE
    return None


def compiling(numeric: Numeric) -> Steps:
    """The ground attempts take a plan's cost to be that of its steps."""
    if numeric.task.start != 0:
        return None
    work = as_sas(numeric.task, numeric.lifted.metric)
    try:
        while True:
            yield Progress(work=next(work).work)
    except NotFinite:
        return None
    except StopIteration as stop:
        task = stop.value
    if task.unsolvable:
        yield from numeric.ranges()
        return (yield from intervals(numeric)) or Failure(task.unsolvable)
    with loading():
        from planner.engines.ground import Ground

    numeric.record.task = task
    return Ground(numeric.record)
