"""A unified-planning problem as PDDL, and plans in both directions."""

import warnings
from contextlib import nullcontext, suppress
from fractions import Fraction
from types import FunctionType
from typing import Any, TypeAlias

from unified_planning.engines import (
    SequentialPlanValidator,
    TimeTriggeredPlanValidator,
    ValidationResultStatus,
)
from unified_planning.exceptions import UPException, UPValueError
from unified_planning.io import PDDLWriter, pddl_writer
from unified_planning.model import FNode, Problem
from unified_planning.plans import (
    ActionInstance,
    PartialOrderPlan,
    SequentialPlan,
    TimeTriggeredPlan,
)

from planner.api import partial_order
from planner.options import DEFAULT_EPSILON
from planner.plans.macro_plan import Step
from planner.plans.plan import Plan
from planner.plans.validation.check import TOLERANCE
from planner.up.parameters import WithObjectParameters
from planner.up.rewriting import Rewritten
from translate import PDDLText, UnsupportedError

TheirPlan: TypeAlias = SequentialPlan | TimeTriggeredPlan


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

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, rewrite_bool_assignments=True)
        # The writer adds a fluent of this name for the metric, so the user's must get another.
        self.pddl_keywords: set[str] = {*self.pddl_keywords, "total-cost"}
        # Only with a hierarchy does it keep a type named "object" apart from PDDL's own.
        if problem.user_types:
            self.problem_kind.set_typing("HIERARCHICAL_TYPING")


