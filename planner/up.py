"""MPH as a one-shot planner of unified-planning. Needs the `up` extra."""

import warnings
from collections.abc import Callable
from typing import IO, Any

from unified_planning.engines import (
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    PlanGenerationResult,
    PlanGenerationResultStatus,
)
from unified_planning.engines.mixins import OneshotPlannerMixin
from unified_planning.environment import Environment, get_environment
from unified_planning.io import PDDLWriter
from unified_planning.model import Problem, ProblemKind
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION
from unified_planning.plans import ActionInstance, SequentialPlan

from planner.api import solve
from planner.options import Options
from planner.plans.plan import DEFAULT_MAX_STEPS, Plan
from planner.result import Status
from translate import PDDLText, UnsupportedError

__all__ = ["MPHEngine", "register"]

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
)
_STATUSES = {
    Status.SOLVED: PlanGenerationResultStatus.SOLVED_SATISFICING,
    Status.UNSOLVABLE: PlanGenerationResultStatus.UNSOLVABLE_PROVEN,
    Status.UNKNOWN: PlanGenerationResultStatus.UNSOLVABLE_INCOMPLETELY,
    Status.TIMEOUT: PlanGenerationResultStatus.TIMEOUT,
    Status.CLOSURE_LIMIT: PlanGenerationResultStatus.TIMEOUT,
    Status.OUT_OF_MEMORY: PlanGenerationResultStatus.MEMOUT,
}


def register(environment: Environment | None = None) -> None:
    """Make `OneshotPlanner(name="mph")` work."""
    factory = get_environment(environment).factory
    if "mph" not in factory.engines:
        factory.add_engine("mph", __name__, MPHEngine.__name__)


class MPHEngine(Engine, OneshotPlannerMixin):
    """A plan of more than `max_steps` is reported as MEMOUT: unified-planning has no macros."""

    def __init__(
        self, engine: str = "auto", width: int | None = None, max_steps: int = DEFAULT_MAX_STEPS
    ) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        self._options, self._max_steps = Options(engine, width).checked(), max_steps

    @property
    def name(self) -> str:
        return "mph"

    @staticmethod
    def supported_kind() -> ProblemKind:
        return ProblemKind(_FEATURES, version=LATEST_PROBLEM_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return problem_kind <= MPHEngine.supported_kind()

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return optimality_guarantee == OptimalityGuarantee.SATISFICING

    def _solve(
        self,
        problem: Problem,
        heuristic: Callable[[Any], float | None] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> PlanGenerationResult:
        if heuristic is not None:
            warnings.warn("MPH uses its own heuristics and ignores the one given", stacklevel=2)
        writer = PDDLWriter(problem)
        texts = PDDLText(writer.get_domain()), PDDLText(writer.get_problem())
        engine, width = self._options[:2]
        try:
            result = solve(*texts, engine=engine, width=width, time_limit=timeout)
        except UnsupportedError as error:
            return self._without_plan(PlanGenerationResultStatus.UNSUPPORTED_PROBLEM, str(error))
        if output_stream is not None:
            print(f"mph: {result.status}", result.message, file=output_stream)
        if result.plan is None:
            return self._without_plan(_STATUSES[result.status], result.message)
        if result.plan.length > self._max_steps:
            message = f"the plan has {result.plan.length} steps; planner.solve gives it as macros"
            return self._without_plan(PlanGenerationResultStatus.MEMOUT, message)
        metrics = {name: str(value) for name, value in result.statistics._asdict().items()}
        metrics |= {"engine": str(result.engine), "engine_internal_time": metrics["total_time"]}
        plan = _sequential(result.plan, writer, problem)
        return PlanGenerationResult(_STATUSES[result.status], plan, self.name, metrics)

    def _without_plan(self, status: PlanGenerationResultStatus, why: str) -> PlanGenerationResult:
        return PlanGenerationResult(
            status, None, self.name, log_messages=[LogMessage(LogLevel.INFO, why)]
        )


def _sequential(plan: Plan, writer: PDDLWriter, problem: Problem) -> SequentialPlan:
    named = writer.get_item_named
    steps = [ActionInstance(named(name), [named(arg) for arg in args]) for name, args in plan]
    return SequentialPlan(steps, problem.environment)
