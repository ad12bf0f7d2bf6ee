"""Plans with loops. A linear program says how often to go round which cycles of the control graph;
the cycles are then repeated, each as far as it can be at once; and a small search does the rest.

The method is incomplete, and its failure proves nothing.
"""

from collections.abc import Iterator

from planner.engines.numeric.intervals import Ranges
from planner.engines.numeric.loops import choices
from planner.engines.numeric.loops.blocks import Block, Blocks, Search
from planner.engines.numeric.loops.control import Cycle, Graph
from planner.engines.numeric.loops.counts import counts_for
from planner.engines.numeric.loops.firing import Firing
from planner.run.progress import Progress, Work
from translate.model.expressions import Number
from translate.model.numeric.task import State

SMALL_GRAPH, LARGE_GRAPH = 6_000_000, 300_000_000  # ticks, which build 500 and 25,000 edges
# The repetitions that are held back, as the rest must meet an exact sum, or may do without a part.
MARGINS = (0, 1, 2, 4, 8, 16, 64, 256)
MANY_ROUNDS = 100  # of each cycle, beside which a margin could gain next to nothing


class Loops:
    def __init__(self, blocks: Blocks, ranges: Ranges, search: Search) -> None:
        self._blocks, self._task, self._ranges, self._search = blocks, blocks.task, ranges, search

    def plans(self) -> Iterator[Progress | list[Block] | None]:
        """With each control whose graph is small, then with each whose graph is large, and last
        with a part of a graph that is larger still."""
        stages = choices.stages(self._task, self._ranges)
        controls = choices.controls(self._task, self._ranges)
        tries = [(control, SMALL_GRAPH, True) for control in controls]
        tries += [(control, LARGE_GRAPH, True) for control in controls]
        tries.append((controls[-1], SMALL_GRAPH, False))
        done = []
        for control, budget, must_fit in tries:
            if control in done:
                continue
            graph = Graph(self._blocks, control)
            yield Progress(work=graph.work)
            graph.work, self._budget = 0, budget
            fits = yield from graph.explore(self._task.init, budget, singly=False)
            if fits:
                done.append(control)
            if fits or not must_fit:
                plan = yield from self._by_stages(graph, stages)
                if plan is not None:
                    yield plan

    def _by_stages(self, graph: Graph, stages: list[int]) -> Work[list[Block] | None]:
        """Reaches the precondition of each of these operators and takes it, and last the goal."""
        state, plan = self._task.init, list[Block]()
        for operator in stages:
            way = yield from self._reach(graph, state, self._task.operators[operator].precondition)
            if way is None:
                return None
            way.append(self._blocks.of(operator))
            if (after := self._blocks.result(way, state)) is None:
                return None
            state = after
            plan += way
        rest = yield from self._reach(graph, state, self._task.goal)
        return None if rest is None else plan + rest

    def _reach(self, graph: Graph, state: State, goal: int) -> Work[list[Block] | None]:
        for singly in (False, True):
            yield from graph.explore(state, self._budget, singly)
            found = yield from counts_for(self._task, self._ranges, graph, state, goal)
            if isinstance(found, dict):
                return (yield from self._with_counts(graph, found, state, goal))
            if found and (after := self._blocks.result(found, state)):
                rest = yield from self._search(after, goal, 1)
                if rest is not None:
                    return found + rest
        return None

    def _with_counts(
        self, graph: Graph, counts: dict[Cycle, Number], state: State, goal: int
    ) -> Work[list[Block] | None]:
        """Holds ever more repetitions back, until two margins in a row have gained nothing."""
        best: list[Block] | None = None
        best_price: Number = 0
        tried, since_best = [], 0
        for margin in MARGINS:
            due = {
                cycle: int(count) - margin for cycle, count in counts.items() if count >= margin + 1
            }
            if due in tried or (best is not None and since_best > 1):
                break
            tried.append(due)
            since_best += 1
            firing = Firing(self._blocks, self._search, graph, due, state)
            fired = yield from firing.run()
            rest = (yield from self._search(firing.state, goal, 1)) if fired else None
            done = None if rest is None else self._blocks.execute(firing.plan + rest, state)
            if done is None:
                if firing.left:  # The cycles are stuck, which no margin will mend.
                    break
                continue
            if best is None or done.price < best_price:
                best, best_price, since_best = done.useful, done.price, 0
            if not rest or min(due.values(), default=0) > MANY_ROUNDS:
                break
        return best
