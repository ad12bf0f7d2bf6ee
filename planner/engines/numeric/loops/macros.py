"""Writes blocks as macros. k repetitions are macros that double, one for each binary digit of k."""

from collections.abc import Sequence

from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.plans.macro_plan import Macro, Step, as_one
from translate.support.checkpoint import checkpoint

MAX_PERIOD = 12  # blocks in a stretch that is looked for again right after itself
MIN_LOOP = 4  # steps; fewer are clearer when written out

Part = Step | Macro


def folded(maker: Blocks, blocks: Sequence[Block]) -> list[Block]:
    """With each stretch that is repeated at once as a loop, the shortest stretches first."""
    items = list(blocks)
    for period in range(1, MAX_PERIOD + 1):
        checkpoint()
        done, at = [], 0
        while at < len(items):
            stretch, times = items[at : at + period], 1
            while items[at + times * period : at + (times + 1) * period] == stretch:
                times += 1
            if times > 1:
                done.append(maker.loop(stretch, times))
                at += period * times
            else:
                done.append(items[at])
                at += 1
        items = done
    return items


def as_macros(maker: Blocks, blocks: list[Block]) -> dict[Block, list[Part]]:
    """What stands in the plan for each of the blocks."""
    bodies = _bodies(maker, blocks)
    made: dict[Block, list[Part]] = {}
    doubles: dict[tuple[Part, ...], list[Part]] = {}  # a body once, twice, four times and so on
    for block in sorted(bodies, key=_parts_first):
        checkpoint()
        if block.parts:
            body = [item for part in bodies[block] for item in made[part]]
        else:
            name, *args = maker.task.operators[block.operator].words
            body = [Step(name, tuple(args))]
        if block.times == 1 or block.length < MIN_LOOP:
            made[block] = body * block.times
        else:
            powers = doubles.setdefault(tuple(body), [as_one(body)])
            made[block] = [_repeated(powers, block.times)]
    return made


def _bodies(maker: Blocks, blocks: list[Block]) -> dict[Block, Sequence[Block]]:
    """The parts of each block and of each within them. Long bodies are folded."""
    bodies: dict[Block, Sequence[Block]] = {}
    queue = list(blocks)
    for block in queue:
        if block not in bodies:
            is_long = len(block.parts) > MAX_PERIOD
            bodies[block] = folded(maker, block.parts) if is_long else block.parts
            queue += bodies[block]
    return bodies


def _parts_first(block: Block) -> tuple[int, bool, bool]:
    """A part is shorter than its block, unless it is the only one and is taken once."""
    return block.length, bool(block.parts), len(block.parts) == 1


def _repeated(powers: list[Part], times: int) -> Part:
    while len(powers) < times.bit_length():
        powers.append(Macro("", [powers[-1], powers[-1]]))
    digits = [power for place, power in enumerate(powers) if times >> place & 1]
    return as_one(digits[::-1])
