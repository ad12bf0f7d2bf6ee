"""Values that depend on when things happen: linear forms over times and durations yet to be chosen.

A condition on such a value is a constraint, and a linear program says whether times fit them all
(Coles, Coles, Fox and Long, JAIR 44, 2012).
"""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from planner.engines.numeric.loops.simplex import Simplex
from translate.model.expressions import Number, whole
from translate.model.numeric.arithmetic import Formula, Linear, combined, linear
from translate.support.checkpoint import checkpoint

Value = Number | Linear


class NotLinear(Exception):
    pass


class Constraint(NamedTuple):
    """The form is at least 0, or if `strict` above it."""

    form: Linear
    strict: bool = False


def unknown(number: int) -> Linear:
    return Linear(((number, 1),))


def as_form(value: Value) -> Linear:
    return value if isinstance(value, Linear) else Linear((), value)


def plus(one: Value, other: Value, factor: Number = 1) -> Value:
    """The first and so many times the second. It is a number wherever it can be."""
    if not (isinstance(one, Linear) or isinstance(other, Linear)):
        return whole(one + factor * other)
    total = as_form(one).plus(as_form(other).times(factor))
    return total if total.terms else total.constant


def value_of(formula: Formula, values: Sequence[Value]) -> Value:
    """Raises NotLinear or ZeroDivisionError."""
    stack: list[Value] = []
    for item in formula:
        if isinstance(item, Linear):
            stack.append(item.constant)
            for variable, weight in item.terms:
                stack[-1] = plus(stack[-1], values[variable], weight)
            continue
        right = stack.pop()
        form = linear(combined((as_form(stack[-1]),), item, (as_form(right),)))
        if form is None:
            raise NotLinear
        stack[-1] = plus(form, 0)
    return stack[0]


class Solution(NamedTuple):
    values: dict[int, Number] | None  # of the unknowns, without the zeros; None if none fit
    work: int  # multiplications


def minimum(objective: Value, constraints: Iterable[Constraint], margin: Number = 0) -> Solution:
    """Over unknowns that are not negative. A strict constraint must be met by the margin."""
    rows = list(dict.fromkeys(constraints))
    simplex = Simplex[int]([margin * strict - form.constant for form, strict in rows])
    columns: dict[int, dict[int, Number]] = {}
    for row, (form, _) in enumerate(rows):
        for number, weight in form.terms:
            columns.setdefault(number, {})[row] = weight
    costs = dict(as_form(objective).terms)
    for number, entries in columns.items():
        simplex.add(number, entries, costs.get(number, 0))
    for turn in count():
        checkpoint()
        if not simplex.pivot(
            first=turn > 2 * len(rows)
        ):  # That rule is slower, but leaves a cycle.
            break
    return Solution(simplex.solution() if simplex.is_feasible() else None, simplex.work)


def at(value: Value, solution: dict[int, Number]) -> Number:
    form = as_form(value)
    return whole(form.constant + sum(weight * solution.get(x, 0) for x, weight in form.terms))
