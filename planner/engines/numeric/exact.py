"""Best-first search with exact values, for proofs where doubles will not do. It is slow."""

from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from planner.run.progress import Progress
from translate.model.expressions import Number, bit_size
from translate.model.numeric.task import NumericTask, State
from translate.support.checkpoint import checkpoint

OPERATOR_WORK, STATE_WORK = 600, 5_000  # ticks
STATE_WORDS, VALUE_WORDS = 80, 10  # of memory, beside the digits of the values


class _Way(NamedTuple):
    state: State
    price: Number
    parent: int  # its index among the ways, or -1
    operator: int


class ExactSearch:
    """It has the interface of `BestFirstSearch`, but no heuristic and no dominance."""

    def __init__(self, task: NumericTask, is_rising: bool) -> None:
        self._task, self._is_rising = task, is_rising
        self._ways, self._cheapest = [_Way(task.init, 0, -1, -1)], {task.init: 0}
        self._heap: list[tuple[Number, int]] = [(0, 0)]  # prices, or else depths, and ways
        self._progress, self._words = Progress(), 0
        self.exhausted = self._overflown = False
        self.lower: Number | float = 0 if is_rising else -inf
        self.ceiling: Number | float = inf

    def size(self) -> int:
        """In words. A value that is too long to go on from counts as filling the memory."""
        return 2**62 if self._overflown else self._words

    def run(self, budget: int) -> list[tuple[int, int]] | None:
        task, work, expanded, found = self._task, 0, 0, None
        while self._heap and work < budget and not self._overflown and found is None:
            key, index = heappop(self._heap)
            state, price, _, _ = self._ways[index]
            if self._cheapest[state] != index or (self._is_rising and price >= self.ceiling):
                continue
            self.lower = price if self._is_rising else -inf
            if price < self.ceiling and task.conditions.holds(task.goal, state):
                self.ceiling, found = price, self._path(index)
            work += self._expand(index, key)
            expanded += 1
        self.exhausted = not (self._heap or self._overflown or found is not None)
        self._progress = Progress(evaluated=expanded, work=work)
        return found

    def progress(self) -> Progress:
        return self._progress

    def _expand(self, index: int, key: Number) -> int:
        """Returns the ticks that it took."""
        task, ways, (state, spent, _, _) = self._task, self._ways, self._ways[index]
        work = OPERATOR_WORK * (len(task.operators) + 1)
        for number, operator in enumerate(task.operators):
            checkpoint()
            if (after := task.successor(operator, state)) is None:
                continue
            work += STATE_WORK
            price = spent + task.price(operator, state)
            if after not in self._cheapest or price < ways[self._cheapest[after]].price:
                self._cheapest[after] = len(ways)
                heappush(self._heap, (price if self._is_rising else key + 1, len(ways)))
                ways.append(_Way(after, price, index, number))
                self._overflown |= operator.overflows(after)
                digits = sum(bit_size(after[effect.variable]) for effect in operator.effects) // 16
                self._words += STATE_WORDS + VALUE_WORDS * len(after) + digits
        return work

    def _path(self, index: int) -> list[tuple[int, int]]:
        path, way = [], self._ways[index]
        while way.parent >= 0:
            path.append((way.operator, 1))
            way = self._ways[way.parent]
        return path[::-1]
