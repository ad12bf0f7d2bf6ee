"""The attempts that count. HiGHS takes longer to load than a small task to solve, so they wait."""

import mmap
import os
import sys
from math import inf
from typing import TYPE_CHECKING

from planner.engines.counting.ledger import Ledger, of_ground, of_numeric
from planner.engines.counting.model import program_for
from planner.engines.counting.ordering import in_order
from planner.engines.ground import Ground
from planner.engines.numeric.subject import Numeric
from planner.run.attempt import Steps
from planner.run.findings import Failure, Proof
from planner.run.progress import Progress
from planner.run.record import Phase
from translate.support.errors import loading

if TYPE_CHECKING:
    from planner.engines.counting.branching import Branching

MAX_OPERATORS = 10_000  # With more, the program takes seconds to set up.
OPERATOR_WORK, LOADING_WORK = 40_000, 30_000_000  # ticks
BRIEF_WORK = 80_000_000
MAX_FAILURES = 30  # solutions that are no plan in any order that is tried
MAX_REGIONS = 200_000
# Its turns are worth half after so many regions, and less again if a search has a higher bound.
PATIENCE, LEAST_PRIORITY = 200, 1 / 5
SOLVER_BYTES, THREAD_BYTES = 100 << 20, 50 << 20  # of address space, to load it
TOO_FEW = Failure("no count of steps adds up: they use up more than there is")


def refuting(ground: Ground) -> Steps:
    """By the linear relaxation alone."""
    if len(ground.task.operators) > MAX_OPERATORS:
        return None
    yield Progress(work=LOADING_WORK + OPERATOR_WORK * len(ground.task.operators))
    if branching := _branching(of_ground(ground.task)):
        yield from branching.step()
    return TOO_FEW if branching and branching.lower == inf else None


def counting(numeric: Numeric) -> Steps:
    """Where steps gain, it mostly has the best plan at once. So the polish waits for it."""
    spent = 0

    def insisting(progress: Progress) -> Progress:
        nonlocal spent
        if numeric.record.phase != Phase.POLISH or numeric.is_scored or not numeric.has_stakes:
            return progress
        spent += progress.work
        return progress._replace(priority=inf) if spent < BRIEF_WORK else progress

    steps = _counting(numeric)
    try:
        while True:
            event = next(steps)
            yield insisting(event) if isinstance(event, Progress) else event
    except StopIteration as stop:
        return stop.value


def _counting(numeric: Numeric) -> Steps:
    """Hands in each rise of its bound, and each solution that can be put in order."""
    task = numeric.task
    if len(task.operators) + len(task.conditions.nodes) // 10 > MAX_OPERATORS:
        return None
    ranges = yield from numeric.ranges()
    yield Progress(work=LOADING_WORK + OPERATOR_WORK * len(task.operators))
    ledger = of_numeric(task, ranges)
    branching = _branching(ledger) if ledger else None
    return (yield from _bounds_and_plans(numeric, branching)) if branching else None


def _bounds_and_plans(numeric: Numeric, branching: "Branching") -> Steps:
    failures = 0
    for regions in range(MAX_REGIONS):
        branching.ceiling, before = numeric.ceiling(), branching.lower
        if branching.is_done or failures > MAX_FAILURES:
            break
        solution = yield from branching.step()
        if solution is not None:
            counts = {x: solution[x] for x in solution if x < len(numeric.task.operators)}
            plan = yield from in_order(numeric.blocks, counts)
            failures += plan is None
            if plan is not None and (found := numeric.found(plan, "search")):
                yield found
        if (lower := branching.lower) == inf:
            return TOO_FEW
        bound = Proof() if isinstance(lower, float) else numeric.lower_bound(lower)
        if lower > before:
            yield bound
        is_behind = bound.cost < numeric.record.proved.cost
        priority = max(PATIENCE / (PATIENCE + regions), LEAST_PRIORITY)
        yield Progress(priority=priority * LEAST_PRIORITY if is_behind else priority)
    return None


def _branching(ledger: Ledger) -> "Branching | None":
    if not _has_room_for_the_solver():
        return None
    with loading():
        from planner.engines.counting.branching import Branching
        from planner.engines.counting.highs import fits

    program = program_for(ledger)
    return Branching(program) if fits(program) else None


def _has_room_for_the_solver() -> bool:
    """It loads NumPy, whose BLAS ends the process if it cannot reserve memory for its threads."""
    if "highspy" in sys.modules:
        return True
    threads = 1 if os.environ.get("OPENBLAS_NUM_THREADS") == "1" else os.cpu_count() or 1
    try:
        mmap.mmap(-1, SOLVER_BYTES + THREAD_BYTES * threads).close()
    except OSError:
        return False
    return True
