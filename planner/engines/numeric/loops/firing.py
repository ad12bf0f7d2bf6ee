"""Puts the cycles in an order in which their conditions hold.

To *fire* a cycle is to go to where it can begin, and to repeat it as often as is possible and due.
"""

from collections import Counter
from typing import NamedTuple

from planner.engines.numeric.loops.blocks import Block, Blocks, Search
from planner.engines.numeric.loops.control import Cycle, Graph
from planner.engines.numeric.loops.summaries import Summary, most_repeats, shifted
from planner.run.progress import Progress, Work
from translate.model.numeric.arithmetic import Linear
from translate.model.numeric.task import State

MAX_FIRINGS = 400  # A plan that needs more has a pattern that was missed.
MAX_ROUND = 40  # firings that may repeat as one
LAST_ROUNDS = 3  # of a cycle, which are left to the final search if they cannot begin at once
CYCLE_WORK = 5_000  # ticks


class _Fired(NamedTuple):
    cycle: Cycle
    times: int
    blocks: list[Block]


class Firing:
    """`plan` leads to `state`, and `left` has the rounds that each cycle still has to make."""

    def __init__(
        self, blocks: Blocks, search: Search, graph: Graph, due: dict[Cycle, int], state: State
    ) -> None:
        self._blocks, self._search, self._graph, self._due = blocks, search, graph, due
        self._history: list[_Fired] = []
        self.plan: list[Block] = []
        self.state, self.left = state, dict(due)

    def run(self) -> Work[bool]:
        """Fires as much as it can. Returns False if that takes too many firings."""
        for _ in range(MAX_FIRINGS):
            if not self.left:
                return True
            yield Progress(work=CYCLE_WORK * len(self.left))
            cycle = max(self.left, key=self._urgency)
            way: list[Block] | None = []
            if not self._possible_rounds(cycle, self.state):
                if self.left[cycle] < min(self._due[cycle], LAST_ROUNDS):
                    del self.left[cycle]
                    continue
                cycle, way = yield from self._approach()
            if way is None or not self._fire(cycle, way):
                return True
            self._repeat_the_last_firings()
            self.left = {cycle: rounds for cycle, rounds in self.left.items() if rounds > 0}
        return False

    def _possible_rounds(self, cycle: Cycle, state: State) -> int:
        return int(min(most_repeats(cycle.summary, state), self.left[cycle]))

    def _urgency(self, cycle: Cycle) -> tuple[bool, bool, float]:
        """First goes one that can finish at once, and else the one that is furthest behind."""
        rounds, left = self._possible_rounds(cycle, self.state), self.left[cycle]
        return rounds == left, rounds > 0, left / self._due[cycle]

    def _approach(self) -> Work[tuple[Cycle, list[Block] | None]]:
        """A cycle, and a way to its start. Those go first that only the control holds up."""

        def lacks_fluents(cycle: Cycle) -> bool:
            return not most_repeats(cycle.summary._replace(fixed={}), self.state)

        for cycle in sorted(self.left, key=lacks_fluents):
            way = yield from self._search(self.state, self._condition(cycle.summary), 1)
            if way is not None:
                break
        return cycle, way

    def _condition(self, summary: Summary) -> int:
        """That it can be taken once."""
        conditions, needs = self._blocks.task.conditions, []
        for variable, value in summary.fixed.items():
            if variable < self._blocks.task.atoms:
                needs.append(conditions.literal(variable, value == 1))
            else:
                needs.append(conditions.comparison((Linear(((variable, 1),), -value),), {0}))
        for (form, strict), margin in summary.margins.items():
            needs.append(conditions.test((form._replace(constant=form.constant + margin),), strict))
        return conditions.gate(needs)

    def _fire(self, cycle: Cycle, way: list[Block]) -> bool:
        """Returns whether it could make a round at the end of that way."""
        start = self._blocks.result(way, self.state)
        times = 0 if start is None else self._possible_rounds(cycle, start)
        if start is None or not times:
            return False
        blocks = [*way, self._blocks.loop(cycle.parts, times, cycle.summary)]
        self._history.append(_Fired(cycle, times, blocks))
        self.plan += blocks
        self.state = shifted(start, cycle.summary.shift, times)
        self.left[cycle] -= times
        return True

    def _repeat_the_last_firings(self) -> None:
        """If they are the same as those before them, they are a loop too."""
        history = self._history
        for size in range(2, min(MAX_ROUND, len(history) // 2) + 1):
            last = history[-size:]
            if last != history[-2 * size : -size]:
                continue
            parts = [block for fired in last for block in fired.blocks]
            summary = self._graph.view.cycle(parts, self.state)
            if summary is None:
                continue
            uses: Counter[Cycle] = Counter()
            for fired in last:
                uses[fired.cycle] += fired.times
            still_due = min(self.left.get(cycle, 0) // rounds for cycle, rounds in uses.items())
            times = int(min(most_repeats(summary, self.state), still_due))
            if times > 1:
                for cycle, rounds in uses.items():
                    self.left[cycle] -= times * rounds
                self.plan.append(self._blocks.loop(parts, times, summary))
                self.state = shifted(self.state, summary.shift, times)
                history.clear()
                return
