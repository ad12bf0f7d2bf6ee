"""Puts the cycles in an order in which their conditions hold."""

from planner.engines.numeric.loops.blocks import (
    Block,
    Blocks,
    Search,
    Summary,
    most_repeats,
    shifted,
)
from planner.engines.numeric.loops.control import Cycle, Graph
from planner.run.progress import Progress, Work
from translate.model.numeric.arithmetic import Linear
from translate.model.numeric.task import NumericTask, State

MAX_FIRINGS = 400  # of cycles; a plan that needs more has a pattern that was missed
MAX_ROUND = 40  # firings that may repeat as one


def fire(
    blocks: Blocks, search: Search, graph: Graph, left: dict[Cycle, int], state: State
) -> Work[tuple[list[Block], State] | None]:
    """Goes round the cycles, taking that off `left`. First goes one that can finish at once,
    and else the one that is furthest behind."""
    plan, due = list[Block](), dict(left)
    history: list[tuple[Cycle, int, list[Block]]] = []
    for _ in range(MAX_FIRINGS):
        if not left:
            return plan, state
        yield Progress(work=5_000 * len(left))
        times = {x: int(min(most_repeats(x.summary, state), y)) for x, y in left.items()}
        cycle = max(left, key=lambda x: (times[x] == left[x], times[x] > 0, left[x] / due[x]))
        way: list[Block] | None = []
        if not times[cycle] and left[cycle] < min(due[cycle], 3):
            del left[cycle]  # Its last rounds begin with what the end has no use for.
            continue
        if not times[cycle]:
            cycle, way = yield from _approach(blocks.task, search, list(left), state)
        after = None if way is None else blocks.result(way, state)
        if way is None or after is None:
            return plan, state
        count = int(min(most_repeats(cycle.summary, after), left[cycle]))
        if not count:
            return plan, state
        history.append((cycle, count, [*way, blocks.loop(cycle.parts, count, cycle.summary)]))
        state, plan = shifted(after, cycle.summary.shift, count), plan + history[-1][2]
        left[cycle] -= count
        if loop := _round(blocks, graph, history, left, state):
            state, plan, history = (
                shifted(state, loop[1].shift, loop[0].times),
                [*plan, loop[0]],
                [],
            )
        for done in [x for x, y in left.items() if y <= 0]:
            del left[done]
    return None


def _approach(
    task: NumericTask, search: Search, cycles: list[Cycle], state: State
) -> Work[tuple[Cycle, list[Block] | None]]:
    """A way to where one of them can begin. Those go first that only the control holds up."""
    conditions = task.conditions
    for cycle in sorted(
        cycles, key=lambda x: not most_repeats(x.summary._replace(fixed={}), state)
    ):
        needs = [
            conditions.comparison((Linear(((x, 1),), -y),), "=")
            if x >= task.atoms
            else conditions.literal(x, y == 1)
            for x, y in cycle.summary.fixed.items()
        ]
        for (form, strict), margin in cycle.summary.margins.items():
            needs.append(
                conditions.comparison(
                    (form._replace(constant=form.constant + margin),), ">" if strict else ">="
                )
            )
        if (way := (yield from search(state, conditions.gate(needs), 1))) is not None:
            return cycle, way
    return cycles[0], None


def _round(
    blocks: Blocks,
    graph: Graph,
    history: list[tuple[Cycle, int, list[Block]]],
    left: dict[Cycle, int],
    state: State,
) -> tuple[Block, Summary] | None:
    """If the last firings repeat those before them, that is a loop too. Takes it off `left`."""
    for size in range(2, min(MAX_ROUND, len(history) // 2) + 1):
        last = history[-size:]
        parts = [block for firing in last for block in firing[2]]
        if last == history[-2 * size : -size] and (summary := graph.view.cycle(parts, state)):
            uses = {x: sum(y[1] for y in last if y[0] == x) for x, _, _ in last}
            times = int(
                min(
                    most_repeats(summary, state),
                    *[left.get(x, 0) // y for x, y in uses.items()],
                )
            )
            if times > 1:
                left.update({x: left[x] - times * y for x, y in uses.items()})
                return blocks.loop(parts, times, summary), summary
    return None
