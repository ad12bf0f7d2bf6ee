"""How a run ended."""

from enum import StrEnum
from typing import NamedTuple

from planner.plans.plan import Plan


class Status(StrEnum):
    SOLVED = "solved"
    UNSOLVABLE = "unsolvable"  # proved
    UNKNOWN = "unknown"  # the paper's "?": an incomplete engine found no improvement
    TIMEOUT = "timeout"
    OUT_OF_MEMORY = "out-of-memory"
    CLOSURE_LIMIT = "closure-limit"  # the exact engine's ball was too large to close


class Statistics(NamedTuple):
    """Times are seconds of CPU. What a run did not get to is 0."""

    variables: int
    facts: int
    operators: int
    axioms: int
    improvements: int  # in the plan
    macros: int  # in the plan
    macros_derived: int
    width: int | None  # the Hamming distance that `solve_mph` used
    expanded: int
    evaluated: int
    generated: int
    dead_ends: int
    translate_time: float
    search_time: float
    total_time: float


class Result(NamedTuple):
    status: Status
    plan: Plan | None  # only if solved
    engine: str | None  # which one found the plan: mph, exact or search
    message: str  # why there is no plan
    statistics: Statistics
    warnings: tuple[str, ...]
