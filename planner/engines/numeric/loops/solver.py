"""Plans with loops. A linear program says how often to go round which cycles of the control graph;
the cycles are then repeated, each as far as it can be at once; and a small search does the rest.

The method is incomplete, and its failure proves nothing.
"""

from collections.abc import Iterator

from planner.engines.numeric.intervals import Ranges
from planner.engines.numeric.loops import choices
from planner.engines.numeric.loops.blocks import Block, Blocks, Search
from planner.engines.numeric.loops.control import Graph
from planner.engines.numeric.loops.counts import counts_for
from planner.engines.numeric.loops.firing import fire
from planner.run.progress import Progress, Work
from translate.model.numeric.task import State

GRAPH_WORK = 6_000_000, 300_000_000  # ticks for a control graph: a glance, and a second
# The repetitions that are held back, as the rest must meet an exact sum, or may do without a part.
MARGINS = (0, 1, 2, 4, 8, 16, 64, 256)


class Loops:
    def __init__(self, blocks: Blocks, ranges: Ranges, search: Search) -> None:
        self._blocks, self._task, self._ranges, self._search = blocks, blocks.task, ranges, search

    def plans(self) -> Iterator[Progress | list[Block] | None]:
        """With more control variables and with fewer, and so with ever other cycles."""
        stages = choices.stages(self._task, self._ranges)
        controls, small = choices.controls(self._task, self._ranges), set[int]()
        tries = [(x, y, True) for y in GRAPH_WORK for x in range(len(controls))]
        for number, budget, must_fit in [*tries, (len(controls) - 1, GRAPH_WORK[0], False)]:
            if number in small:
                continue
            graph = Graph(self._blocks, controls[number])
            yield Progress(work=graph.work)
            graph.work, self._budget = 0, budget
            if (yield from graph.explore(self._task.init, budget, False)):
                small.add(number)
            elif must_fit:
                continue
            state, plan = self._task.init, list[Block]()
            for goal, operator in [*stages, (self._task.goal, None)]:
                found = yield from self._reach(graph, state, goal)
                if found is None:
                    break
                found += [self._blocks.of(operator)] if operator is not None else []
                if (after := self._blocks.result(found, state)) is None:
                    break
                state, plan = after, plan + found
            else:
                yield plan

    def _reach(self, graph: Graph, state: State, goal: int) -> Work[list[Block] | None]:
        for singly in (False, True):
            yield from graph.explore(state, self._budget, singly)
            counts = yield from counts_for(self._task, self._ranges, graph, state, goal)
            if isinstance(counts, dict):
                break
            after = self._blocks.result(counts, state) if counts else None
            if counts and after and (rest := (yield from self._search(after, goal, 1))) is not None:
                return counts + rest
        else:
            return None
        best, tried = None, []
        for margin in MARGINS:
            left = {x: int(y) - margin for x, y in counts.items() if int(y) > margin}
            if left in tried or (best and len(tried) > best[2] + 1):
                break
            tried.append(left)
            unfired = dict(left)
            fired = yield from fire(self._blocks, self._search, graph, unfired, state)
            rest = fired and (yield from self._search(fired[1], goal, 1))
            if (
                fired
                and rest is not None
                and (done := self._blocks.execute(fired[0] + rest, state))
            ):
                if best is None or done[1] < best[1]:
                    best = fired[0] + rest, done[1], len(tried)
                # To hold more back could gain no more than the last repetition and the rest.
                if not rest or min(left.values(), default=0) > 100:
                    break
            elif unfired:
                break
        return best[0] if best else None
