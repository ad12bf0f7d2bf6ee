"""MPH as planners, a repairer, a validator and a simulator of unified-planning (the `up` extra)."""

import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import IO, Any

from unified_planning.engines import (
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    PlanGenerationResult,
    PlanGenerationResultStatus,
)
from unified_planning.engines.mixins import (
    AnytimeGuarantee,
    AnytimePlannerMixin,
    OneshotPlannerMixin,
    PlanRepairerMixin,
)
from unified_planning.environment import Environment, get_environment
from unified_planning.exceptions import UPException
from unified_planning.model import Problem, ProblemKind
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION

from planner.api import repair, solve, solve_anytime, validate_plan
from planner.options import Options, job_count
from planner.plans.plan import DEFAULT_MAX_STEPS, Plan
from planner.plans.validation.execution import InvalidPlan
from planner.result import Result, Status
from planner.up.simulation import Simulating, Validating
from planner.up.writing import TheirPlan, Written
from translate import InputError

__all__ = ["MPHEngine", "MPHOptimalEngine", "register"]

_FEATURES = (
    "ACTION_BASED",
    "FLAT_TYPING",
    "HIERARCHICAL_TYPING",
    "NEGATIVE_CONDITIONS",
    "DISJUNCTIVE_CONDITIONS",
    "EQUALITIES",
    "EXISTENTIAL_CONDITIONS",
    "UNIVERSAL_CONDITIONS",
    "CONDITIONAL_EFFECTS",
    "FORALL_EFFECTS",
    "ACTIONS_COST",
    "PLAN_LENGTH",
    "STATIC_FLUENTS_IN_ACTIONS_COST",
    "INT_NUMBERS_IN_ACTIONS_COST",
    "REAL_NUMBERS_IN_ACTIONS_COST",
    "UNDEFINED_INITIAL_NUMERIC",
    "SIMPLE_NUMERIC_PLANNING",
    "GENERAL_NUMERIC_PLANNING",
    "INT_FLUENTS",
    "REAL_FLUENTS",
    "BOUNDED_TYPES",
    "INCREASE_EFFECTS",
    "DECREASE_EFFECTS",
    "STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS",
    "FLUENTS_IN_NUMERIC_ASSIGNMENTS",
    "FLUENTS_IN_ACTIONS_COST",
    "FINAL_VALUE",
    "OVERSUBSCRIPTION",
    "INT_NUMBERS_IN_OVERSUBSCRIPTION",
    "REAL_NUMBERS_IN_OVERSUBSCRIPTION",
    "TRAJECTORY_CONSTRAINTS",
    "STATE_INVARIANTS",
    "OBJECT_FLUENTS",
    "STATIC_FLUENTS_IN_OBJECT_ASSIGNMENTS",
    "FLUENTS_IN_OBJECT_ASSIGNMENTS",
    "STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "UNDEFINED_INITIAL_SYMBOLIC",
    "BOOL_FLUENT_PARAMETERS",
    "BOUNDED_INT_FLUENT_PARAMETERS",
    "BOOL_ACTION_PARAMETERS",
    "BOUNDED_INT_ACTION_PARAMETERS",
    "UNBOUNDED_INT_ACTION_PARAMETERS",
)
# A proof for these need never end, as an action may be started again and again.
_TIMED = (
    "CONTINUOUS_TIME",
    "DURATION_INEQUALITIES",
    "TIMED_EFFECTS",
    "TIMED_GOALS",
    "INTERMEDIATE_CONDITIONS_AND_EFFECTS",
    "SELF_OVERLAPPING",
    "STATIC_FLUENTS_IN_DURATIONS",
    "FLUENTS_IN_DURATIONS",
    "INT_TYPE_DURATIONS",
    "REAL_TYPE_DURATIONS",
    "INCREASE_CONTINUOUS_EFFECTS",
    "DECREASE_CONTINUOUS_EFFECTS",
    "MAKESPAN",
)
_REFUSALS = (InputError, UPException, NotImplementedError)
_STATUSES = {
    Status.SOLVED: PlanGenerationResultStatus.SOLVED_SATISFICING,
    Status.UNSOLVABLE: PlanGenerationResultStatus.UNSOLVABLE_PROVEN,
    Status.UNKNOWN: PlanGenerationResultStatus.UNSOLVABLE_INCOMPLETELY,
    Status.TIMEOUT: PlanGenerationResultStatus.TIMEOUT,
    Status.CLOSURE_LIMIT: PlanGenerationResultStatus.TIMEOUT,
    Status.OUT_OF_MEMORY: PlanGenerationResultStatus.MEMOUT,
}


