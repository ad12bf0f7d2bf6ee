"""The attempt that plans with loops."""

from planner.numeric.loops.solver import Loops
from planner.portfolio.numeric.search import part_search
from planner.portfolio.numeric.task import Numeric
from planner.scheduling.attempt import Steps
from planner.scheduling.findings import Failure


def loops(numeric: Numeric) -> Steps:
    ranges = yield from numeric.ranges()
    for event in Loops(numeric.blocks, ranges, part_search(numeric, True)).plans():
        yield numeric.found(event, "mph") if isinstance(event, list) else event
    return Failure("no loops were found that lead to the goal")
