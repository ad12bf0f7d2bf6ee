"""Looks for an order in which the counted steps are a plan."""

from collections.abc import Iterator
from typing import NamedTuple

from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.engines.numeric.loops.summaries import most_repeats
from planner.run.progress import Progress, Work
from translate.model.numeric.task import State

TRIES = 30  # for each operator that is counted
TRY_WORK, OPERATOR_WORK = 15_000, 1_500  # ticks

Counts = dict[int, int]  # by operator, without the zeros


class _Stage(NamedTuple):
    state: State
    left: Counts
    plan: tuple[Block, ...]


def in_order(blocks: Blocks, counts: Counts) -> Work[list[Block] | None]:
    """Depth first. Each operator is taken as often at once as it can be, or else once. So a
    million of each are a short plan, unless they have to take turns."""
    task, seen = blocks.task, set[tuple]()
    stack = [iter([_Stage(task.init, counts, ())])]
    while stack and len(seen) < TRIES * (len(counts) + 1):
        if (stage := next(stack[-1], None)) is None:
            stack.pop()
        elif not stage.left and task.conditions.holds(task.goal, stage.state):
            return list(stage.plan)
        elif (key := (stage.state, *stage.left.items())) not in seen:
            seen.add(key)
            stack.append(_successors(blocks, stage))
            yield Progress(work=TRY_WORK + OPERATOR_WORK * len(stage.left))
    return None


def _successors(blocks: Blocks, stage: _Stage) -> Iterator[_Stage]:
    """The operators that change no atom go first, as they take nothing from the others."""
    task, options = blocks.task, []
    for number, count in stage.left.items():
        if (after := task.successor(task.operators[number], stage.state)) is not None:
            steady = blocks.steady(number)
            most = int(min(1 + most_repeats(steady, after), count)) if steady else 1
            moves_on = after[: task.atoms] != stage.state[: task.atoms]
            options += [(times < most, moves_on, number, times) for times in {most, 1}]
    for _, _, number, times in sorted(options):
        block = blocks.of(number, times)
        left = stage.left | {number: stage.left[number] - times}
        if (after := blocks.result([block], stage.state)) is not None:
            yield _Stage(after, {x: left[x] for x in left if left[x]}, (*stage.plan, block))
