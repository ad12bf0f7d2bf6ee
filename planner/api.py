"""The planner as a library: it prints nothing and touches no signal handler or resource limit.

The engines are imported on use, to keep the plan tools quick to start.
"""

import time
from collections.abc import Iterator
from fractions import Fraction
from math import inf

from planner.options import DEFAULT_CLOSURE_LIMIT, Options
from planner.plans.plan import DEFAULT_MAX_STEPS, Plan
from planner.result import Result, Status
from planner.validation.check import check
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
    optimal: bool = False,
    anytime: bool = False,
    cost_bound: float | Fraction | None = None,
    attempt: str | None = None,
) -> Result:
    """Plan for a domain and a problem: paths, `PDDLText` or objects of the `pddl` package.

    `time_limit` is in seconds of wall-clock time. Raises InputError for bad input, and ValueError
    for bad options.
    """
    options = Options(engine, width, macros, closure_limit, grounding, optimal, anytime)
    options = options._replace(cost_bound=_exactly(cost_bound), attempt=attempt)
    call = _Call(domain, problem, options, time_limit, None)
    while call.advance():
        pass
    return call.run.result()


def solve_anytime(
    domain: PDDL,
    problem: PDDL,
    *,
    time_limit: float | None = None,
    cost_bound: float | Fraction | None = None,
    warm_start: Plan | None = None,
    grounding: str = "auto",
) -> Iterator[Result]:
    """Results with ever cheaper plans, until the time limit or a proof that one is optimal.

    If the proof comes after that plan was given, one more result has it again, with `optimal` set.
    If there is no plan, the one result says why. Raises InvalidPlan for a bad `warm_start`.
    """
    options = Options(grounding=grounding, anytime=True, cost_bound=_exactly(cost_bound))
    return _results(_Call(domain, problem, options, time_limit, warm_start))


def _results(call: "_Call") -> Iterator[Result]:
    last, running = None, True
    while running:
        running = call.advance()
        bounds = call.run.bounds
        if last != (bounds.upper, bounds.closed):
            last = bounds.upper, bounds.closed
            yield call.run.result()


class _Call:
    """The clock is watched only while it runs, and not while its caller does."""

    def __init__(
        self,
        domain: PDDL,
        problem: PDDL,
        options: Options,
        time_limit: float | None,
        warm_start: Plan | None,
    ) -> None:
        if time_limit is not None and not time_limit >= 0:
            raise ValueError("the time limit must not be negative")
        self._deadline = time.monotonic() + (inf if time_limit is None else time_limit)
        from planner.run import Run

        self.run = Run(options)
        self._steps = self._plan(domain, problem, warm_start)

    def advance(self) -> bool:
        """Returns whether it has paused with a plan to hand out."""
        try:
            with watching(self._watch_clock):
                return next(self._steps, False) is None
        except _OutOfTime:
            self.run.stop(Status.TIMEOUT, "the time limit was reached")
        except MemoryError:
            self.run.stop(Status.OUT_OF_MEMORY, "memory ran out")
        return False

    def _watch_clock(self) -> None:
        if time.monotonic() >= self._deadline:
            raise _OutOfTime

    def _plan(self, domain: PDDL, problem: PDDL, warm_start: Plan | None) -> Iterator[None]:
        from translate.pipeline import translation

        run = self.run
        lifted = run.read(source_of(domain, "domain"), source_of(problem, "problem"))
        if warm_start is not None:
            check(lifted, warm_start.compact)
            if run.options.grounding == "never" or warm_start.length > DEFAULT_MAX_STEPS:
                raise ValueError("a warm start needs grounding, and a plan that can be written out")
        splitting = run.options.allows_splitting() and warm_start is None
        grounding = translation(lifted, splitting=splitting)
        if run.why_ground(lifted) or warm_start is not None:
            yield from run.search(run.translate(grounding), warm_start)
        else:
            yield from run.race(lifted, grounding)
        run.explain()


def _exactly(bound: float | Fraction | None) -> Number | None:
    """A float stands for the decimal that it prints as."""
    if bound is None or bound == inf:
        return None
    return Fraction(str(bound)) if isinstance(bound, float) else bound


def validate_plan(domain: PDDL, problem: PDDL, plan: Plan) -> Number:
    """The plan's cost, found without expanding it. Raises InvalidPlan or InputError."""
    from translate.reading.task import read_task

    task = read_task(source_of(domain, "domain"), source_of(problem, "problem"))
    return check(task, plan.compact)
