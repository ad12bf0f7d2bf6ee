"""The attempts on a task with time."""

from functools import partial
from itertools import count
from math import inf

from planner.engines.temporal.course import Course
from planner.engines.temporal.exact.searching import over_events
from planner.engines.temporal.greedy import TimedSearch
from planner.engines.temporal.moves import ground_moves
from planner.engines.temporal.rebuilding import Rebuilder
from planner.engines.temporal.subject import (
    MAX_INSTANCES,
    MAX_SCHEDULED,
    STEP_WORK,
    Movable,
    Timed,
    grounded,
)
from planner.engines.temporal.timely import Timely
from planner.run.attempt import Steps
from planner.run.findings import Candidate, Failure
from planner.run.progress import SLICE, Progress, Work, relayed
from translate.compilations.compression import compressed, envelopes
from translate.compilations.events import without_clock
from translate.grounding.ground import Unsolvable

MAX_WORDS = 150_000_000  # of one search: 600 MB, and twice that while it grows
EVALUATIONS = 500  # in vain, before the first restart
# In a brief phase, rebuilding ends after so many vain trials for each step of the plan.
VAIN_TRIALS = 100


def compression(timed: Timed) -> Steps:
    """All engines on the compressed task; and if that has no plan, on one that can prove it."""
    form = compressed(timed.lifted, timed.options.epsilon)
    record = yield from timed.engines.plan(form.task, partial(timed.from_sequential, form))
    if not record.proved.reason or (untimed := without_clock(timed.lifted)) is None:
        return None
    reason = yield from relayed(timed.engines.refute(untimed), _in_the_background)
    return Failure(reason) if reason else None


def _in_the_background(progress: Progress) -> Progress:
    return progress._replace(nearer=False, priority=1 / 4)


def happenings(timed: Timed) -> Steps:
    """The search over starts and ends, which alone proves a timed plan optimal."""
    return over_events(timed)


def moves(timed: Timed) -> Steps:
    """Only those actions are split that others may have to fit into."""
    return _grounding(timed, envelopes(timed.lifted))


def split_moves(timed: Timed) -> Steps:
    """All actions are split, for the concurrency that no schema shows."""
    every = {action.name for action in timed.lifted.durative}
    if every == envelopes(timed.lifted):
        return None
    grounding = _grounding(timed, every)
    try:
        while not timed.record.best:
            yield next(grounding)
    except StopIteration as stop:
        return stop.value
    return None


def _grounding(timed: Timed, split: set[str]) -> Steps:
    task, epsilon = timed.lifted, timed.options.epsilon
    grounding = ground_moves(task, compressed(task, epsilon, split), epsilon)
    try:
        found = yield from grounded(grounding, MAX_INSTANCES)
    except Unsolvable:
        return None
    return Movable(timed, found) if found else None


def _searching(movable: Movable, punctual: bool) -> Work[list | None]:
    """It starts again and again, for longer and with other prices. None if it is exhausted."""
    heuristic = Timely(Course(movable.moves, punctual, elastic=not punctual))
    for turn in count():
        heuristic.roomy, heuristic.seed, heuristic.noise = turn % 3 < 2, turn, turn and 1 / 2
        heuristic.haste = (1, 0, 1 / 4)[turn % 3] if punctual else 0
        search, end = TimedSearch(heuristic), EVALUATIONS * (turn + 1) ** 2
        while end > 0 and search.size() < MAX_WORDS:
            if (schedule := search.run(SLICE)) is not None:
                return schedule
            if search.exhausted:
                return None
            progress = search.progress()
            end -= 0 if progress.nearer else progress.evaluated
            yield progress._replace(nearer=progress.nearer and not turn)
    return None


def greedy(movable: Movable) -> Steps:
    schedule = yield from _searching(movable, True)
    return None if schedule is None else movable.found(schedule, "search")


def mending(movable: Movable) -> Steps:
    """Takes a plan that misses deadlines or overruns envelopes, and rebuilds it until it fits."""
    if not (movable.lifted.appointments or envelopes(movable.lifted)):
        return None
    rebuilder, late = Rebuilder(Course(movable.moves, False, elastic=True)), movable.timed.late
    search = _searching(movable, False)
    while not (late and rebuilder.adopt(movable.moves.operators(late.pop()))):
        try:
            yield next(search)
        except StopIteration as stop:
            if stop.value is None or not rebuilder.adopt([move for move, _, _ in stop.value]):
                return None
            break
    return (yield from _until_in_time(movable, rebuilder))


def _until_in_time(movable: Movable, rebuilder: Rebuilder) -> Steps:
    """Ever more seldom, it notes what is still late, in case the run ends without a plan."""
    tried, noted = None, 0
    while True:
        rebuilder.run(SLICE)
        if rebuilder.best is not tried:
            tried = rebuilder.best
            if found := movable.found(tried, "search"):
                return found
        if rebuilder.trials > 2 * noted:
            noted, words = rebuilder.trials, list(map(movable.moves.words, rebuilder.elite))
            movable.timed.note_delay(movable.moves.form, words)
        yield None


def rebuilding(movable: Movable, plan: Candidate) -> Steps:
    if plan.length > MAX_SCHEDULED:
        return None
    rebuilder = Rebuilder(Course(movable.moves, False))
    if not rebuilder.adopt(movable.operators_of(plan)):
        return None
    tried, due, last_gain = None, 0, 0
    value = inf
    while True:
        rebuilder.run(SLICE)
        if rebuilder.value < value:
            value, last_gain = rebuilder.value, rebuilder.trials
        is_brief = not movable.options.asks_for_more()
        is_stale = is_brief and rebuilder.trials - last_gain > VAIN_TRIALS * plan.length
        if rebuilder.best is not tried and (is_stale or movable.work() >= due):
            tried = rebuilder.best
            yield movable.found(tried, plan.engine)
            due = movable.work() + 5 * STEP_WORK * len(tried)
        yield Progress(priority=0 if is_stale else 1)
