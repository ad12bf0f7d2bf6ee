"""The attempts that solve a puzzle, or prove that it has no plan."""

from collections.abc import Callable, Iterator
from math import inf

from planner.engines.tables import proofs
from planner.engines.tables.arrangement import Arrangement
from planner.engines.tables.groups import solver as groups
from planner.engines.tables.groups.meeting import Meeting
from planner.engines.tables.sliding import solver as sliding
from planner.engines.tables.sliding.board import board_of
from planner.engines.tables.subject import Tables
from planner.run.attempt import Steps
from planner.run.findings import Failure
from planner.run.progress import SLICE, Progress

MAX_POSITIONS = 2_000  # Tables and distances take their square, or more.
# So many states of up to 50 positions are seen at once: ten moves with twelve generators.
FIRST_STATES, SMALL_STATE = 300_000, 50
MAX_STATES = 20_000_000  # They take 1 GB.

Entries = list[list[int]]  # the puzzle's moves for each macro


def projection(tables: Tables) -> Steps:
    if len(tables.puzzle.places.init) > MAX_POSITIONS or not (board := board_of(tables.puzzle)):
        return None
    solver = sliding.Solver(board)
    yield from _each(tables, solver.solutions(), lambda: solver.work)
    return Failure("a goal could not be won in any projection that was tried")


def short_words(tables: Tables) -> Steps:
    arrangement = yield from tables.arrangement()
    if not arrangement or not suits(arrangement):
        return None
    solver = _solver(tables, arrangement)
    solutions = (
        None if words is None else arrangement.as_moves(words) for words in solver.solutions()
    )
    yield from _each(tables, solutions, lambda: solver.alphabet.work)
    return None


def meeting(tables: Tables) -> Steps:
    arrangement = yield from tables.arrangement()
    if not arrangement or (goal := arrangement.colouring.goal()) is None:
        return None
    way: list[int] | None = []
    search = Meeting(arrangement.generators, arrangement.colouring.colours, goal)
    while len(search) > 1 and (way := search.run(SLICE)) is None:
        if not search.closed < len(search) < MAX_STATES:
            return None
        soon = len(search) * max(len(goal), SMALL_STATE) < FIRST_STATES * SMALL_STATE
        yield Progress(work=SLICE, priority=inf if soon else 1)
    yield from tables.found(arrangement.as_moves([way or []]))
    return None


def membership(tables: Tables) -> Steps:
    """Whether the goal is in the group that the moves generate."""
    arrangement = (yield from tables.arrangement()) if tables.whole else None
    if not arrangement or not tables.whole:  # Making the arrangement may have left plans out.
        return None
    reason = yield from proofs.why_unsolvable(tables.puzzle, arrangement)
    return Failure(reason) if reason else None


def suits(arrangement: Arrangement) -> bool:
    return 0 < len(arrangement.names) <= MAX_POSITIONS and arrangement.colouring.is_feasible()


def _solver(tables: Tables, arrangement: Arrangement) -> groups.Solver:
    """It starts from the library's table, or else offers the library its own."""
    record = tables.record
    if record.library is None:
        return groups.Solver(arrangement)
    from planner.engines.tables.known import facts_fingerprint, knowledge_in, names_of, table_of

    key, names = facts_fingerprint(tables.lifted), names_of(tables.puzzle, arrangement)
    table = record.library.tables.get(key)
    solver = groups.Solver(arrangement, knowledge_in(table, names) if table and names else None)
    tables.trained = bool(table and names)
    if names and not table:
        record.tables[key] = lambda: table_of(solver, names, None) if solver.has_solved() else None
    return solver


def _each(tables: Tables, solutions: Iterator[Entries | None], meter: Callable[[], int]) -> Steps:
    """Hands in each solution. A solver pauses far more often than a turn is worth."""
    counted = 0
    for entries in solutions:
        if entries is not None:
            yield from tables.found(entries)
        if meter() - counted > SLICE // 10:
            yield Progress(work=meter() - counted)
            counted = meter()
    return None
