"""The most that one step of an operator can add to a linear form, in any reachable state."""

from collections import defaultdict
from collections.abc import Mapping

from planner.engines.numeric.intervals import (
    Bound,
    Interval,
    Ranges,
    hull,
    interval_of,
    plus,
    times,
    where_it_applies,
)
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Linear, combined, variable
from translate.model.numeric.conditions import TRUE
from translate.model.numeric.task import Effect, NumericTask, Operator


class Gains:
    """The `forms` may have any numbers for their keys."""

    def __init__(self, task: NumericTask, ranges: Ranges, forms: Mapping[int, Linear]) -> None:
        self._task, self._ranges = task, ranges
        self._readers: dict[int, list[tuple[int, Number]]] = defaultdict(list)
        for key, form in forms.items():
            for index, weight in form.terms:
                self._readers[index].append((key, weight))

    def of(self, operator: Operator) -> dict[int, Bound]:
        """Without the zeros. A gain is infinite where no bound is known."""
        before = where_it_applies(self._task, operator, self._ranges)
        by_variable = defaultdict(list)
        for effect in operator.effects:
            if self._ranges.possible[effect.condition]:
                by_variable[effect.variable].append(effect)
        totals: dict[int, Interval] = {}
        for index, effects in by_variable.items():
            step = _step(effects, before)
            for key, weight in self._readers[index]:
                totals[key] = plus(totals.get(key, (0, 0)), times(step, weight))
        return {key: most for key, (_, most) in totals.items() if most}


def _step(effects: list[Effect], before: dict[int, Interval]) -> Interval:
    """How far they may move their variable. Additions add up, and else one effect has its way."""
    added: Interval = 0, 0
    assigned = []
    for condition, index, additive, amount in effects:
        if additive:
            step = interval_of(amount, before)
            added = plus(added, step if condition == TRUE else hull(step, (0, 0)))
        else:
            assigned.append(interval_of(combined(amount, "-", variable(index)), before))
    is_surely_assigned = any(x.condition == TRUE and not x.additive for x in effects)
    total = assigned[0] if is_surely_assigned else added
    for step in assigned:
        total = hull(total, step)
    return total
