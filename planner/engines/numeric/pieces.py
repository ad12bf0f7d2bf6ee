"""Cuts a numeric plan into improvements."""

from collections import defaultdict
from collections.abc import Iterator

from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.mph.improvements import Goals, cut_into_improvements
from translate.support.bits import bitset


def improvements(maker: Blocks, plan: list[Block], goals: list[int]) -> list[list[Block]]:
    """The plan may lack its hidden steps."""
    conditions, init = maker.task.conditions, maker.task.init
    start = bitset([at for at, goal in enumerate(goals) if conditions.holds(goal, init)])
    return cut_into_improvements(start, _trace(maker, plan, goals, start))


def _trace(
    maker: Blocks, plan: list[Block], goals: list[int], reached: Goals
) -> Iterator[tuple[Block, Goals]]:
    """Each block, with the goals that hold after it."""
    task, state, readers = maker.task, maker.task.init, defaultdict(list)
    for at, goal in enumerate(goals):
        for variable in task.conditions.variables([goal]):
            readers[variable].append(at)
    for block in plan:
        if block.length == 1 and not block.parts:
            state = task.after(task.operators[block.operator], state)
        else:
            state = maker.result([block], state) or state
        for at in {at for variable in maker.written_by(block) for at in readers[variable]}:
            reached &= ~(1 << at)
            if task.conditions.holds(goals[at], state):
                reached |= 1 << at
        yield block, reached
