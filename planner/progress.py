"""What paused work says about itself."""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar


class Progress(NamedTuple):
    """Since the last pause, except for `goals`."""

    nearer: bool = False  # whether it came nearer to the goal than it had been
    goals: int = 0  # how many hold in its best state
    macros: int = 0
    evaluated: int = 0
    generated: int = 0
    dead_ends: int = 0
    # What its next turn is worth, relative to its share. It is infinite if the work that is left
    # is bounded and likely to give the answer.
    promise: float = 1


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
