"""unified-planning's sequential simulator and plan validator, by way of `Simulator`."""

from collections.abc import Iterator
from typing import Any

from unified_planning.engines import (
    FailedValidationReason,
    LogLevel,
    LogMessage,
    TimeTriggeredPlanValidator,
    ValidationResult,
    ValidationResultStatus,
)
from unified_planning.engines.mixins import PlanValidatorMixin, SequentialSimulatorMixin
from unified_planning.exceptions import UPException, UPUsageError, UPValueError
from unified_planning.model import Action, FNode, Problem
from unified_planning.model import State as TheirState
from unified_planning.model.walkers import StateEvaluator
from unified_planning.plans import ActionInstance, PlanKind, SequentialPlan

from planner.api import validate_plan
from planner.plans.validation.execution import InvalidPlan
from planner.plans.validation.state import State
from planner.simulator import Simulator
from planner.up.writing import TheirPlan, Written


class _State(TheirState):
    def __init__(self, ours: State, written: Written) -> None:
        self.ours, self._written = ours, written

    def get_value(self, fluent: FNode) -> FNode:
        atom, manager = self._written.atom(fluent), fluent.environment.expression_manager
        if fluent.type.is_bool_type():
            return manager.Bool(atom in self.ours.atoms)
        if fluent.type.is_user_type():
            for name, value in self._written.objects(fluent.type).items():
                if (*atom, name) in self.ours.atoms:
                    return manager.ObjectExp(value)
        if atom not in self.ours.values:
            raise UPValueError(f"{fluent} has no value")
        return manager.auto_promote(self.ours.values[atom])[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _State) and self.ours == other.ours

    def __hash__(self) -> int:
        return hash(self.ours)

    def __repr__(self) -> str:
        return repr(self.ours)


class _Simulation:
    """The metric is left out, so that it does not tell equal states apart."""

    def __init__(self, problem: Problem) -> None:
        bare = problem.clone()
        bare.clear_quality_metrics()
        self.problem, self.written = problem, Written(bare)
        if self.written.is_timed:
            raise UPUsageError("a sequential simulator or plan cannot go with a problem with time")
        self.simulator = Simulator(*self.written.texts)
        self.initial = _State(self.simulator.initial, self.written)
        self.bounded = self.written.bounded_fluents()

    def after(self, state: TheirState, action: Action, arguments: tuple) -> _State | str:
        """Or why the action is not applicable."""
        try:
            step = self.written.step(ActionInstance(action, arguments))
        except UPException:
            return "it is no action of this problem, or can never apply"
        try:
            after = self.simulator.apply(_ours(state), step)
        except InvalidPlan as error:
            return f"these do not hold: {', '.join(error.unmet)}"
        return self._out_of_bounds(after) or _State(after, self.written)

    def applicable(self, state: TheirState) -> Iterator[tuple[Action, tuple]]:
        for step in self.simulator.applicable(_ours(state)):
            if not (self.bounded and self._out_of_bounds(self.simulator.apply(_ours(state), step))):
                instance = self.written.instance(step)
                yield self.problem.action(instance.action.name), instance.actual_parameters

    def _out_of_bounds(self, state: State) -> str:
        """That library refuses the step that leaves the bounds. The PDDL refuses the next one."""
        for term, value in state.values.items() if self.bounded else ():
            if kind := self.bounded.get(term[0]):
                too_low = kind.lower_bound is not None and value < kind.lower_bound
                if too_low or (kind.upper_bound is not None and value > kind.upper_bound):
                    return f"it takes '{term[0]}' out of its bounds"
        return ""


def _ours(state: TheirState) -> State:
    if not isinstance(state, _State):
        raise UPUsageError("MPH's simulator takes only the states that it has given")
    return state.ours


