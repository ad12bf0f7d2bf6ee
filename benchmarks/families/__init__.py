"""Tasks with exponentially long plans and known optima, in the many ways that people write them.

A family takes a size and a seed. With seed 0 the task is the classic one. With another, the start
and the goal are random where the family allows, and names and order are shuffled.
"""

from collections.abc import Callable

from benchmarks.families import by_peg, chores, counters, stacked
from benchmarks.families.task import Task

FAMILIES: dict[str, Callable[[int, int], Task]] = {
    family.__name__.replace("_", "-"): family
    for module in (stacked, by_peg, chores, counters)
    for family in module.FAMILIES
}
