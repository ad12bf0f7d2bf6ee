"""The attempt that plans with loops."""

from math import inf

from planner.engines.numeric.attempts import part_search
from planner.engines.numeric.loops.solver import Loops
from planner.engines.numeric.subject import Numeric
from planner.run.attempt import Steps
from planner.run.findings import Failure
from planner.run.progress import Progress

# A plan with so many steps for each operator may repeat a wasteful cycle. Loops then get so many
# ticks, however brief the phase is.
REPETITIVE, SECOND_OPINION = 50, 150_000_000


def loops(numeric: Numeric) -> Steps:
    ranges, spent, before = (yield from numeric.ranges()), 0, numeric.work()
    for event in Loops(numeric.blocks, ranges, part_search(numeric, True)).plans():
        if isinstance(event, list):
            yield numeric.found(event, "mph")
            continue
        best, event = numeric.record.best, event or Progress()
        spent += event.work + numeric.work() - before
        doubtful = (
            best and best.engine != "mph" and best.length > REPETITIVE * len(numeric.task.operators)
        )
        yield event._replace(promise=inf) if doubtful and spent < SECOND_OPINION else event
        before = numeric.work()
    return Failure("no loops were found that lead to the goal")
