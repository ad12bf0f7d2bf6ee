"""Of steps whose basic literals hold, keeps those that the numbers allow.

A state may have hundreds of such steps. So each step's other conditions are ground once, and one
that several steps share is tested once in each state.
"""

from contextlib import suppress
from typing import NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.validation.execution import Unmet
from planner.plans.validation.numeric_world import NumericWorld, new_values
from planner.plans.validation.pddl_world import MAX_REMEMBERED
from translate.model.expressions import Atom, terms_in
from translate.model.formulas import Comparison, Formula, Literal, operands, with_leaves
from translate.model.task import Action, LiftedTask


class _Doubts(NamedTuple):
    conditions: list[int]  # by their numbers
    terms: set[Atom] | None  # Its effects succeed if these have values. None if that is not all.


class Sieve:
    def __init__(self, task: LiftedTask, world: NumericWorld) -> None:
        self._world, self._derived = world, task.derived()
        self._doubts: dict[Step, _Doubts] = {}
        self._conditions: list[Formula] = []
        self._numbers: dict[Comparison, int] = {}

    def allowed(self, steps: list[Step]) -> list[Step]:
        """In the world's present state."""
        if len(self._doubts) > MAX_REMEMBERED:
            self._doubts, self._conditions, self._numbers = {}, [], {}
        truths: dict[int, bool] = {}
        found = []
        for step in steps:
            conditions, terms = self._doubts.get(step) or self._doubts_about(step)
            for number in conditions:
                if number not in truths:
                    truths[number] = self._world.holds(self._conditions[number], {})
                if not truths[number]:
                    break
            else:
                if self._effects_succeed(step, terms):
                    found.append(step)
        return found

    def _effects_succeed(self, step: Step, terms: set[Atom] | None) -> bool:
        if terms is not None and self._world.values.keys() >= terms:
            return True
        with suppress(Unmet):
            self._world.outcome(step)
            return True
        return False

    def _doubts_about(self, step: Step) -> _Doubts:
        action, binding = self._world.bind(step)
        conditions = [
            self._number(with_leaves(part, lambda leaf: leaf.bound(binding)))
            for part in operands(action.precondition)
            if not isinstance(part, Literal) or part.predicate in self._derived
        ]
        self._doubts[step] = _Doubts(conditions, _terms_of_effects(action, binding))
        return self._doubts[step]

    def _number(self, condition: Formula) -> int:
        number = len(self._conditions)
        if isinstance(condition, Comparison):
            number = self._numbers.setdefault(condition, number)
        if number == len(self._conditions):
            self._conditions.append(condition)
        return number


def _terms_of_effects(action: Action, binding: dict[str, str]) -> set[Atom] | None:
    """None if the effects may also fail by clashing or by dividing, or depend on the state."""
    changing = [effect for effect in action.effects if effect.changes]
    if all(effect.is_plain for effect in changing):
        with suppress(Unmet):
            new = new_values([(effect, binding) for effect in changing]).values()
            if not any("/" in expression for expression in new):
                return {term for expression in new for term in terms_in(expression)}
    return None