class Simulating(SequentialSimulatorMixin):
    def _simulate(self, problem: Problem, error_on_failed_checks: bool) -> None:
        SequentialSimulatorMixin.__init__(self, problem, error_on_failed_checks)
        self._simulation = _Simulation(problem)

    def _get_initial_state(self) -> TheirState:
        return self._simulation.initial

    def _is_applicable(self, state: TheirState, action: Action, parameters: tuple) -> bool:
        return self._apply(state, action, parameters) is not None

    def _apply(self, state: TheirState, action: Action, parameters: tuple) -> TheirState | None:
        after = self._simulation.after(state, action, parameters)
        return None if isinstance(after, str) else after

    def _get_applicable_actions(self, state: TheirState) -> Iterator[tuple[Action, tuple]]:
        return self._simulation.applicable(state)

    def _is_goal(self, state: TheirState) -> bool:
        return self._simulation.simulator.is_goal(_ours(state))


class Validating(PlanValidatorMixin):
    @staticmethod
    def supports_plan(plan_kind: PlanKind) -> bool:
        return plan_kind in (PlanKind.SEQUENTIAL_PLAN, PlanKind.TIME_TRIGGERED_PLAN)

    def _validate(self, problem: Problem, plan: TheirPlan) -> ValidationResult:
        if isinstance(plan, SequentialPlan):
            return self._validate_sequence(problem, plan)
        written = Written(problem)
        if written.has_other_times:  # The PDDL is stricter than the problem, so it cannot judge.
            return TimeTriggeredPlanValidator(environment=problem.environment).validate(
                problem, plan
            )
        if not written.is_timed:
            in_order = sorted(plan.timed_actions, key=lambda timed: timed[0])
            return self._validate_sequence(
                problem, SequentialPlan([step for _, step, _ in in_order])
            )
        try:
            cost = validate_plan(*written.texts, written.ours(plan), tolerance=written.tolerance)
        except InvalidPlan as error:
            step = error.step and plan.timed_actions[error.step - 1][1]
            reason = FailedValidationReason.INAPPLICABLE_ACTION
            reason = reason if step else FailedValidationReason.UNSATISFIED_GOALS
            status, log = ValidationResultStatus.INVALID, [LogMessage(LogLevel.INFO, str(error))]
            return ValidationResult(status, self.name, log, reason=reason, inapplicable_action=step)
        values = dict.fromkeys(problem.quality_metrics, cost)
        return ValidationResult(ValidationResultStatus.VALID, self.name, [], values or None)

    def _validate_sequence(self, problem: Problem, plan: SequentialPlan) -> ValidationResult:
        simulation = _Simulation(problem)
        trace = [simulation.initial]

        def invalid(reason: FailedValidationReason, why: str, **more: Any) -> ValidationResult:
            status, log = ValidationResultStatus.INVALID, [LogMessage(LogLevel.INFO, why)]
            return ValidationResult(status, self.name, log, reason=reason, trace=trace, **more)

        for number, step in enumerate(plan.actions, 1):
            after = simulation.after(trace[-1], step.action, step.actual_parameters)
            if isinstance(after, str):
                reason = FailedValidationReason.INAPPLICABLE_ACTION
                return invalid(reason, f"step {number}, {step}: {after}", inapplicable_action=step)
            trace.append(after)
        if not simulation.simulator.is_goal(trace[-1].ours):
            return invalid(FailedValidationReason.UNSATISFIED_GOALS, "the goal does not hold")
        values = {
            metric: _value(metric, problem, plan, trace) for metric in problem.quality_metrics
        }
        status = ValidationResultStatus.VALID
        return ValidationResult(status, self.name, [], values or None, trace=trace)


def _value(metric: Any, problem: Problem, plan: SequentialPlan, trace: list[_State]) -> Any:
    if metric.is_minimize_sequential_plan_length():
        return len(plan.actions)
    evaluator = StateEvaluator(problem)
    if metric.is_oversubscription():
        gains = metric.goals.items()
        return sum(gain for goal, gain in gains if evaluator.evaluate(goal, trace[-1]).is_true())
    if not metric.is_minimize_action_costs():
        return evaluator.evaluate(metric.expression, trace[-1]).constant_value()
    total = 0
    for step, state in zip(plan.actions, trace, strict=False):
        cost = metric.get_action_cost(step.action)
        if cost is None:
            raise UPUsageError(f"the action '{step.action.name}' has no cost")
        given = dict(zip(step.action.parameters, step.actual_parameters, strict=True))
        total += evaluator.evaluate(cost.substitute(given), state).constant_value()
    return total
