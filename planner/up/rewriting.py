"""Rewrites a unified-planning problem so that, as PDDL, it means what that library means.

PDDL has no bounded types, and fewer kinds of time. It does not let two assignments to one
fluent coincide, even with one value. It lets a durative action overlap itself. And MPH lets a
counter start at 0, where that library lets no step change a fluent that has no value.
"""

from itertools import combinations
from typing import Any

from unified_planning.engines.compilers.usertype_fluents_remover import UsertypeFluentsRemover
from unified_planning.model import (
    DurativeAction,
    Effect,
    EndTiming,
    Fluent,
    InstantaneousAction,
    Problem,
    StartTiming,
    Variable,
)

from planner.options import DEFAULT_EPSILON
from planner.up.timing import move_to_the_ends, new_fluent, watch_timed_goals


class Rewritten:
    """`problem` has the same actions by name, and the `watches`. Unless it `has_all_plans`, proofs
    do not carry over. If it `may_have_more_plans`, each must be checked against the original."""

    def __init__(self, original: Problem) -> None:
        kind = original.kind
        self.problem = problem = _without_object_fluents(_with_all_truths(original.clone()))
        self._manager = problem.environment.expression_manager
        self._has_unset_fluents = kind.has_undefined_initial_numeric()
        self.has_other_times = (
            kind.has_intermediate_conditions_and_effects() or kind.has_timed_goals()
        )
        self.has_all_plans = not self.has_other_times
        # That library fails at any read of a fluent without a value, even beside a true disjunct.
        self.may_have_more_plans = self._has_unset_fluents or self.has_other_times
        self.may_have_more_plans |= kind.has_undefined_initial_symbolic()
        self.watches = watch_timed_goals(problem, problem.epsilon or DEFAULT_EPSILON)
        self._instant = [x for x in problem.actions if isinstance(x, InstantaneousAction)]
        self._durative = [x for x in problem.actions if isinstance(x, DurativeAction)]
        self.is_timed = bool(self._durative or problem.timed_effects)
        for action in self._durative:
            if self.has_other_times:
                move_to_the_ends(action)
            if not problem.self_overlapping:
                self._keep_from_overlapping(action)
            for effects in action.effects.values():
                numbers = [x.fluent.fluent() for x in effects if _assigns_a_number(x)]
                self.has_all_plans &= len(set(numbers)) == len(numbers)
        for action in self._instant:
            self._let_equal_assignments_coincide(action)
            if self._has_unset_fluents:
                self._require_values(action)
        for fluent in list(problem.fluents):
            self._keep_within_bounds(fluent)

    def _keep_from_overlapping(self, action: DurativeAction) -> None:
        running = new_fluent(self.problem, f"{action.name}_running", action.parameters)(
            *action.parameters
        )
        action.add_condition(StartTiming(), self._manager.Not(running))
        action.add_effect(StartTiming(), running, True)
        action.add_effect(EndTiming(), running, False)

    def _let_equal_assignments_coincide(self, action: InstantaneousAction) -> None:
        """An assignment is left out where an earlier one gives the same fluent the same value."""
        manager = self._manager
        assignments = list(filter(_assigns_a_number, action.effects))
        for effect in assignments:
            named = {arg.variable() for arg in effect.fluent.args if arg.is_variable_exp()}
            self.has_all_plans &= named >= set(effect.forall)
        conditions = [effect.condition for effect in assignments]
        for (number, earlier), (_, later) in combinations(enumerate(assignments), 2):
            if earlier.fluent.fluent() != later.fluent.fluent():
                continue
            if earlier.is_forall() or later.is_forall():
                self.has_all_plans = False
                continue
            pairs = [*zip(earlier.fluent.args, later.fluent.args, strict=True)]
            pairs.append((earlier.value, later.value))
            same = manager.And(conditions[number], *[manager.Equals(*pair) for pair in pairs])
            later.set_condition(manager.And(later.condition, manager.Not(same)).simplify())

    def _require_values(self, action: InstantaneousAction) -> None:
        """A fluent that a condition reads is no counter, so it must have a value to be changed."""
        manager = self._manager
        for effect in action.effects:
            if effect.is_increase() or effect.is_decrease():
                has_value = manager.Or(manager.LE(effect.fluent, 0), manager.LT(0, effect.fluent))
                needed = manager.Implies(effect.condition, has_value)
                action.add_precondition(self._for_all(needed, list(effect.forall)))

    def _keep_within_bounds(self, fluent: Fluent) -> None:
        """A state outside the bounds allows no step and is no goal."""
        problem, manager = self.problem, self._manager
        low = getattr(fluent.type, "lower_bound", None)
        high = getattr(fluent.type, "upper_bound", None)
        if (low is None and high is None) or fluent in problem.get_static_fluents():
            return
        variables = [Variable(one.name, one.type, problem.environment) for one in fluent.signature]
        tests = [] if low is None else [manager.LE(low, fluent(*variables))]
        tests += [] if high is None else [manager.LE(fluent(*variables), high)]
        within = manager.And(tests)
        if self._has_unset_fluents:
            within = manager.Implies(self._has_been_changed(fluent)(*variables), within)
        invariant = self._for_all(within, variables)
        problem.add_goal(invariant)
        for action in self._instant:
            action.add_precondition(invariant)
        for action in self._durative:
            action.add_condition(StartTiming(), invariant)
            action.add_condition(EndTiming(), invariant)
        # Events that read the fluent cannot coincide with those that change it, as they might have.
        self.has_all_plans &= not self.is_timed
        self.may_have_more_plans |= self.is_timed

    def _has_been_changed(self, fluent: Fluent) -> Fluent:
        """A new fluent that says so. Until then it has its first value, or none to be tested."""
        changed = new_fluent(self.problem, f"{fluent.name}_changed", fluent.signature)
        for action, effect in self._effects_on(fluent):
            action.add_effect(changed(*effect.fluent.args), True, effect.condition, effect.forall)
        return changed

    def _effects_on(self, fluent: Fluent) -> list[tuple[InstantaneousAction, Effect]]:
        return [
            (action, effect)
            for action in self._instant
            for effect in action.effects
            if effect.fluent.fluent() == fluent
        ]

    def _for_all(self, condition: Any, variables: list[Variable]) -> Any:
        return self._manager.Forall(condition, *variables) if variables else condition


