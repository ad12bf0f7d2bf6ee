"""PDDL's parameters are objects. So an action or a fluent whose parameters are numbers or truth
values gets a copy for each of their values."""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import Any

from unified_planning.model import (
    Action,
    DurationInterval,
    DurativeAction,
    Effect,
    Fluent,
    FNode,
    InstantaneousAction,
    MinimizeActionCosts,
    Oversubscription,
    Problem,
)
from unified_planning.model.walkers.identitydag import IdentityDagWalker

from translate import UnsupportedError

MAX_COPIES = 100_000  # of one action or fluent

Values = tuple[Any, ...]  # of the parameters that are no objects


class _OutOfRange(Exception):
    """No fluent has such arguments, so the step that names it cannot be taken."""


class WithObjectParameters:
    """`copies` has the name of each action of `problem`, by the original's name and its values."""

    def __init__(self, original: Problem) -> None:
        self.problem, self._original = original, original
        self.copies = {(action.name, ()): action.name for action in original.actions}
        self._fluents: dict[tuple[Fluent, Values], Fluent] = {}
        signatures = [x.signature for x in original.fluents] + [
            x.parameters for x in original.actions
        ]
        if any(plain_part(signature) for signature in signatures):
            self._copy_all()

    def fluent(self, term: FNode) -> FNode:
        """For one whose arguments are constants."""
        return self._converted(term, {}) if self._fluents else term

    def _copy_all(self) -> None:
        original = self._original
        self.problem = problem = Problem(original.name, original.environment)
        problem.epsilon, problem.self_overlapping = original.epsilon, original.self_overlapping
        problem.add_objects(original.all_objects)
        for fluent in original.fluents:
            self._copy_fluent(fluent)
        self.copies = {}
        made: list[tuple[Action, Action, dict]] = []
        for action in original.actions:
            made += self._copies_of(action)
        for term, value in original.explicit_initial_values.items():
            problem.set_initial_value(self._converted(term, {}), value)
        for goal in original.goals:
            problem.add_goal(self._converted(goal, {}))
        for rule in original.trajectory_constraints:
            problem.add_trajectory_constraint(self._converted(rule, {}))
        for time, effects in original.timed_effects.items():
            for effect in effects:
                problem._add_effect_instance(time, self._effect(effect, {}))
        for interval, goals in original.timed_goals.items():
            for goal in goals:
                problem.add_timed_goal(interval, self._converted(goal, {}))
        for metric in original.quality_metrics:
            problem.add_quality_metric(self._metric(metric, made))

    def _copy_fluent(self, fluent: Fluent) -> None:
        objects = [each for each in fluent.signature if each.type.is_user_type()]
        for values in self._combinations([_range(x.type) for x in plain_part(fluent.signature)]):
            copy = Fluent(self._name(fluent.name, values), fluent.type, objects, fluent.environment)
            default = self._original.fluents_defaults.get(fluent)
            self._fluents[fluent, values] = self.problem.add_fluent(
                copy, default_initial_value=default
            )

    def _copies_of(self, action: Action) -> Iterator[tuple[Action, Action, dict]]:
        """Each with its original, and the values of that one's parameters."""
        plain = plain_part(action.parameters)
        objects = OrderedDict((x.name, x.type) for x in action.parameters if x not in plain)
        for values in self._combinations([_range(x.type) or _used_range(action, x) for x in plain]):
            given = dict(zip(plain, values, strict=True))
            copy = type(action)(self._name(action.name, values), objects, action.environment)
            try:
                self._fill(copy, action, given)
            except _OutOfRange:
                continue
            self.problem.add_action(copy)
            self.copies[action.name, values] = copy.name
            yield copy, action, given

    def _fill(self, copy: Action, action: Action, given: dict) -> None:
        if isinstance(action, InstantaneousAction):
            for condition in action.preconditions:
                copy.add_precondition(self._converted(condition, given))
            for effect in action.effects:
                copy._add_effect_instance(self._effect(effect, given))
            return
        lasts = action.duration
        least, most = (self._converted(limit, given) for limit in (lasts.lower, lasts.upper))
        copy.set_duration_constraint(
            DurationInterval(least, most, lasts.is_left_open(), lasts.is_right_open())
        )
        for interval, conditions in action.conditions.items():
            for condition in conditions:
                copy.add_condition(interval, self._converted(condition, given))
        for time, effects in action.effects.items():
            for effect in effects:
                copy._add_effect_instance(time, self._effect(effect, given))
        for interval, effects in action.continuous_effects.items():
            for effect in effects:
                copy._add_continuous_effect_instance(interval, self._effect(effect, given))

    def _effect(self, effect: Effect, given: dict) -> Effect:
        parts = [self._converted(x, given) for x in (effect.fluent, effect.value, effect.condition)]
        return Effect(*parts, effect.kind, effect.forall)

    def _metric(self, metric: Any, made: list[tuple[Action, Action, dict]]) -> Any:
        environment = self._original.environment
        if metric.is_minimize_action_costs():
            costs = {new: self._converted(metric.get_action_cost(old), at) for new, old, at in made}
            return MinimizeActionCosts(costs, None, environment)
        if metric.is_oversubscription():
            gains = {self._converted(goal, {}): gain for goal, gain in metric.goals.items()}
            return Oversubscription(gains, environment)
        if hasattr(metric, "expression"):
            return type(metric)(self._converted(metric.expression, {}), environment)
        return metric

    def _converted(self, node: FNode, given: dict) -> FNode:
        return _Renaming(self._original, self._fluents, given).walk(node)

    def _name(self, name: str, values: Values) -> str:
        name = "_".join([name, *map(str, values)])
        while values and (self._original.has_name(name) or self.problem.has_name(name)):
            name += "_"
        return name

    def _combinations(self, ranges: list[Sequence | None]) -> Iterator[Values]:
        known = [values for values in ranges if values is not None]
        if len(known) < len(ranges) or prod(map(len, known)) > MAX_COPIES:
            cause = f"parameters that are no objects may have {MAX_COPIES:,} values at most"
            raise UnsupportedError(cause, self._original.name)
        return product(*known)


