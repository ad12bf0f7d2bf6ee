"""Of steps whose basic literals hold, keeps those that the numbers allow.

A state may have hundreds of such steps, and differs from the last in a few values. So each step's
other conditions are ground once, and a comparison is tested again only when a value in it changes.
"""

from collections import defaultdict
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.validation.execution import Unmet
from planner.plans.validation.numeric_world import NumericWorld, new_values
from planner.plans.validation.pddl_world import MAX_REMEMBERED
from translate.model.expressions import Atom, Number, terms_in
from translate.model.formulas import Comparison, Formula, Literal, operands, with_leaves
from translate.model.task import Action, LiftedTask


class _Doubts(NamedTuple):
    conditions: list[int]  # by their numbers
    terms: set[Atom] | None  # Its effects succeed if these have values. None if that is not all.


class Sieve:
    def __init__(self, task: LiftedTask, world: NumericWorld) -> None:
        self._world, self._derived = world, task.derived()
        self._values: dict[Atom, Number] = {}  # of the last state
        self._forget_all()

    def allowed(self, steps: list[Step], values: dict[Atom, Number]) -> list[Step]:
        """In the world's present state, whose changing fluents have these values."""
        if len(self._doubts) > MAX_REMEMBERED:
            self._forget_all()
        self._forget_outdated(values)
        truths, found = self._truths, []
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

    def _forget_all(self) -> None:
        self._doubts: dict[Step, _Doubts] = {}
        self._conditions: list[Formula] = []
        self._truths: dict[int, bool] = {}
        self._numbers: dict[Comparison, int] = {}
        self._readers: dict[Atom, list[int]] = defaultdict(list)  # the comparisons of a term
        self._others: list[int] = []  # the conditions that are no comparisons

    def _forget_outdated(self, values: dict[Atom, Number]) -> None:
        # A step passes on the values that it leaves alone, and identity is far quicker to test.
        changed = [term for term, value in values.items() if self._values.get(term) is not value]
        changed += self._values.keys() - values.keys()
        self._values = values
        for number in chain(self._others, *[self._readers[term] for term in changed]):
            self._truths.pop(number, None)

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
        if not isinstance(condition, Comparison):
            self._others.append(number)
        elif condition in self._numbers:
            return self._numbers[condition]
        else:
            self._numbers[condition] = number
            for term in terms_in(condition.difference):
                self._readers[term].append(number)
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