def _with_all_truths(problem: Problem) -> Problem:
    """In PDDL, an atom without a value is false. So a step must know the atoms that it tests."""
    environment, given = problem.environment, dict(problem.explicit_initial_values)
    if not problem.kind.has_undefined_initial_symbolic():
        return problem
    unset = [
        x for x in problem.fluents if x.type.is_bool_type() and x not in problem.fluents_defaults
    ]
    known = {x: new_fluent(problem, f"{x.name}_known", x.signature) for x in unset}
    problem.fluents_defaults.update(dict.fromkeys(unset, environment.expression_manager.FALSE()))
    for term in given:
        if term.fluent() in known:
            problem.set_initial_value(known[term.fluent()](*term.args), True)
    for action in problem.instantaneous_actions:
        tests = environment.expression_manager.And(action.preconditions)
        for term in sorted(environment.free_vars_extractor.get(tests), key=str):
            if term.fluent() in known and not environment.free_vars_oracle.get_free_variables(term):
                action.add_precondition(known[term.fluent()](*term.args))
        for effect in [each for each in action.effects if each.fluent.fluent() in known]:
            knowing = known[effect.fluent.fluent()](*effect.fluent.args)
            action.add_effect(knowing, True, effect.condition, effect.forall)
    return problem


def _without_object_fluents(problem: Problem) -> Problem:
    """Each becomes a predicate of the same name, with its value for a last argument."""
    if not problem.kind.has_object_fluents():
        return problem
    remover = UsertypeFluentsRemover()
    remover.skip_checks = True
    compiled = remover.compile(problem).problem
    compiled.epsilon, compiled.self_overlapping = problem.epsilon, problem.self_overlapping
    return compiled


def _assigns_a_number(effect: Effect) -> bool:
    return effect.is_assignment() and not effect.fluent.type.is_bool_type()