def register(environment: Environment | None = None) -> None:
    """Make the names `mph` and `mph-opt` work."""
    factory = get_environment(environment).factory
    for name, engine in (("mph", MPHEngine), ("mph-opt", MPHOptimalEngine)):
        if name not in factory.engines:
            factory.add_engine(name, __name__, engine.__name__)


class _OneshotEngine(Engine, OneshotPlannerMixin):
    """A plan of more than `max_steps` is reported as MEMOUT: unified-planning has no macros."""

    _optimal = False

    def __init__(
        self,
        engine: str = "auto",
        width: int | None = None,
        max_steps: int = DEFAULT_MAX_STEPS,
        jobs: int | str = 1,
        *,
        partial_order: bool = False,
    ) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        Options(engine, width).checked()
        self._params: dict[str, Any] = {"engine": engine, "width": width, "jobs": job_count(jobs)}
        self._max_steps, self._partial_order = max_steps, partial_order

    @property
    def name(self) -> str:
        return "mph-opt" if self._optimal else "mph"

    def _solve(
        self,
        problem: Problem,
        heuristic: Callable[[Any], float | None] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> PlanGenerationResult:
        if heuristic is not None:
            warnings.warn("MPH uses its own heuristics and ignores the one given", stacklevel=2)
        try:
            time_left = _timer(timeout)
            written = Written(problem)
            params = self._params_for(written, time_left())
            result = solve(*written.texts, optimal=self._optimal, **params)
            return self._converted(result, written, problem, output_stream)
        except _REFUSALS as error:
            return self._without_plan(PlanGenerationResultStatus.UNSUPPORTED_PROBLEM, str(error))

    def _params_for(self, written: Written, time_limit: float | None) -> dict[str, Any]:
        return self._params | {"time_limit": time_limit, "epsilon": written.epsilon}

    def _converted(
        self, result: Result, written: Written, problem: Problem, output_stream: IO[str] | None
    ) -> PlanGenerationResult:
        if output_stream is not None:
            print(f"mph: {result.status}", result.message, file=output_stream)
        if result.status == Status.UNSOLVABLE and not written.proofs_hold:
            message = (
                "there is no plan under PDDL's stricter rules for times and for changes of a number"
            )
            return self._without_plan(_STATUSES[Status.UNKNOWN], message)
        if result.plan is None:
            return self._without_plan(_STATUSES[result.status], result.message)
        if result.plan.length > self._max_steps:
            message = f"the plan has {result.plan.length} steps; planner.solve gives it as macros"
            return self._without_plan(PlanGenerationResultStatus.MEMOUT, message)
        metrics = {name: str(value) for name, value in result.statistics._asdict().items()}
        metrics |= {"engine": str(result.engine), "engine_internal_time": metrics["total_time"]}
        if (plan := written.theirs(result.plan)) is None:
            message = "the plan reads a fluent without a value, or misses a bound or a time"
            return self._without_plan(_STATUSES[Status.UNKNOWN], message)
        if self._partial_order and not written.is_timed:
            plan = written.partially_ordered(result.plan)
        # By that library's convention, a plan is optimal only with respect to a metric.
        proved = result.optimal and written.proofs_hold and bool(problem.quality_metrics)
        proved = proved and result.best_cost in (result.lower_bound, result.upper_bound)
        status = PlanGenerationResultStatus.SOLVED_OPTIMALLY if proved else _STATUSES[result.status]
        return PlanGenerationResult(status, plan, self.name, metrics)

    def _without_plan(self, status: PlanGenerationResultStatus, why: str) -> PlanGenerationResult:
        return PlanGenerationResult(
            status, None, self.name, log_messages=[LogMessage(LogLevel.INFO, why)]
        )


class MPHOptimalEngine(_OneshotEngine):
    _optimal = True

    @staticmethod
    def supported_kind() -> ProblemKind:
        return ProblemKind(_FEATURES, version=LATEST_PROBLEM_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return problem_kind <= MPHOptimalEngine.supported_kind()

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return True


class MPHEngine(_OneshotEngine, AnytimePlannerMixin, Validating, Simulating, PlanRepairerMixin):
    """It is a simulator only if it is given a `problem`."""

    def __init__(
        self,
        engine: str = "auto",
        width: int | None = None,
        max_steps: int = DEFAULT_MAX_STEPS,
        jobs: int | str = 1,
        problem: Problem | None = None,
        error_on_failed_checks: bool = True,
        *,
        partial_order: bool = False,
    ) -> None:
        super().__init__(engine, width, max_steps, jobs, partial_order=partial_order)
        if problem is not None:
            self._simulate(problem, error_on_failed_checks)

    @staticmethod
    def supported_kind() -> ProblemKind:
        return ProblemKind(_FEATURES + _TIMED, version=LATEST_PROBLEM_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return problem_kind <= MPHEngine.supported_kind()

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return optimality_guarantee == OptimalityGuarantee.SATISFICING

    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY

    def _repair(self, problem: Problem, plan: TheirPlan) -> PlanGenerationResult:
        try:
            written = Written(problem)
            result = repair(*written.texts, written.ours(plan, leaves_out_others=True))
            return self._converted(result, written, problem, None)
        except _REFUSALS as error:
            return self._without_plan(PlanGenerationResultStatus.UNSUPPORTED_PROBLEM, str(error))

    def _get_solutions(
        self, problem: Problem, timeout: float | None = None, output_stream: IO[str] | None = None
    ) -> Iterator[PlanGenerationResult]:
        return self._get_solutions_with_params(problem, timeout, output_stream)

    def _get_solutions_with_params(
        self,
        problem: Problem,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: TheirPlan | None = None,
        **others: Any,
    ) -> Iterator[PlanGenerationResult]:
        """Each cheaper plan as INTERMEDIATE, and last the best with how the run ended."""
        last = None
        try:
            time_left = _timer(timeout)
            written = Written(problem)
            start = _warm_start(warm_start_plan, written)
            params = self._params_for(written, time_left())
            for result in solve_anytime(*written.texts, warm_start=start, **params):
                last = self._converted(result, written, problem, output_stream)
                if last.plan is not None and not result.optimal:
                    yield replace(last, status=PlanGenerationResultStatus.INTERMEDIATE)
        except _REFUSALS as error:
            last = self._without_plan(PlanGenerationResultStatus.UNSUPPORTED_PROBLEM, str(error))
        if last:
            yield last


def _timer(timeout: float | None) -> Callable[[], float | None]:
    """Tells the seconds that are left, so that writing the problem counts too."""
    start = time.monotonic()
    return lambda: None if timeout is None else max(start + timeout - time.monotonic(), 0)


def _warm_start(given: TheirPlan | None, written: Written) -> Plan | None:
    if given is None:
        return None
    try:
        plan = written.ours(given)
        validate_plan(*written.texts, plan, tolerance=written.tolerance)
    except (InvalidPlan, UPException, AttributeError) as error:
        warnings.warn(f"the warm-start plan is no plan for this problem: {error}", stacklevel=2)
        return None
    return plan