class _Renaming(IdentityDagWalker):
    def __init__(
        self, original: Problem, fluents: dict[tuple[Fluent, Values], Fluent], given: dict
    ) -> None:
        super().__init__(original.environment)
        self._name, self._fluents = original.name, fluents
        self._given = given

    def walk_param_exp(self, expression: FNode, args: list[FNode], **others: Any) -> FNode:
        return self.manager.auto_promote(self._given.get(expression.parameter(), expression))[0]

    def walk_fluent_exp(self, expression: FNode, args: list[FNode], **others: Any) -> FNode:
        plain = [arg.simplify() for arg in args if not arg.type.is_user_type()]
        if not all(arg.is_constant() for arg in plain):
            raise UnsupportedError(f"an argument of {expression} depends on the state", self._name)
        key = expression.fluent(), tuple([arg.constant_value() for arg in plain])
        if key not in self._fluents:
            raise _OutOfRange
        return self._fluents[key](*[arg for arg in args if arg.type.is_user_type()])


def plain_part(parameters: Sequence[Any]) -> list[Any]:
    """Those that are no objects."""
    return [each for each in parameters if not each.type.is_user_type()]


def _range(kind: Any) -> Sequence | None:
    if kind.is_bool_type():
        return False, True
    is_finite = kind.is_int_type() and None not in (kind.lower_bound, kind.upper_bound)
    return range(kind.lower_bound, kind.upper_bound + 1) if is_finite else None


def _used_range(action: Action, parameter: Any) -> Sequence | None:
    """An unbounded parameter has the values that a fluent allows whose argument it is."""
    effects = action.effects
    if isinstance(action, DurativeAction):
        effects = [effect for some in effects.values() for effect in some]
    low, high = parameter.type.lower_bound, parameter.type.upper_bound
    for term in [effect.fluent for effect in effects if not effect.is_conditional()]:
        for arg, declared in zip(term.args, term.fluent().signature, strict=True):
            if arg.is_parameter_exp() and arg.parameter() == parameter:
                values = _range(declared.type) or ()
                return [
                    x for x in values if (low is None or low <= x) and (high is None or x <= high)
                ]
    return None
