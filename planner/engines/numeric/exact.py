"""Uniform-cost search with exact values, for proofs where doubles will not do. It is slow."""

from heapq import heappop, heappush

from planner.run.progress import Progress
from translate.lifted import Number
from translate.model.numeric.task import NumericTask, State
from translate.support.checkpoint import checkpoint

OPERATOR_WORK, STATE_WORK = 600, 5_000  # ticks


class ExactSearch:
    """It has the interface of `UniformCostSearch`."""

    def __init__(self, task: NumericTask, by_cost: bool) -> None:
        self._task, self._by_cost = task, by_cost
        self._ways: dict[State, tuple[Number, State, int]] = {task.init: (0, task.init, -1)}
        self._heap: list[tuple[Number, int, State]] = [(0, 0, task.init)]
        self.exhausted, self._told, self._overflown = False, Progress(), False
        self.lower: Number = 0

    def size(self) -> int:
        return 2**62 if self._overflown else len(self._ways) * (80 + 10 * len(self._task.init))

    def run(self, budget: int) -> list[tuple[int, int]] | None:
        task, work, expanded = self._task, 0, 0
        while self._heap and work < budget and not self._overflown:
            checkpoint()
            self.lower, _, state = heappop(self._heap)
            if self.lower > self._ways[state][0]:
                continue
            if task.conditions.holds(task.goal, state):
                path = []
                while (way := self._ways[state])[2] >= 0:
                    path.append((way[2], 1))
                    state = way[1]
                return path[::-1]
            for number, operator in enumerate(task.operators):
                if (after := task.successor(operator, state)) is not None:
                    cost = self.lower + (task.cost(operator, state) if self._by_cost else 1)
                    if after not in self._ways or cost < self._ways[after][0]:
                        self._ways[after] = cost, state, number
                        heappush(self._heap, (cost, len(self._ways), after))
                        self._overflown |= operator.overflows(after)
                    work += STATE_WORK
            work, expanded = work + OPERATOR_WORK * (len(task.operators) + 1), expanded + 1
        self.exhausted, self._told = not self._heap, Progress(evaluated=expanded, work=work)
        return None

    def progress(self) -> Progress:
        return self._told
