"""From a sequence of starts and ends to steps with exact times."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from math import ceil, floor, inf, lcm
from typing import NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.scheduling.interference import Footprint, Interference
from planner.plans.scheduling.timeline import Timeline
from translate.model.expressions import Number, whole
from translate.model.task import Action, Appointment, Durative, LiftedTask
from translate.support.checkpoint import checkpoint

MAX_TICKS = 2**50  # Doubles hold whole numbers up to this exactly.


class Activity:
    """One use of an action, or an appointment. `most` is None if it may last for ever."""

    def __init__(
        self,
        source: Action | Durative | Appointment,
        arguments: tuple[str, ...] = (),
        least: Number = 0,
        most: Number | None = 0,
    ) -> None:
        self.source, self.arguments, self.least, self.most = source, arguments, least, most

    def step(self, start: Number, end: Number) -> Step:
        assert not isinstance(self.source, Appointment)
        step = Step(self.source.name, self.arguments)
        if isinstance(self.source, Action):
            return step.at(start)
        duration = max(end - start, self.least)
        return step.at(start, whole(duration if self.most is None else min(duration, self.most)))


class Event(NamedTuple):
    activity: Activity
    is_end: bool = False


def footprints(interference: Interference, activity: Activity) -> tuple[Footprint, ...]:
    """Of its start, and of its end if it has one."""
    source = activity.source
    if isinstance(source, Durative):
        return interference.of_durative(source, activity.arguments)
    action = source.action() if isinstance(source, Appointment) else source
    return (interference.of_instant(action, activity.arguments),)


class Scheduler:
    def __init__(self, task: LiftedTask, epsilon: Number) -> None:
        self._task, self._epsilon = task, epsilon
        self.interference = Interference(task, literal=True)
        self.sources: dict[str, Action | Durative] = {each.name: each for each in task.durative}
        self.sources |= {action.name: action for action in task.actions}
        self._known: dict[tuple, tuple[Footprint, ...]] = {}

    def footprints(self, activity: Activity) -> tuple[Footprint, ...]:
        key = id(activity.source), activity.arguments
        if key not in self._known:
            self._known[key] = footprints(self.interference, activity)
        return self._known[key]

    def schedule(self, events: Sequence[Event]) -> list[Step] | None:
        """The steps in the order of their starts; or None if no times fit that order of events.
        The appointments that are not among them come last.

        An invariant needs no gap at its ends. It gets one if there is room, as rounding and
        executives may otherwise take the two events in the wrong order.
        """
        kept = {id(event.activity.source) for event in events}
        rest = [Event(Activity(each)) for each in self._task.appointments if id(each) not in kept]
        events = [*events, *rest]
        scale = self._scale(event.activity for event in events)
        gap = ceil(self._epsilon * scale)
        for slight in (gap, 0):
            if (times := self._times(events, Timeline(gap, slight), scale)) is not None:
                return _steps(events, [whole(Fraction(round(time), scale)) for time in times])
        return None

    def _times(self, events: list[Event], timeline: Timeline, scale: int) -> list[float] | None:
        starts: dict[Activity, int] = {}

        @cache
        def ticks(least: Number, most: Number | None) -> tuple[float, float]:
            return ceil(least * scale), inf if most is None else ceil(most * scale)

        for index, (activity, is_end) in enumerate(events):
            checkpoint()
            footprint = timeline.learn(self.footprints(activity)[is_end])
            if isinstance(activity.source, Appointment):
                timeline.add_fixed(footprint, floor(activity.source.time * scale))
            elif not is_end:
                starts[activity] = index
                timeline.add_start(footprint)
            else:
                least, most = ticks(activity.least, activity.most)
                if not timeline.add_end(footprint, starts[activity], least, most, False):
                    return None
        return None if timeline.is_late() else timeline.times()

    def _scale(self, activities: Iterable[Activity]) -> int:
        """The ticks in a unit of time. If no number of them makes all times whole, each duration
        is rounded up to a tick, for what waits for it."""
        times = [self._epsilon]
        for each in activities:
            if isinstance(each.source, Appointment):
                times.append(each.source.time)
            else:
                times += [each.least + self._epsilon, each.most or 0]
        room = max(MAX_TICKS // ceil(sum(times)), 1)
        exact = lcm(*{time.denominator for time in times})
        return exact if exact <= room else 10 ** (len(str(room)) - 1)


def _steps(events: list[Event], times: list[Number]) -> list[Step]:
    spans: dict[Activity, list[Number]] = {}
    for (activity, _), time in zip(events, times, strict=True):
        if not isinstance(activity.source, Appointment):
            spans.setdefault(activity, []).append(time)
    steps = [activity.step(span[0], span[-1]) for activity, span in spans.items()]
    return sorted(steps, key=lambda step: step.time or 0)
