"""The planner as a library: it prints nothing and touches no signal handler or resource limit.

The engines are imported on use, to keep the plan tools quick to start.
"""

import os
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, Any

from planner.options import DEFAULT_CLOSURE_LIMIT, DEFAULT_EPSILON, Options, job_count
from planner.plans.macro_plan import AnyStep
from planner.plans.plan import Plan, as_plan
from planner.plans.validation.check import TOLERANCE, Validator
from planner.plans.validation.state import State
from planner.result import Result
from translate.model.expressions import Number, as_number
from translate.reading.inputs import PDDL, source_of
from translate.support.diagnostics import Diagnostics
from translate.support.files import Path

if TYPE_CHECKING:
    import networkx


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
    jobs: int | str = 1,
    macro_library: Path | None = None,
    epsilon: float | Fraction = DEFAULT_EPSILON,
) -> Result:
    """Plan for a domain and a problem: paths, `PDDLText` or objects of the `pddl` package.

    `time_limit` is in seconds of wall-clock time. Raises InputError for bad input, and ValueError
    for bad options.
    """
    options = Options(engine, width, macros, closure_limit, grounding, optimal, anytime)
    options = options._replace(cost_bound=_exactly(cost_bound), attempt=attempt)
    options = options._replace(jobs=job_count(jobs), epsilon=_exactly(epsilon) or 0)
    library = None if macro_library is None else os.fspath(macro_library)
    (result,) = _results(domain, problem, options, time_limit, library=library)
    return result


def solve_anytime(
    domain: PDDL,
    problem: PDDL,
    *,
    time_limit: float | None = None,
    cost_bound: float | Fraction | None = None,
    warm_start: Plan | None = None,
    grounding: str = "auto",
    engine: str = "auto",
    width: int | None = None,
    jobs: int | str = 1,
    epsilon: float | Fraction = DEFAULT_EPSILON,
) -> Iterator[Result]:
    """Results with ever cheaper plans, until the time limit or a proof that one is optimal.

    If the proof comes after that plan was given, one more result has it again, with `optimal` set.
    If there is no plan, the one result says why. Raises InvalidPlan for a bad `warm_start`.
    """
    options = Options(engine, width, grounding=grounding, anytime=True, jobs=job_count(jobs))
    options = options._replace(cost_bound=_exactly(cost_bound), epsilon=_exactly(epsilon) or 0)
    return _results(domain, problem, options, time_limit, warm_start, each=True)


def cheapest_plans(
    domain: PDDL,
    problem: PDDL,
    *,
    cost_bound: float | Fraction | None = None,
    unordered: bool = False,
    time_limit: float | None = None,
) -> Iterator[Result]:
    """A result for each distinct plan, cheapest first. The work is done as they are asked for.

    If there is no plan, or a limit cuts the list short, a last result without a plan says so.
    """
    options = Options(cost_bound=_exactly(cost_bound), plans=inf, unordered=unordered)
    return _results(domain, problem, options, time_limit)


def repair(
    domain: PDDL,
    problem: PDDL,
    plan: Plan | Iterable[AnyStep],
    *,
    state: State | None = None,
    time_limit: float | None = None,
) -> Result:
    """A plan from the `state`, or else from the problem's start, that keeps much of the old one.

    If that cannot be mended, it plans afresh. Raises InputError for bad input.
    """
    from planner.run import call
    from planner.run.repair import with_changes

    old = as_plan(plan)
    request = call.Request(domain, problem, Options(), _deadline(time_limit), None, each=False)
    (result,) = call.results(request._replace(old_plan=old, state=state))
    return with_changes(result, old)


def _deadline(time_limit: float | None) -> float:
    if time_limit is not None and not time_limit >= 0:
        raise ValueError("the time limit must not be negative")
    return time.monotonic() + (inf if time_limit is None else time_limit)


def _results(
    domain: PDDL,
    problem: PDDL,
    options: Options,
    time_limit: float | None,
    warm_start: Plan | None = None,
    each: bool = False,
    library: str | None = None,
) -> Iterator[Result]:
    from planner.run import call, roster

    deadline = _deadline(time_limit)
    request = call.Request(
        domain, problem, roster.checked(options), deadline, warm_start, each, library
    )
    if options.jobs == 1:
        return call.results(request)
    from planner.run.host import hosted

    return hosted(request)


def _exactly(bound: float | Fraction | None) -> Number | None:
    if bound is None or bound == inf:
        return None
    return as_number(bound)


def check_task(domain: PDDL, problem: "PDDL | None" = None) -> Diagnostics:
    """The errors and warnings of a domain, with its problem if one is given, in order.

    Raises FileError if a file cannot be opened.
    """
    from planner.explain.checker import diagnose

    return diagnose(domain, problem)


def validate_plan(
    domain: PDDL,
    problem: PDDL,
    plan: Plan | Iterable[AnyStep],
    *,
    tolerance: float | Fraction = TOLERANCE,
) -> Number:
    """The value of the metric, found without expanding it. Raises InvalidPlan or InputError.

    A duration may be off by the `tolerance`, and events within a tenth of it coincide.
    """
    from translate.reading.task import read_task

    task = read_task(source_of(domain, "domain"), source_of(problem, "problem"))
    return task.as_written(Validator(task, _exactly(tolerance) or 0).cost(as_plan(plan)))


def partial_order(
    domain: PDDL, problem: PDDL, plan: Plan | Iterable[AnyStep]
) -> "networkx.DiGraph[int]":
    """A graph on the indices of the steps, of which each topological order is a valid plan.

    Each node has its `step`, and each edge its `cause`. Raises InvalidPlan or InputError.
    """
    from planner.acting.order import predecessors, require_short
    from translate.reading.task import read_task

    require_short(steps := as_plan(plan))
    task = read_task(source_of(domain, "domain"), source_of(problem, "problem"))
    task.refuse_time("the partial order")
    Validator(task).cost(steps)
    import networkx

    graph: networkx.DiGraph[int] = networkx.DiGraph()
    for index, (step, causes) in enumerate(zip(steps, predecessors(task, steps), strict=True)):
        graph.add_node(index, step=step)
        graph.add_edges_from((earlier, index, {"cause": causes[earlier]}) for earlier in causes)
    return graph


def make_state(
    domain: PDDL,
    problem: PDDL,
    atoms: Iterable[str | Sequence[str]],
    values: Mapping[Any, Number | float] | None = None,
    *,
    keep_static: bool = False,
) -> State:
    """The state in which just these atoms hold, and these terms have values. With `keep_static`,
    it also has what the problem says of all that no action changes. Raises InputError."""
    from planner.acting.states import observed_state

    sources = source_of(domain, "domain"), source_of(problem, "problem")
    return observed_state(*sources, atoms, values or {}, keep_static)
