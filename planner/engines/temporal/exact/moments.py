"""A moment in a timed plan: its state, the actions that are running, and their times."""

from fractions import Fraction
from typing import NamedTuple

from planner.engines.temporal.exact.events import Event, Values
from planner.engines.temporal.exact.symbolic import (
    Constraint,
    Value,
    unknown,
)
from planner.engines.temporal.exact.zones import ANY, NOW, SAME, Bound, Zone
from translate.model.expressions import Number, whole
from translate.model.numeric.arithmetic import Linear

FIRST_RUN = NOW + 1  # The zone has the start of each run from here on.
MOMENT_WORDS = 300


class Run(NamedTuple):
    action: int
    least: Bound  # on its start less its end, so it is negative
    most: Bound
    duration: Value
    start: Linear

    @property
    def kind(self) -> tuple:
        return self.action, self.least, self.most


class Taken(NamedTuple):
    """An event on the path. A start and its end have the same `run`."""

    event: Event
    time: Linear
    run: Run | None = None
    is_end: bool = False


class Moment(NamedTuple):
    values: Values
    zone: Zone = Zone()
    runs: tuple[Run, ...] = ()  # by their actions
    appointed: int = 0  # how many appointments are past
    touched: frozenset[tuple[int, int]] = frozenset()  # by the events at this time
    may_wait: bool = False  # whether there has been an event at this time
    price: Value = 0
    now: Linear = unknown(0)
    unknowns: int = 1
    # All that the path asks of the unknowns. The zone says the same, unless it `is_symbolic`.
    constraints: tuple[Constraint, ...] = ()
    is_symbolic: bool = False
    path: tuple[Taken, ...] = ()
    crowds: tuple[Run, ...] = ()  # the first run of each, by their kinds
    was_crowded: bool = False

    def key(self) -> tuple:
        runs, crowds = (tuple([run.kind for run in some]) for some in (self.runs, self.crowds))
        return self.values, runs, crowds, self.appointed, self.touched, self.may_wait

    def lone_crowds(self) -> list[Run]:
        """Those whose tracked runs are over."""
        tracked = {run.kind for run in self.runs}
        return [crowd for crowd in self.crowds if crowd.kind not in tracked]

    def size(self) -> int:
        """In words of memory, roughly. It shares all but its bounds with its parent."""
        bounds = len(self.zone.bounds) ** 2
        return MOMENT_WORDS + 8 * bounds + len(self.values) + len(self.path) + len(self.constraints)

    def given(self, constraints: list[Constraint]) -> "Moment":
        """With constraints that no zone can express."""
        is_symbolic = self.is_symbolic or bool(constraints) or isinstance(self.price, Linear)
        is_symbolic = is_symbolic or any(isinstance(value, Linear) for value in self.values)
        return self._replace(constraints=(*self.constraints, *constraints), is_symbolic=is_symbolic)


def run_within(
    action: int, bounds: list[Constraint], duration: Linear, start: Linear
) -> Run | None:
    """None if no duration is within the bounds."""
    least, most = SAME, ANY
    for form, strict in bounds:
        weight = form.terms[0][1]
        limit: Number = whole(Fraction(form.constant) / max(weight, -weight))
        if weight > 0:
            least = min(least, (limit, not strict))
        else:
            most = min(most, (limit, not strict))
    if (least[0] + most[0], least[1] and most[1]) < SAME:
        return None
    is_fixed = least[0] + most[0] == 0
    return Run(action, least, most, whole(Fraction(most[0])) if is_fixed else duration, start)
