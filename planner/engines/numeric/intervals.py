"""An interval for each variable that holds in every reachable state, and a *stride* that all its
values keep from the first. A fluent that starts at 1 and changes by 6 or 4 has the stride 2.

This is abstract interpretation, with widening and then narrowing (Cousot and Cousot, 1977). A bound
is exact or infinite. Python would turn an exact number into a float to add it to an infinity, which
overflows, so `_sum` and `_product` do all the arithmetic on bounds.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import gcd, inf, lcm
from typing import NamedTuple

from translate.model.expressions import Number, whole
from translate.model.numeric.arithmetic import Formula, Linear, combined, fixed, linear, variable
from translate.model.numeric.conditions import TRUE, Gate, Test
from translate.model.numeric.task import NumericTask, Operator
from translate.support.checkpoint import checkpoint

Bound = Number | float
Interval = tuple[Bound, Bound]
Strides = list[Number | None]  # None where it is not known

LARGEST = 10**75  # A bound beyond this is given up, as products could grow without end.
ROUNDS = 3  # before a bound that still moves is given up, and of narrowing


class Ranges(NamedTuple):
    intervals: list[Interval]
    strides: Strides
    possible: list[bool]  # for each condition, whether it may hold

    def width(self, index: int) -> Bound:
        low, high = self.intervals[index]
        return _sum(high, -low)


def ranges(task: NumericTask) -> Iterator[Ranges | None]:
    """None for each round, and then the result."""
    strides = _strides(task)
    first: list[Interval] = [(value, value) for value in task.init]

    def with_possible(intervals: list[Interval]) -> Ranges:
        return Ranges(intervals, strides, _possible(task, intervals, strides))

    known, moves = with_possible(first), [0] * len(first)
    while True:
        new = _after_one_step(task, known, known.intervals)
        yield None
        if new == known.intervals:
            break
        for index, (old, (low, high)) in enumerate(zip(known.intervals, new, strict=True)):
            if old != (low, high):
                moves[index] += 1
            if moves[index] >= ROUNDS:
                new[index] = -inf if low < old[0] else low, inf if high > old[1] else high
        known = with_possible(new)
    for _ in range(ROUNDS - 1):
        new = _after_one_step(task, known, first)
        yield None
        if new == known.intervals:
            break
        known = with_possible(new)
    yield known


def interval_of(formula: Formula, intervals: list[Interval] | dict[int, Interval]) -> Interval:
    stack: list[Interval] = []
    for item in formula:
        if isinstance(item, Linear):
            total: Interval = item.constant, item.constant
            for index, weight in item.terms:
                total = plus(total, times(intervals[index], weight))
            stack.append(total)
        else:
            right = stack.pop()
            stack[-1] = _applied(stack[-1], item, right)
    low, high = stack[0]
    low = -inf if low < -LARGEST else min(low, LARGEST)
    high = inf if high > LARGEST else max(high, -LARGEST)
    return low, high


def lattice(form: Linear, task: NumericTask, strides: Strides) -> tuple[Number, Number] | None:
    """A value of the form, and a stride that all its others keep from that."""
    stride: Number = 0
    for index, weight in form.terms:
        if (own := strides[index]) is None:
            return None
        stride = _common(stride, own * weight)
    return form.at(task.init), stride


def missed(gate: Gate, task: NumericTask, strides: Strides) -> Linear | None:
    """An equation among the parts that falls between the values which its variables can have.
    An equation is two tests in a row, of a form and of its negation."""
    for one, other in pairwise(map(task.conditions.linear_test, gate.parts)):
        if not one or not other or one[0].constant != -other[0].constant:
            continue
        form = one[0]
        if form.terms[0][0] >= task.atoms and form == other[0].times(-1):
            value, stride = lattice(form, task, strides) or (0, 0)
            if stride and value % stride:
                return form
    return None


def _sum(one: Bound, other: Bound) -> Bound:
    """Of two lower bounds or two upper ones, so that opposite infinities never meet."""
    if isinstance(one, float):
        return one
    return other if isinstance(other, float) else one + other


def _product(one: Bound, other: Bound) -> Bound:
    if not one or not other:
        return 0
    if isinstance(one, float) or isinstance(other, float):
        return inf if (one > 0) == (other > 0) else -inf
    return one * other


def plus(one: Interval, other: Interval) -> Interval:
    return _sum(one[0], other[0]), _sum(one[1], other[1])


def times(interval: Interval, factor: Number) -> Interval:
    low, high = _product(interval[0], factor), _product(interval[1], factor)
    return (low, high) if factor > 0 else (high, low)


def hull(one: Interval, other: Interval) -> Interval:
    return min(one[0], other[0]), max(one[1], other[1])


def _applied(left: Interval, operator: str, right: Interval) -> Interval:
    if operator in "+-":
        return plus(left, right if operator == "+" else times(right, -1))
    factors = list(right)
    if operator == "/":
        if right[0] <= 0 <= right[1]:
            return -inf, inf
        factors = [0 if isinstance(end, float) else 1 / Fraction(end) for end in right]
    corners = [_product(end, factor) for end in left for factor in factors]
    return min(corners), max(corners)


def _common(one: Number, other: Number) -> Number:
    """The greatest number of which both are whole multiples."""
    if isinstance(one, int) and isinstance(other, int):
        return gcd(one, other)
    numerator = gcd(one.numerator, other.numerator)
    return whole(Fraction(numerator, lcm(one.denominator, other.denominator)))


def _strides(task: NumericTask) -> Strides:
    strides: Strides = [0] * len(task.init)
    for _, index, additive, amount in task.effects():
        step, stride = fixed(amount), strides[index]
        if step is None or stride is None:
            strides[index] = None
        else:
            strides[index] = _common(stride, step if additive else step - task.init[index])
    return strides


def _possible(task: NumericTask, intervals: list[Interval], strides: Strides) -> list[bool]:
    possible: list[bool] = []
    for node in task.conditions.nodes:
        checkpoint()
        if isinstance(node, Test):
            high = interval_of(node.formula, intervals)[1]
            possible.append(high > 0 if node.strict else high >= 0)
        elif node.conjunctive:
            each = all(possible[part] for part in node.parts)
            possible.append(each and not missed(node, task, strides))
        else:
            possible.append(any(possible[part] for part in node.parts))
    return possible


def _after_one_step(task: NumericTask, known: Ranges, base: list[Interval]) -> list[Interval]:
    """`base`, with all that one step can lead to from a state within the known intervals."""
    new = list(base)
    for operator in task.operators:
        checkpoint()
        if known.possible[operator.precondition]:
            _widen(task, operator, known, new)
    return new


def _widen(task: NumericTask, operator: Operator, known: Ranges, new: list[Interval]) -> None:
    """Widens `new` by the values that the operator can give."""
    before = _Overlay(known.intervals)
    if any(effect.variable >= task.atoms for effect in operator.effects):
        before.update(_where_it_holds(task, operator.precondition, known))
    if any(low > high for low, high in before.values()):
        return
    shifts: dict[int, Interval] = {}
    for condition, index, additive, amount in operator.effects:
        if not known.possible[condition]:
            continue
        step = fixed(amount)
        values = interval_of(amount, before) if step is None else (step, step)
        if not additive:
            new[index] = hull(new[index], values)
            continue
        if condition != TRUE:  # It may not take place, while others do.
            values = hull(values, (0, 0))
        shifts[index] = plus(shifts.get(index, (0, 0)), values)
    for index, shift in shifts.items():
        low, high = hull(new[index], _sum_where_it_applies(task, operator, index, shift, before))
        # What an operator only raises is at least what it was, and that is counted already.
        new[index] = (
            new[index][0] if shift[0] >= 0 else low,
            new[index][1] if shift[1] <= 0 else high,
        )


def _sum_where_it_applies(
    task: NumericTask, operator: Operator, index: int, shift: Interval, before: dict[int, Interval]
) -> Interval:
    """Of the variable, and what the operator adds to it."""
    plain = plus(before[index], shift)
    if shift[0] == shift[1]:
        return plain
    effect, *others = [effect for effect in operator.effects if effect.variable == index]
    if others or effect.condition != TRUE:
        return plain
    total = combined(variable(index), "+", effect.amount)
    return _common_part(plain, tight_interval(task, operator, total, before))


def tight_interval(
    task: NumericTask, operator: Operator, formula: Formula, before: dict[int, Interval]
) -> Interval:
    """Where the operator applies. If it needs `a - b` to be at least 0, then `a - b + c` is no less
    than `c`, however little is known of the other two."""
    found, form = interval_of(formula, before), linear(formula)
    if form is None or len(form.terms) < 2:
        return found
    for test in map(task.conditions.linear_test, task.conditions.conjuncts(operator.precondition)):
        weights = dict(test[0].terms) if test else {}
        for factor in {Fraction(own) / weights[at] for at, own in form.terms if at in weights}:
            assert test
            low, high = interval_of((form.plus(test[0].times(-factor)),), before)
            found = _common_part(found, (low, inf) if factor > 0 else (-inf, high))
    return found


def least_price(task: NumericTask, operator: Operator, price: Formula, known: Ranges) -> Bound:
    """Of one of the operator's costs, wherever that is due."""
    if (value := fixed(price)) is not None:
        return value
    return tight_interval(task, operator, price, where_it_applies(task, operator, known))[0]


