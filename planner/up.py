"""MPH as one-shot, anytime and optimal engines of unified-planning. Needs the `up` extra."""

import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from types import FunctionType
from typing import IO, Any

from unified_planning.engines import (
    CompilationKind,
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    PlanGenerationResult,
    PlanGenerationResultStatus,
)
from unified_planning.engines.compilers import BoundedTypesRemover
from unified_planning.engines.mixins import (
    AnytimeGuarantee,
    AnytimePlannerMixin,
    OneshotPlannerMixin,
)
from unified_planning.environment import Environment, get_environment
from unified_planning.exceptions import UPException
from unified_planning.io import PDDLWriter, pddl_writer
from unified_planning.model import Problem, ProblemKind
from unified_planning.model.problem_kind_versioning import LATEST_PROBLEM_KIND_VERSION
from unified_planning.plans import ActionInstance, SequentialPlan

from planner.api import solve, solve_anytime, validate_plan
from planner.options import Options, job_count
from planner.plans.macro_plan import Step
from planner.plans.plan import DEFAULT_MAX_STEPS, Plan
from planner.plans.validation.execution import InvalidPlan
from planner.result import Result, Status
from translate import InputError, PDDLText, UnsupportedError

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
    """Make the names `mph`, one-shot and anytime, and `mph-opt` work."""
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
    ) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        Options(engine, width).checked()
        self._params: dict[str, Any] = {"engine": engine, "width": width, "jobs": job_count(jobs)}
        self._max_steps = max_steps

    @property
    def name(self) -> str:
        return "mph-opt" if self._optimal else "mph"

    @staticmethod
    def supported_kind() -> ProblemKind:
        return ProblemKind(_FEATURES, version=LATEST_PROBLEM_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        return problem_kind <= _OneshotEngine.supported_kind()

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
        try:
            written = _Written(problem, timeout)
            limit = written.time_left()
            result = solve(*written.texts, time_limit=limit, optimal=self._optimal, **self._params)
        except _REFUSALS as error:
            return self._without_plan(PlanGenerationResultStatus.UNSUPPORTED_PROBLEM, str(error))
        return self._converted(result, written, problem, output_stream)

    def _converted(
        self, result: Result, written: "_Written", problem: Problem, output_stream: IO[str] | None
    ) -> PlanGenerationResult:
        if output_stream is not None:
            print(f"mph: {result.status}", result.message, file=output_stream)
        if result.plan is None:
            return self._without_plan(_STATUSES[result.status], result.message)
        if result.plan.length > self._max_steps:
            message = f"the plan has {result.plan.length} steps; planner.solve gives it as macros"
            return self._without_plan(PlanGenerationResultStatus.MEMOUT, message)
        metrics = {name: str(value) for name, value in result.statistics._asdict().items()}
        metrics |= {"engine": str(result.engine), "engine_internal_time": metrics["total_time"]}
        plan = _sequential(result.plan, written.writer, written.problem)
        plan = plan.replace_action_instances(written.original)
        # Without a metric there is nothing to be optimal for, unless that was asked for.
        proved = result.optimal and (self._optimal or bool(problem.quality_metrics))
        status = PlanGenerationResultStatus.SOLVED_OPTIMALLY if proved else _STATUSES[result.status]
        return PlanGenerationResult(status, plan, self.name, metrics)

    def _without_plan(self, status: PlanGenerationResultStatus, why: str) -> PlanGenerationResult:
        return PlanGenerationResult(
            status, None, self.name, log_messages=[LogMessage(LogLevel.INFO, why)]
        )


class MPHOptimalEngine(_OneshotEngine):
    _optimal = True

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        return True


class MPHEngine(_OneshotEngine, AnytimePlannerMixin):
    @staticmethod
    def ensures(anytime_guarantee: AnytimeGuarantee) -> bool:
        return anytime_guarantee == AnytimeGuarantee.INCREASING_QUALITY

    def _get_solutions(
        self, problem: Problem, timeout: float | None = None, output_stream: IO[str] | None = None
    ) -> Iterator[PlanGenerationResult]:
        return self._get_solutions_with_params(problem, timeout, output_stream)

    def _get_solutions_with_params(
        self,
        problem: Problem,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: SequentialPlan | None = None,
        **others: Any,
    ) -> Iterator[PlanGenerationResult]:
        """Each cheaper plan as INTERMEDIATE, and last the best with how the run ended."""
        last = None
        try:
            written = _Written(problem, timeout)
            start = _warm_start(warm_start_plan, written.writer, written.texts)
            limit = written.time_left()
            results = solve_anytime(
                *written.texts, time_limit=limit, warm_start=start, **self._params
            )
            for result in results:
                last = self._converted(result, written, problem, output_stream)
                if last.plan is not None and not result.optimal:
                    yield replace(last, status=PlanGenerationResultStatus.INTERMEDIATE)
        except _REFUSALS as error:
            last = self._without_plan(PlanGenerationResultStatus.UNSUPPORTED_PROBLEM, str(error))
        if last:
            yield last


class _ExactConverter(pddl_writer.ConverterToPDDLString):
    def convert_fraction(self, frac: Fraction) -> str:
        return f"(/ {frac.numerator} {frac.denominator})"


def _exactly(write: Any) -> Any:
    """The library's converter keeps ten digits, and its writer has no way to take another."""
    names = vars(pddl_writer) | {"ConverterToPDDLString": _ExactConverter}
    return FunctionType(write.__code__, names, None, write.__defaults__, write.__closure__)


class _ExactWriter(PDDLWriter):
    _write_domain = _exactly(PDDLWriter._write_domain)
    _write_problem = _exactly(PDDLWriter._write_problem)


class _Written:
    """A problem as PDDL. Raises one of _REFUSALS if it has no form that MPH reads."""

    def __init__(self, problem: Problem, timeout: float | None) -> None:
        self._deadline = None if timeout is None else time.monotonic() + timeout
        for metric in problem.quality_metrics:
            if metric.is_minimize_action_costs():
                for action in problem.actions:
                    if metric.get_action_cost(action) is None:
                        raise UnsupportedError(
                            f"the action '{action.name}' has no cost", problem.name
                        )
        self.original = lambda step: step
        if problem.kind.has_bounded_types():  # PDDL has no bounds, so they become conditions.
            compiled = BoundedTypesRemover().compile(
                problem, CompilationKind.BOUNDED_TYPES_REMOVING
            )
            problem, self.original = compiled.problem, compiled.map_back_action_instance
        self.problem = problem
        # The library cannot write a goal that comes down to true or false.
        goals = [goal.simplify() for goal in problem.goals]
        if any(goal.is_bool_constant() for goal in goals):
            problem = problem.clone()
            problem.clear_goals()
            for goal in goals:
                if not goal.is_bool_constant():
                    problem.add_goal(goal)
        self.writer = _ExactWriter(problem, rewrite_bool_assignments=True)
        # Only with a hierarchy does it keep a type named "object" apart from PDDL's own.
        if problem.user_types:
            self.writer.problem_kind.set_typing("HIERARCHICAL_TYPING")
        domain, text = self.writer.get_domain(), self.writer.get_problem()
        if any(goal.is_false() for goal in goals):
            text = text.replace("(:goal (and", "(:goal (and (or)", 1)
        self.texts = PDDLText(domain), PDDLText(text)

    def time_left(self) -> float | None:
        return None if self._deadline is None else max(self._deadline - time.monotonic(), 0)


def _warm_start(
    given: SequentialPlan | None, writer: PDDLWriter, texts: tuple[PDDLText, PDDLText]
) -> Plan | None:
    if given is None:
        return None
    name = writer.get_pddl_name
    try:
        plan = Plan(
            Step(name(x.action), tuple(name(arg.object()) for arg in x.actual_parameters))
            for x in given.actions
        )
        validate_plan(*texts, plan)
    except (InvalidPlan, UPException, AttributeError) as error:
        warnings.warn(f"the warm-start plan is no plan for this problem: {error}", stacklevel=2)
        return None
    return plan


def _sequential(plan: Plan, writer: PDDLWriter, problem: Problem) -> SequentialPlan:
    named = writer.get_item_named
    steps = [
        ActionInstance(problem.action(named(name).name), [named(arg) for arg in args])
        for name, args in plan
    ]
    return SequentialPlan(steps, problem.environment)