class Written:
    """Raises UnsupportedError, or one of the library's errors, if MPH cannot read the problem."""

    def __init__(self, problem: Problem) -> None:
        _require_costs(problem)
        self._original, self._copied = problem, WithObjectParameters(problem)
        self._origins = {name: origin for origin, name in self._copied.copies.items()}
        self._rewritten = Rewritten(self._copied.problem)
        self.has_other_times = self._rewritten.has_other_times
        self.proofs_hold = self._rewritten.has_all_plans
        self.is_timed, self.epsilon = self._rewritten.is_timed, problem.epsilon or DEFAULT_EPSILON
        self.tolerance = min(TOLERANCE, self.epsilon)
        # The library cannot write a goal that comes down to true or false.
        problem = self._rewritten.problem
        goals = [goal.simplify() for goal in problem.goals]
        problem.clear_goals()
        for goal in goals:
            if not goal.is_bool_constant():
                problem.add_goal(goal)
        gains = _taken_gains(problem)
        self._writer = _ExactWriter(problem)
        domain, text = self._writer.get_domain(), self._writer.get_problem()
        if any(goal.is_false() for goal in goals):
            text = text.replace("(:goal (and", "(:goal (and (or)", 1)
        self.texts = PDDLText(domain), PDDLText(self._with_gains(text, gains) if gains else text)

    def _with_gains(self, text: str, gains: dict[FNode, Any]) -> str:
        """Each soft goal is a preference, and its gain counts unless that is violated."""
        converter = _ExactConverter(self._original.environment, self._writer._get_mangled_name)
        wishes, worth = [], []
        for number, (goal, gain) in enumerate(gains.items()):
            plain = goal.simplify()
            truth = "(and)" if plain.is_true() else "(or)"
            wish = truth if plain.is_bool_constant() else converter.convert(plain)
            wishes.append(f"(preference g{number} {wish})")
            amount = converter.convert_fraction(Fraction(gain))
            worth.append(f"(* {amount} (- 1 (is-violated g{number})))")
        text = text.replace("(:goal (and", f"(:goal (and {' '.join(wishes)}", 1).rstrip()
        return f"{text[:-1]} (:metric maximize (+ 0 {' '.join(worth)})))"

    def name(self, item: Any) -> str:
        """In the PDDL. Raises UPException if it is not of this problem."""
        return self._writer.get_pddl_name(item)

    def atom(self, term: FNode) -> tuple[str, ...]:
        """That of an object fluent lacks its value."""
        term = self._copied.fluent(term)
        fluent = self._rewritten.problem.fluent(term.fluent().name)
        return self.name(fluent), *[self.name(one.object()) for one in term.args]

    def objects(self, kind: Any) -> dict[str, Any]:
        """Those of a type, by their names in the PDDL."""
        return {self.name(each): each for each in self._original.objects(kind)}

    def bounded_fluents(self) -> dict[str, Any]:
        """Their types, by their names in the PDDL."""
        fluents = [x for x in self._rewritten.problem.fluents if not x.type.is_bool_type()]
        bounded = [x for x in fluents if (x.type.lower_bound, x.type.upper_bound) != (None, None)]
        return {self.name(fluent): fluent.type for fluent in bounded}

    def step(self, instance: ActionInstance) -> Step:
        """Raises UPException or AttributeError if it is not of this problem."""
        arguments = instance.actual_parameters
        values = tuple([each.constant_value() for each in arguments if not each.is_object_exp()])
        if (name := self._copied.copies.get((instance.action.name, values))) is None:
            raise UPValueError(f"{instance} is no step of this problem")
        objects = [self.name(each.object()) for each in arguments if each.is_object_exp()]
        return Step(self.name(self._rewritten.problem.action(name)), tuple(objects))

    def instance(self, step: Step) -> ActionInstance:
        named = self._writer.get_item_named
        name, given = self._origins[named(step.name).name]
        action, values, objects = self._original.action(name), iter(given), map(named, step.args)
        sources = [objects if each.type.is_user_type() else values for each in action.parameters]
        return ActionInstance(action, list(map(next, sources)))

    def ours(self, plan: TheirPlan, leaves_out_others: bool = False) -> Plan:
        """A step that is not of this problem raises UPException, unless such are left out."""
        is_sequence = isinstance(plan, SequentialPlan)
        steps = []
        timed = [(0, each, 0) for each in plan.actions] if is_sequence else plan.timed_actions
        for time, instance, lasts in timed:
            with suppress(UPException) if leaves_out_others else nullcontext():
                step = self.step(instance)
                steps.append(step if is_sequence else step.at(time, lasts))
        return Plan(steps)

    def partially_ordered(self, plan: Plan) -> PartialOrderPlan:
        graph = partial_order(*self.texts, plan)
        instances = list(map(self.instance, plan))
        successors = {instances[at]: [instances[later] for later in graph[at]] for at in graph}
        return PartialOrderPlan(successors, self._original.environment)

    def theirs(self, plan: Plan) -> TheirPlan | None:
        """None if that library's rules, where they are stricter, make it no plan."""
        problem = self._original
        if self.is_timed:
            named, watches = self._writer.get_item_named, self._rewritten.watches
            steps = [self._timed(step) for step in plan if named(step.name).name not in watches]
            found = TimeTriggeredPlan(steps, problem.environment)
        else:
            found = SequentialPlan(list(map(self.instance, plan)), problem.environment)
        refused = self._rewritten.may_have_more_plans and _is_refused(problem, found)
        return None if refused else found

    def _timed(self, step: Step) -> tuple[Fraction, ActionInstance, Fraction | None]:
        duration = None if step.duration is None else Fraction(step.duration)
        return Fraction(step.time or 0), self.instance(step), duration


def _taken_gains(problem: Problem) -> dict[FNode, Any]:
    """Those of an oversubscription metric, which the library cannot write."""
    metrics = problem.quality_metrics
    if len(metrics) != 1 or not metrics[0].is_oversubscription():
        return {}
    gains = metrics[0].goals
    problem.clear_quality_metrics()
    return gains


def _require_costs(problem: Problem) -> None:
    for metric in problem.quality_metrics:
        if metric.is_minimize_action_costs():
            for action in problem.actions:
                if metric.get_action_cost(action) is None:
                    raise UnsupportedError(f"the action '{action.name}' has no cost", problem.name)


def _is_refused(problem: Problem, plan: TheirPlan) -> bool:
    """By the library's validator. That cannot judge any plan if a bounded fluent has no value, or
    if one changes continuously."""
    if any(feature.endswith("CONTINUOUS_EFFECTS") for feature in problem.kind.features):
        return False
    is_sequence = isinstance(plan, SequentialPlan)
    kind = SequentialPlanValidator if is_sequence else TimeTriggeredPlanValidator
    validator = kind(environment=problem.environment)
    validator.skip_checks = True

    def accepts(steps: TheirPlan) -> bool:
        return validator.validate(problem, steps).status == ValidationResultStatus.VALID

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            accepts(type(plan)([], problem.environment))
        except UPException:
            return False
        try:
            return not accepts(plan)
        except (UPException, ZeroDivisionError):
            return True
