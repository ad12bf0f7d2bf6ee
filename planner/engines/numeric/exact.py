"""Uniform-cost search with exact values, for proofs where doubles will not do. It is slow."""

from heapq import heappop, heappush
from typing import NamedTuple

from planner.run.progress import Progress
from translate.model.expressions import Number, bit_size
from translate.model.numeric.task import NumericTask, State
from translate.support.checkpoint import checkpoint

OPERATOR_WORK, STATE_WORK = 600, 5_000  # ticks
STATE_WORDS, VALUE_WORDS = 80, 10  # of memory, beside the digits of the values


class _Way(NamedTuple):
    price: Number
    parent: State | None
    operator: int


class ExactSearch:
    """It has the interface of `UniformCostSearch`."""

    def __init__(self, task: NumericTask, by_price: bool) -> None:
        self._task, self._by_price = task, by_price
        self._ways = {task.init: _Way(0, None, -1)}
        self._heap: list[tuple[Number, int, State]] = [(0, 0, task.init)]
        self._progress, self._words = Progress(), 0
        self.exhausted = self._overflown = False
        self.lower: Number = 0

    def size(self) -> int:
        """In words. A value that is too long to go on from counts as filling the memory."""
        return 2**62 if self._overflown else self._words

    def run(self, budget: int) -> list[tuple[int, int]] | None:
        task, work, expanded = self._task, 0, 0
        while self._heap and work < budget and not self._overflown:
            self.lower, _, state = heappop(self._heap)
            if self.lower > self._ways[state].price:
                continue
            if task.conditions.holds(task.goal, state):
                return self._path(state)
            work += self._expand(state)
            expanded += 1
        self.exhausted, self._progress = not self._heap, Progress(evaluated=expanded, work=work)
        return None

    def progress(self) -> Progress:
        return self._progress

    def _expand(self, state: State) -> int:
        """Returns the ticks that it took."""
        task = self._task
        work = OPERATOR_WORK * (len(task.operators) + 1)
        for number, operator in enumerate(task.operators):
            checkpoint()
            if (after := task.successor(operator, state)) is None:
                continue
            work += STATE_WORK
            price = self.lower + (task.price(operator, state) if self._by_price else 1)
            if after not in self._ways or price < self._ways[after].price:
                self._ways[after] = _Way(price, state, number)
                heappush(self._heap, (price, len(self._ways), after))
                self._overflown |= operator.overflows(after)
                digits = sum(bit_size(after[effect.variable]) for effect in operator.effects) // 16
                self._words += STATE_WORDS + VALUE_WORDS * len(after) + digits
        return work

    def _path(self, state: State) -> list[tuple[int, int]]:
        path, way = [], self._ways[state]
        while way.parent is not None:
            path.append((way.operator, 1))
            way = self._ways[way.parent]
        return path[::-1]
