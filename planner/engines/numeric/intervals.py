"""An interval for each variable that holds in every reachable state, and a stride that all its
values keep from the first (abstract interpretation, with widening and then narrowing)."""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd, inf, lcm
from typing import NamedTuple

from translate.lifted import Number
from translate.model.numeric.arithmetic import Formula, Linear, fixed, linear, whole
from translate.model.numeric.conditions import Gate, Test
from translate.model.numeric.task import NumericTask, Operator

Bound = Number | float
Interval = tuple[Bound, Bound]
LARGEST = 10**75  # so that a product of a few bounds can still be added to an infinite one
ROUNDS = 3  # before a bound that still moves is given up, and of narrowing


class Ranges(NamedTuple):
    intervals: list[Interval]
    strides: list[Number | None]  # None if it is not known
    possible: list[bool]  # for each condition, whether it may hold


def interval_of(formula: Formula, intervals: list[Interval] | dict[int, Interval]) -> Interval:
    stack: list[Interval] = []
    for item in formula:
        if isinstance(item, Linear):
            ends = [[y * z for z in intervals[x]][:: 1 if y > 0 else -1] for x, y in item.terms]
            stack.append(
                (sum(x for x, _ in ends) + item.constant, sum(x for _, x in ends) + item.constant)
            )
            continue
        (c, d), (a, b) = stack.pop(), stack.pop()
        if item in "+-":
            stack.append((a + c, b + d) if item == "+" else (a - d, b - c))
        elif item == "/" and c <= 0 <= d:
            stack.append((-inf, inf))
        else:
            factors = (
                (c, d) if item == "*" else [0 if abs(x) == inf else 1 / Fraction(x) for x in (c, d)]
            )
            corners = [x * y if x and y else 0 for x in (a, b) for y in factors]
            stack.append((min(corners), max(corners)))
    low, high = stack[0]
    return -inf if low < -LARGEST else min(low, LARGEST), inf if high > LARGEST else max(
        high, -LARGEST
    )


def ranges(task: NumericTask) -> Iterator[Ranges | None]:
    """None for each round, and then the result."""
    strides = _strides(task)
    first: list[Interval] = [(x, x) for x in task.init]
    intervals, moved, narrowing = first, [0] * len(first), 0
    while True:
        possible = _possible(task, intervals, strides)
        if narrowing == ROUNDS:
            yield Ranges(intervals, strides, possible)
            return
        new = list(first if narrowing else intervals)
        for operator in task.operators:
            if possible[operator.precondition]:
                _widen(task, operator, Ranges(intervals, strides, possible), new)
        for index, (old, (low, high)) in enumerate(zip(intervals, new, strict=True)):
            moved[index] += old != (low, high)
            if moved[index] >= ROUNDS and not narrowing:
                new[index] = -inf if low < old[0] else low, inf if high > old[1] else high
        if new == intervals:
            narrowing = ROUNDS if narrowing else 1
        else:
            narrowing += narrowing > 0
        intervals = new
        yield None


def _strides(task: NumericTask) -> list[Number | None]:
    strides: list[Number | None] = [0] * len(task.init)
    for _, index, additive, amount in (y for x in task.operators for y in x.effects):
        step, stride = fixed(amount), strides[index]
        if step is None or stride is None:
            strides[index] = None
        else:
            strides[index] = common(stride, step if additive else step - task.init[index])
    return strides


def common(a: Number, b: Number) -> Number:
    """The greatest number of which both are whole multiples."""
    if isinstance(a, int) and isinstance(b, int):
        return gcd(a, b)
    return whole(Fraction(gcd(a.numerator, b.numerator), lcm(a.denominator, b.denominator)))


def lattice(
    form: Linear, task: NumericTask, strides: list[Number | None]
) -> tuple[Number, Number] | None:
    """A value of the form, and a stride that all others keep from it."""
    stride: Number = 0
    for index, weight in form.terms:
        if (own := strides[index]) is None:
            return None
        stride = common(stride, own * weight)
    return form.at(task.init), stride


