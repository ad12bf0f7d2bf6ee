"""Shows that no plan is the best: a stretch of a plan can be repeated for ever, and always gains.

One repetition moves the state by some *drift*. If every test in the stretch and after it moves
only the right way with that drift, and each effect keeps the drift as it is, then any number of
repetitions leaves a plan. Its price is then linear in their number. All of this is exact.
"""

from itertools import accumulate
from typing import NamedTuple

from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Formula, linear, variables_in
from translate.model.numeric.task import NumericTask, Operator, State
from translate.support.checkpoint import checkpoint

MAX_STRETCH, MAX_FOLLOWED = 40, 5_000  # steps: of one stretch, and after all that are looked into

Drift = dict[int, Number]  # by variable, without the zeros


class Loop(NamedTuple):
    """The steps from `first` up to `end`. Each further repetition gains at least `gain`."""

    first: int
    end: int
    gain: Number


class _NotLinear(Exception):
    """Or a test moves the wrong way."""


def endless_loop(task: NumericTask, plan: list[int]) -> Loop | None:
    """The shortest that is found."""
    steps = [task.operators[number] for number in plan]
    states = [task.init]
    for step in steps:
        if (after := task.successor(step, states[-1])) is None:
            return None
        states.append(after)
    if not task.conditions.holds(task.goal, states[-1]):
        return None
    prices = list(accumulate(map(task.price, steps, states), initial=0))
    controls = [hash(state[: task.atoms]) for state in states]
    tried, left = set[tuple[int, ...]](), MAX_FOLLOWED
    for size in range(1, MAX_STRETCH + 1):
        for first in reversed(range(len(steps) - size + 1)):
            end = first + size
            if controls[first] != controls[end] or tuple(plan[first:end]) in tried:
                continue
            if left < 0:
                return None
            tried.add(tuple(plan[first:end]))
            left -= len(steps) - first
            drift = _difference(states[first], states[end])
            slope = _slope(task, steps[first:end], steps[end:], drift)
            if slope is not None and (gain := prices[first] - prices[end] - slope) > 0:
                return Loop(first, end, gain)
    return None


def _difference(before: State, after: State) -> Drift:
    pairs = enumerate(zip(before, after, strict=True))
    return {index: new - old for index, (old, new) in pairs if new != old}


def _slope(
    task: NumericTask, stretch: list[Operator], rest: list[Operator], drift: Drift
) -> Number | None:
    """What one more repetition adds to the price of the rest; or None if it may break the plan."""
    checkpoint()
    try:
        if any(index < task.atoms for index in drift):
            return None
        after, dearer = _followed(task, stretch, drift)
        if after != drift or dearer > 0:
            return None
        last, slope = _followed(task, rest, drift)
        _require(task, [task.goal], last, may_rise=True)
    except _NotLinear:
        return None
    return slope


def _followed(task: NumericTask, steps: list[Operator], drift: Drift) -> tuple[Drift, Number]:
    """The drift after the steps, and what it adds to their price. Raises _NotLinear."""
    slope: Number = 0
    for step in steps:
        if not drift:
            break
        _require(task, [step.precondition], drift, may_rise=True)
        _require(task, step.conditions(), drift, may_rise=False)
        new = dict(drift)
        for condition, index, additive, amount in step.effects:
            moved = _moved(amount, drift)
            if condition and (moved or (index in drift and not additive)):
                raise _NotLinear
            new[index] = new.get(index, 0) + moved if additive else moved
        for condition, price in step.costs:
            moved = _moved(price, drift)
            slope += max(moved, 0) if condition else moved
        drift = {index: value for index, value in new.items() if value}
    return drift, slope


def _require(task: NumericTask, conditions: list[int], drift: Drift, may_rise: bool) -> None:
    for test in task.conditions.tests(conditions):
        moved = _moved(test.formula, drift)
        if moved < 0 or (moved and not may_rise):
            raise _NotLinear


def _moved(formula: Formula, drift: Drift) -> Number:
    if form := linear(formula):
        return sum(weight * drift.get(index, 0) for index, weight in form.terms)
    if any(index in drift for index in variables_in(formula)):
        raise _NotLinear
    return 0
