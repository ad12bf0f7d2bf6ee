"""An attempt, and all that the scheduler may know of it."""

from collections.abc import Callable, Generator
from math import inf
from typing import Generic, NamedTuple, TypeVar

from planner.progress import Progress, Work

T = TypeVar("T")


class Report(NamedTuple):
    work: int  # ticks since the last pause; a few hundred million make a second
    progress: Progress = Progress()


class Failure(NamedTuple):
    reason: str
    proof: bool = False  # set by the scheduler, from the attempt's declaration


class Attempt(NamedTuple, Generic[T]):
    """`steps` ends with a result, with a Failure, or with None if it does not suit the task."""

    name: str
    complete: bool  # whether its Failure proves that there is no plan
    steps: Generator[Report, None, T | Failure | None]
    share: float = 1  # of the core, relative to the others
    fades: bool = False  # it cannot backtrack, so the longer it stalls the less it is worth
    head_start: int = 0  # ticks


def metered(work: Work[T], meter: Callable[[], int]) -> Generator[Report, None, T]:
    """Reports what the meter counted while this work ran, and not while others did."""
    while True:
        start = meter()
        try:
            progress = next(work)
        except StopIteration as stop:
            yield Report(meter() - start, Progress(promise=inf))
            return stop.value
        yield Report(meter() - start, progress or Progress())
