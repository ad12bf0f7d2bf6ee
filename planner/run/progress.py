"""What paused work says about itself."""

from collections.abc import Callable, Generator
from math import inf
from typing import NamedTuple, TypeVar

SLICE = 1_000_000  # ticks: a few milliseconds, after which others may have a turn


class Progress(NamedTuple):
    """Since the last pause, except for `goals`."""

    nearer: bool = False  # whether it came nearer to the goal than it had been
    goals: int = 0  # how many hold in its best state
    macros: int = 0
    evaluated: int = 0
    generated: int = 0
    dead_ends: int = 0
    # What its next turn is worth, relative to its share. It is infinite if the work that is left
    # is bounded and likely to give the answer, and 0 to sit out the present phase of the run.
    priority: float = 1
    work: int = 0  # ticks that no meter has counted; a few hundred million make a second


class TooMuchWork(Exception):
    """What cannot pause would take too long. That ends the attempt, and proves nothing."""


T = TypeVar("T")
Work = Generator[Progress | None, None, T]  # a pause with nothing to tell yields None


def relayed(work: Work[T], change: Callable[[Progress], Progress]) -> Work[T]:
    """The same work, which says something else at each pause."""
    while True:
        try:
            progress = next(work)
        except StopIteration as stop:
            return stop.value
        yield change(progress or Progress())


class BestSoFar:
    """For `relayed`, on work that starts again: only more goals than ever before are news."""

    def __init__(self) -> None:
        self._most = -1

    def __call__(self, progress: Progress) -> Progress:
        if progress.nearer and progress.goals <= self._most:
            return progress._replace(nearer=False)
        if progress.nearer:
            self._most = progress.goals
        return progress


def metered(work: Work[T], meter: Callable[[], int]) -> Work[T]:
    """For work whose ticks no subject counts."""
    counted = 0

    def with_work(progress: Progress) -> Progress:
        nonlocal counted
        new, counted = meter() - counted, meter()
        return progress._replace(work=new)

    yield with_work(Progress())
    result = yield from relayed(work, with_work)
    yield with_work(Progress(priority=inf))
    return result


def briefly(work: Work[T], pauses: int) -> Work[T | None]:
    """None if it has not ended after so many pauses."""
    try:
        for _ in range(pauses):
            yield next(work)
        return None
    except StopIteration as stop:
        return stop.value
