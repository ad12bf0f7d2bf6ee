"""Recursion on the heap: a generator yields the sub-call it wants and is sent its result."""

from collections.abc import Generator
from typing import Any, TypeVar

from translate.support.checkpoint import checkpoint

T = TypeVar("T")
Call = Generator[Any, Any, T]
Pausable = Generator[None, None, T]  # yields now and then, so that other work can have a turn


def run(call: Call[T]) -> T:
    return finish(in_slices(call))


def in_slices(call: Call[T], size: int = 256) -> Pausable[T]:
    stack = [call]
    result: Any = None
    turns = 0
    while stack:
        turns += 1
        if not turns % size:
            checkpoint()
            yield
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    return result


def finish(work: Generator[Any, None, T]) -> T:
    """Runs work that could pause to its end. Each pause is a checkpoint."""
    while True:
        try:
            next(work)
        except StopIteration as stop:
            return stop.value
        checkpoint()
