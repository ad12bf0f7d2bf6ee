"""What a repetition needs and does, so that many can be taken without executing them one by one.

If each step adds constants to fluents, a linear test drifts by the same amount in each repetition.
It is then enough to try the first and the last.
"""

from collections.abc import Iterable
from math import inf
from typing import NamedTuple

from translate.model.expressions import Number, whole
from translate.model.numeric.arithmetic import Linear
from translate.model.numeric.task import State

LinearTest = tuple[Linear, bool]  # a form that must be at least 0; or above it, if strict
Shift = dict[int, Number]


class Summary(NamedTuple):
    """It applies where the `fixed` variables have their values, and each test passes with its
    margin added. It then adds `shift` to the state."""

    fixed: dict[int, Number]
    margins: dict[LinearTest, Number]
    shift: Shift
    price: Number


def most_repeats(summary: Summary, state: State) -> int | float:
    """How often it can be taken in a row, which may be infinite."""
    if any(state[variable] != value for variable, value in summary.fixed.items()):
        return 0
    most: int | float = inf
    for (form, strict), margin in summary.margins.items():
        slack, fall = form.at(state) + margin, -drift(form, summary.shift)
        if slack < 0 or (strict and not slack):
            return 0
        if fall > 0:
            most = min(most, rounds_to_cover(slack, fall, exceed=not strict))
    return most


def rounds_to_cover(distance: Number, step: Number, exceed: bool) -> int:
    """The fewest steps that reach the distance, or that `exceed` it."""
    return distance // step + 1 if exceed else -(-distance // step)


def drift(form: Linear, shift: Shift) -> Number:
    return sum(weight * shift.get(variable, 0) for variable, weight in form.terms)


def shifted(state: State, shift: Shift, times: int) -> State:
    after = list(state)
    for variable, step in shift.items():
        after[variable] = whole(after[variable] + times * step)
    return tuple(after)


def in_turn(parts: Iterable[tuple[Summary, int]], fixed: dict[int, Number]) -> Summary:
    """The summary of the parts one after another, each so many times."""
    margins: dict[LinearTest, Number] = {}
    shift: Shift = {}
    price: Number = 0
    for part, times in parts:
        for test, margin in part.margins.items():
            form = test[0]
            by_the_last = (times - 1) * drift(form, part.shift)
            least = margin + drift(form, shift) + min(by_the_last, 0)
            margins[test] = min(least, margins.get(test, least))
        for variable, step in part.shift.items():
            shift[variable] = shift.get(variable, 0) + times * step
        price += times * part.price
    net = {variable: step for variable, step in shift.items() if step}
    return Summary(fixed, margins, net, price)