def _common_part(one: Interval, other: Interval) -> Interval:
    """An empty one means that the step never applies. Any interval is then true."""
    low, high = max(one[0], other[0]), min(one[1], other[1])
    return (low, high) if low <= high else one


def where_it_applies(task: NumericTask, operator: Operator, known: Ranges) -> dict[int, Interval]:
    """The intervals of all variables, as its precondition narrows them."""
    before = _Overlay(known.intervals)
    before.update(_where_it_holds(task, operator.precondition, known))
    for test in map(task.conditions.linear_test, task.conditions.conjuncts(operator.precondition)):
        if test and test[0].terms[0][0] < task.atoms:
            atom, weight = test[0].terms[0]
            before[atom] = (1, 1) if weight > 0 else (0, 0)
    return before


def _where_it_holds(task: NumericTask, condition: int, known: Ranges) -> dict[int, Interval]:
    """The fluents that a conjunct is about alone, with the intervals that it allows them."""
    found: dict[int, Interval] = {}
    for test in map(task.conditions.linear_test, task.conditions.conjuncts(condition)):
        if not test or len(test[0].terms) > 1 or test[0].terms[0][0] < task.atoms:
            continue
        form, strict = test
        ((index, weight),) = form.terms
        gap = _least_passing(form, strict, task, known.strides) - form.constant
        edge = gap * weight if abs(weight) == 1 else whole(Fraction(gap) / weight)
        low, high = found.get(index, known.intervals[index])
        found[index] = (max(low, edge), high) if weight > 0 else (low, min(high, edge))
    return found


def _least_passing(form: Linear, strict: bool, task: NumericTask, strides: Strides) -> Number:
    """The lowest value of the form that passes its test, as far as is known."""
    value, stride = lattice(form, task, strides) or (0, 0)
    if not stride:
        return 0
    least = value % stride
    return stride if strict and not least else least


class _Overlay(dict[int, Interval]):
    """The intervals, with some of them replaced by tighter ones."""

    def __init__(self, intervals: list[Interval]) -> None:
        self._intervals = intervals

    def __missing__(self, index: int) -> Interval:
        return self._intervals[index]
