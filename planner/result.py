"""How a run ended."""

from collections.abc import Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.plan import Plan
from planner.plans.validation.score import PreferenceScore
from translate.model.expressions import Number


class Status(StrEnum):
    SOLVED = "solved"
    UNSOLVABLE = "unsolvable"  # proved
    OVER_BOUND = "over-bound"  # proved: no plan is within the cost bound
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


class _Fields(NamedTuple):
    status: Status
    plan: Plan | None  # only if solved
    engine: str | None  # which one found the plan: mph, exact, search or repair
    message: str  # why there is no plan
    statistics: Statistics
    warnings: tuple[str, ...]


class Result(_Fields):
    """Programs unpack the tuple, so it keeps its six fields. The rest are further attributes."""

    optimal: bool = False  # proved
    maximises: bool = False  # Costs are values of the metric as written, so then more is better.
    lower_bound: Number | None = None  # no plan costs less
    upper_bound: Number | None = None  # under `maximize`: no plan is worth more
    unbounded: str = ""  # how a loop gains for ever, if it is proved that no plan is the best
    preferences: tuple[PreferenceScore, ...] = ()  # how the plan fares with each
    # After a repair: the steps of both plans, of the old one alone, and of the new one alone.
    kept: Sequence[Step] = ()
    dropped: Sequence[Step] = ()
    added: Sequence[Step] = ()
    best_cost: Number | None = None  # of any plan found, even if that is not `plan`
    explanation: tuple[str, ...] = ()  # of why there is no plan
    attempt: str | None = None  # which one found the first plan
    history: tuple[tuple[float, Number], ...] = ()  # CPU seconds and cost, for each better plan

    def _replace(self, /, **changes: Any) -> "Result":
        result = super()._replace(**changes)
        vars(result).update(vars(self))
        return result
