"""Numbers that only the metric reads become the costs of actions, which makes the task classical.

Take the metric `(+ (* 2 (total-time)) (* 4 (driven)))`, where `(driven)` starts at 10. An action
with the effect `(increase (driven) (length ?road))` then costs `2 + 4 * (length ?road)`, and a plan
costs 40 more than its steps do.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import prod

from translate.model.expressions import (
    CONSTANT,
    ONE,
    TOTAL_TIME,
    ZERO,
    Atom,
    Expression,
    Form,
    bound,
    linear_form,
    plus,
    terms_in,
    value_of,
)
from translate.model.formulas import EQUALS, Change, Literal, operands
from translate.model.task import Action, LiftedTask
from translate.model.way_back import Compiled, WayBack
from translate.support.checkpoint import checkpoint

MAX_ROWS = 200_000  # of a table that is made here; beyond that, the task stays numeric


class _StaysNumeric(Exception):
    """A step's share of the metric depends on the state, or may be negative."""


def with_action_costs(task: LiftedTask) -> Compiled:
    if task.metric is None or task.is_timed or task.preferences or task.comparisons():
        return Compiled(task)
    try:
        pricing = _Pricing(task, task.metric)
        actions = [pricing.priced(action) for action in task.actions]
    except _StaysNumeric:
        return Compiled(task)
    classical = task._replace(actions=actions, values=pricing.values, metric=None)
    return Compiled(classical, WayBack(offset=pricing.offset))


class _Pricing:
    """`values` gains a table of weights for each function whose terms differ in theirs."""

    def __init__(self, task: LiftedTask, metric: Expression) -> None:
        self._task = task
        self._changed = task.changed_functions()
        self._weights = self._linear(metric)
        self._each_step = self._weights.pop(TOTAL_TIME, 0)
        self.values = dict(task.values)
        self.offset = self._weights.pop(CONSTANT, 0)
        for term, weight in self._weights.items():
            self.offset += weight * task.values.get(term, 0)

    def priced(self, action: Action) -> Action:
        cost: Expression = (self._each_step,)
        effects = []
        for effect in action.effects:
            if effect.changes and not effect.is_plain:
                raise _StaysNumeric
            for change in effect.changes:
                cost = plus(cost, self._share(change, action))
            if effect.literals:
                effects.append(effect._replace(changes=()))
        if not (self._has_only_safe_parts(cost) or self._is_safe_in_each_case(cost, action)):
            raise _StaysNumeric
        return action._replace(effects=effects, cost=cost)

    def _linear(self, metric: Expression) -> Form:
        """The metric in terms of what changes."""
        items = list(metric)
        for index, item in enumerate(items):
            if isinstance(item, tuple) and item != TOTAL_TIME and item[0] not in self._changed:
                if (value := self._task.first_value(item)) is None:
                    raise _StaysNumeric
                items[index] = value
        if (form := linear_form(tuple(items))) is None:
            raise _StaysNumeric
        return form

    def _share(self, change: Change, action: Action) -> Expression:
        """What the change adds to the metric. Even with no weight, its amount needs a value."""
        terms = terms_in(change.amount)
        if not change.is_additive or any(term[0] in self._changed for term in terms):
            raise _StaysNumeric
        weight = self._weight(change, action)
        if weight == ONE:
            return change.amount
        if weight == ZERO and not terms and "/" not in change.amount:
            return ZERO
        return (*weight, *change.amount, "*")

    def _weight(self, change: Change, action: Action) -> Expression:
        """What a unit of the amount adds: a number, or a term if that depends on the arguments."""
        target, sign = change.target, 1 if change.operation == "increase" else -1
        variables = list(dict.fromkeys(name for name in target if name in action.parameters))
        if not variables or all(term[0] != target[0] for term in self._weights):
            return (sign * self._weights.get(target, 0),)
        ranges = [self._task.members(action.parameters[name]) for name in variables]
        if prod(map(len, ranges)) > MAX_ROWS:
            raise _StaysNumeric
        table = f"({change.operation}){target[0]}"
        for objects in product(*ranges):
            term = bound(target, dict(zip(variables, objects, strict=True)))
            self.values[table, *term[1:]] = sign * self._weights.get(term, 0)
        return ((table, *target[1:]),)

    def _has_only_safe_parts(self, cost: Expression) -> bool:
        """A quick test that nearly every cost passes: nothing in it is negative or subtracted."""
        functions = {term[0] for term in terms_in(cost)}
        numbers = [item for item in cost if not isinstance(item, tuple | str)]
        if functions:
            numbers += [value for term, value in self.values.items() if term[0] in functions]
        if "-" in cost:
            return False
        least = min(numbers, default=1)
        return least > 0 if "/" in cost else least >= 0

    def _is_safe_in_each_case(self, cost: Expression, action: Action) -> bool:
        """Whether no instance that the static facts allow has a negative or undefined cost."""
        for binding in self._cases(cost, action):
            checkpoint()
            try:
                if value_of(cost, self.values, binding) < 0:
                    return False
            except ZeroDivisionError:
                return False
        return True

    def _cases(self, cost: Expression, action: Action) -> list[dict[str, str]]:
        """The bindings under which all terms have values, and the static facts about them hold."""
        tables: dict[str, list[Atom]] = defaultdict(list)
        for term in self.values:
            tables[term[0]].append(term)
        bindings: list[dict[str, str]] = [{}]
        for term in terms_in(cost):
            if len(bindings) * len(tables[term[0]]) > MAX_ROWS:
                raise _StaysNumeric
            bindings = list(_extended(bindings, term, tables[term[0]]))
        unfixed = self._task.fluents() | self._task.derived() | {EQUALS}
        init = set(self._task.init)
        for part in operands(action.precondition):
            if bindings and isinstance(part, Literal) and part.predicate not in unfixed:
                if all(name in bindings[0] or name[0] != "?" for name in part.args):
                    bindings = [
                        one for one in bindings if (part.atom(one) in init) == part.positive
                    ]
        return bindings


def _extended(
    bindings: list[dict[str, str]], pattern: Atom, rows: list[Atom]
) -> Iterator[dict[str, str]]:
    """Each binding, extended in each way that makes the pattern one of the rows."""
    for binding, row in product(bindings, rows):
        more = {name: row[place] for place, name in enumerate(pattern) if name[0] == "?"}
        if bound(pattern, more | binding) == row:
            yield more | binding