def _least(test: Test, task: NumericTask, strides: list[Number | None]) -> Number:
    """The lowest value of a linear test that passes, as far as is known."""
    form = linear(test.formula)
    grid = lattice(form, task, strides) if form else None
    if not grid or not grid[1]:
        return 0
    return grid[0] % grid[1] or grid[1] * test.strict


def _possible(
    task: NumericTask, intervals: list[Interval], strides: list[Number | None]
) -> list[bool]:
    possible: list[bool] = []
    nodes = task.conditions.nodes
    for node in nodes:
        if isinstance(node, Test):
            high = interval_of(node.formula, intervals)[1]
            possible.append(high > 0 if node.strict else high >= 0)
        elif node.conjunctive:
            possible.append(
                all(possible[x] for x in node.parts) and not missed(node, task, strides)
            )
        else:
            possible.append(any(possible[x] for x in node.parts))
    return possible


def missed(gate: Gate, task: NumericTask, strides: list[Number | None]) -> Linear | None:
    """An equation among the parts that falls between the values which its variables can have."""
    nodes = task.conditions.nodes
    for a, b in zip(
        map(nodes.__getitem__, gate.parts), map(nodes.__getitem__, gate.parts[1:]), strict=False
    ):
        if isinstance(a, Test) and isinstance(b, Test):
            form, other = linear(a.formula), linear(b.formula)
            if (
                form
                and other
                and form.constant == -other.constant
                and form.terms[0][0] >= task.atoms
            ):
                grid = lattice(form, task, strides) if form == other.times(-1) else None
                if grid and grid[1] and grid[0] % grid[1]:
                    return form
    return None


def narrowed(task: NumericTask, condition: int, known: Ranges) -> dict[int, Interval]:
    """The variables that a conjunct is about alone, with their intervals where it holds."""
    found: dict[int, Interval] = {}
    for part in task.conditions.conjuncts(condition):
        node = task.conditions.nodes[part]
        form = linear(node.formula) if isinstance(node, Test) else None
        if (
            isinstance(node, Test)
            and form
            and len(form.terms) == 1
            and form.terms[0][0] >= task.atoms
        ):
            ((index, weight),) = form.terms
            gap = _least(node, task, known.strides) - form.constant
            edge = gap * weight if abs(weight) == 1 else whole(Fraction(gap) / weight)
            low, high = found.get(index, known.intervals[index])
            found[index] = (max(low, edge), high) if weight > 0 else (low, min(high, edge))
    return found


def _widen(task: NumericTask, operator: Operator, known: Ranges, new: list[Interval]) -> None:
    numeric = any(x.variable >= task.atoms for x in operator.effects)
    tight = narrowed(task, operator.precondition, known) if numeric else {}
    if any(low > high for low, high in tight.values()):
        return
    sums: dict[int, Interval] = {}
    for condition, index, additive, amount in operator.effects:
        if not known.possible[condition]:
            continue
        step = fixed(amount)
        low, high = (
            (step, step)
            if step is not None
            else interval_of(amount, _Overlay(known.intervals, tight))
        )
        if additive:
            if condition:  # It may not take place, while others do.
                low, high = min(low, 0), max(high, 0)
            old = sums.get(index) or tight.get(index) or known.intervals[index]
            sums[index] = old[0] + low, old[1] + high
        else:
            new[index] = min(new[index][0], low), max(new[index][1], high)
    for index, (low, high) in sums.items():
        old = new[index]
        # What an operator only raises is at least what it was, and that is counted already.
        steps = [fixed(x.amount) for x in operator.effects if x.variable == index]
        rises, falls = (all(x is not None and x * sign >= 0 for x in steps) for sign in (1, -1))
        new[index] = old[0] if rises else min(old[0], low), old[1] if falls else max(old[1], high)


class _Overlay(dict[int, Interval]):
    def __init__(self, intervals: list[Interval], tight: dict[int, Interval]) -> None:
        super().__init__(tight)
        self._intervals = intervals

    def __missing__(self, index: int) -> Interval:
        return self._intervals[index]
