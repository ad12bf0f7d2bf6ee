"""Recursion on the heap: a generator yields the sub-call it wants and is sent its result."""

from collections.abc import Generator
from typing import Any, TypeVar

from translate.checkpoint import checkpoint

T = TypeVar("T")
Call = Generator[Any, Any, T]


def run(call: Call[T]) -> T:
    stack = [call]
    result: Any = None
    turns = 0
    while stack:
        turns += 1
        if not turns & 255:
            checkpoint()
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as stop:
            stack.pop()
            result = stop.value
    return result
