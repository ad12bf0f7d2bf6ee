"""Improvements, for any kind of state: all that matters of a state is which goals hold in it."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")
Goals = int  # a set of goals, with a bit for each


def is_improvement(after: Goals, before: Goals) -> bool:
    """Whether all the goals are kept, and there is another."""
    return before != after and before & after == before


def cut_into_improvements(start: Goals, trace: Iterable[tuple[T, Goals]]) -> list[list[T]]:
    """Cuts a plan wherever it has improved on the state at the last cut.

    `trace` has each part of the plan, with the goals that hold after it. The last list of the
    result has the parts that follow the last improvement, and so is mostly empty.
    """
    pieces: list[list[T]] = [[]]
    best = start
    for part, goals in trace:
        pieces[-1].append(part)
        if is_improvement(goals, best):
            pieces.append([])
            best = goals
    return pieces
