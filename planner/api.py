"""The planner as a library: it prints nothing and touches no signal handler or resource limit.

The engines are imported on use, to keep the plan tools quick to start.
"""

import time

from planner.options import DEFAULT_CLOSURE_LIMIT, Options
from planner.plans.plan import Plan
from planner.result import Result, Status
from planner.validation.execution import execute
from planner.validation.pddl_world import PDDLWorld
from translate.inputs import PDDL, source_of
from translate.lifted import Number
from translate.support.checkpoint import watching


class _OutOfTime(Exception):
    pass


def solve(
    domain: PDDL,
    problem: PDDL,
    *,
    engine: str = "auto",
    width: int | None = None,
    time_limit: float | None = None,
    macros: bool = True,
    closure_limit: int = DEFAULT_CLOSURE_LIMIT,
    grounding: str = "auto",
) -> Result:
    """Plan for a domain and a problem: paths, `PDDLText` or objects of the `pddl` package.

    `time_limit` is in seconds of wall-clock time. Raises InputError for bad input, and ValueError
    for bad options.
    """
    if time_limit is not None and not time_limit >= 0:
        raise ValueError("the time limit must not be negative")
    deadline = time.monotonic() + (float("inf") if time_limit is None else time_limit)
    from planner.run import Run
    from translate.pipeline import translation

    def watch_clock() -> None:
        if time.monotonic() >= deadline:
            raise _OutOfTime

    run = Run(Options(engine, width, macros, closure_limit, grounding))
    try:
        with watching(watch_clock):
            lifted = run.read(source_of(domain, "domain"), source_of(problem, "problem"))
            if run.why_ground(lifted):
                run.search(run.translate(translation(lifted)))
            else:
                run.race(lifted, translation(lifted))
    except _OutOfTime:
        run.stop(Status.TIMEOUT, "the time limit was reached")
    except MemoryError:
        run.stop(Status.OUT_OF_MEMORY, "memory ran out")
    return run.result()


def validate_plan(domain: PDDL, problem: PDDL, plan: Plan) -> Number:
    """The plan's cost, found without expanding it. Raises InvalidPlan or InputError."""
    from translate.reading.task import read_task

    task = read_task(source_of(domain, "domain"), source_of(problem, "problem"))
    return execute(plan.compact, PDDLWorld(task))
