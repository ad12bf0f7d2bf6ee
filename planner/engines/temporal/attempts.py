"""The attempts on a task with time."""

from itertools import count
from math import inf

from planner.engines.numeric.intervals import interval_of, ranges
from planner.engines.temporal.course import Course
from planner.engines.temporal.exact.answers import (
    deadlines_of,
    missed_deadline,
    plans_for,
    too_soon,
)
from planner.engines.temporal.exact.events import Events, ground_events
from planner.engines.temporal.exact.search import ExactSearch
from planner.engines.temporal.exact.space import Moment
from planner.engines.temporal.greedy import TimedSearch
from planner.engines.temporal.moves import OPERATOR_WORK, ground_moves, makespan_weight
from planner.engines.temporal.rebuilding import Rebuilder
from planner.engines.temporal.subject import MAX_SCHEDULED, STEP_WORK, Movable, Timed
from planner.engines.temporal.timely import Timely
from planner.result import Status
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate, Failure, Proof
from planner.run.progress import SLICE, Progress, Work
from translate.compilations.compression import compressed, envelopes
from translate.compilations.events import without_clock
from translate.grounding.ground import Unsolvable
from translate.model.expressions import TOTAL_TIME, Number, whole
from translate.model.numeric.arithmetic import fixed
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError

MAX_WORDS = 150_000_000  # of one search: 600 MB, and twice that while it grows
EVALUATIONS = 500  # in vain, before the first restart
MAX_MOVES = 400_000  # Beyond this, their tables would take more than 2 GB.
MAX_EVENTS, MAX_MOMENTS = 30_000, 300_000  # of the exact search, which is in Python
FEW = 100  # actions, for which the exact search gets its share. With more, it is worth less.
BRIEF_PROOF = 15_000_000  # ticks for it, once there is a plan and no more was asked for
# In a brief phase, rebuilding ends after so many vain trials for each step of the plan.
VAIN_TRIALS = 100


def compression(timed: Timed) -> Steps:
    """All engines on the compressed task; and if that has no plan, on one that can prove it."""
    form = compressed(timed.lifted, timed.options.epsilon)
    run = timed.run(form.task)
    while True:
        try:
            event = next(run)
        except StopIteration as stop:
            record = stop.value
            break
        yield timed.from_sequential(form, event) if isinstance(event, Candidate) else event
    if not record.proved.reason or (untimed := without_clock(timed.lifted)) is None:
        return None
    run = timed.run(untimed)
    while True:
        try:
            event = next(run)
        except StopIteration as stop:
            return Failure(stop.value.proved.reason) if stop.value.proved.reason else None
        if isinstance(event, Candidate):
            return None
        yield event and event._replace(nearer=False, priority=1 / 4)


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
    instances = 0
    while instances < MAX_MOVES:
        try:
            growth = next(grounding)
        except StopIteration as stop:
            return Movable(timed, stop.value)
        except Unsolvable:
            return None
        instances += growth.instances
        yield Progress(work=growth.work)
    return None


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
    tried = None
    while True:
        rebuilder.run(SLICE)
        if rebuilder.best is not tried:
            tried = rebuilder.best
            if found := movable.found(tried, "search"):
                return found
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


def happenings(timed: Timed) -> Steps:
    """The search over starts and ends, which alone proves a timed plan optimal."""
    try:
        events = yield from _events(timed, timed.lifted)
    except Unsolvable as proof:
        return Failure(str(proof))
    if events is None:
        return None
    weight, offset = makespan_weight(timed.lifted), events.task.way_back.offset
    rising = weight is not None and (yield from _only_rises(events, weight))
    if timed.options.optimal and not rising:
        cause = "no plan can be proved optimal: the metric is not linear, or a step may lower it"
        raise UnsupportedError(cause, timed.lifted.problem_file)
    search = ExactSearch(events, max(weight or 0, 0))
    if reason := missed_deadline(events, search.earliest):
        return Failure(reason)
    best, least, spent = None, inf, 0
    while not search.exhausted and search.evaluated < MAX_MOMENTS:
        work, evaluated = search.work, search.evaluated
        for end, metric in search.step(greedy=timed.record.best is None):
            if metric < least and (found := _exact_plan(timed, search, end)):
                best, least = found, metric
                if not (timed.options.optimal and timed.options.attempt):  # A plan would end it.
                    yield found
        if rising and search.space.complete and abs(bound := search.lower_bound()) < inf:
            if least <= bound:
                return Proof(whole(offset + bound), best=best)
            if offset + bound > timed.record.proved.cost:
                yield Proof(whole(offset + bound))
        is_brief = timed.record.best is not None and not timed.options.asks_for_more()
        spent += (search.work - work) * is_brief
        priority = 0 if is_brief and spent > BRIEF_PROOF else FEW / (len(events.actions) + 10)
        yield Progress(evaluated=search.evaluated - evaluated, priority=priority, work=search.work - work)
    if not search.exhausted:
        return Failure("the moments of the search over events filled the memory", Status.OUT_OF_MEMORY)
    if search.least < inf or not search.space.complete:
        return None
    return Failure((yield from _why_not(timed, search)))


def _events(timed: Timed, task: LiftedTask) -> Work[Events | None]:
    """None if they are too many to search. Raises Unsolvable."""
    grounding, instances = ground_events(task), 0
    while instances < (MAX_MOVES if timed.options.optimal else MAX_EVENTS):
        try:
            growth = next(grounding)
        except StopIteration as stop:
            return stop.value
        instances += growth.instances
        yield Progress(work=growth.work)
    return None


def _only_rises(events: Events, weight: Number) -> Work[bool]:
    """A timed fluent may change the metric after the plan has ended, when it no longer counts."""
    task = events.task
    prices = {price for operator in task.operators + task.idle for _, price in operator.costs}
    appointed = [price for each in events.appointments for _, price in each.operator.costs]
    if weight < 0 or not task.way_back.has_exact_costs or any(fixed(x) != 0 for x in appointed):
        return False
    found, ranging = None, ranges(task)
    while found is None and any(fixed(price) is None for price in prices):
        yield Progress(work=OPERATOR_WORK * len(task.operators))
        found = next(ranging)
    return all(interval_of(price, found.intervals if found else [])[0] >= 0 for price in prices)


def _exact_plan(timed: Timed, search: ExactSearch, end: Moment) -> Candidate | None:
    search.work += STEP_WORK * len(end.path)
    plans = plans_for(end, search.objective(end), timed.drafts, timed.options.epsilon)
    return next(filter(None, (timed.checked(plan, "search", None) for plan in plans)), None)


def _why_not(timed: Timed, exhausted: ExactSearch) -> Work[str]:
    """A brief search without the deadlines shows whether they are to blame."""
    task, reason = timed.lifted, EXHAUSTED.reason
    if exhausted.space.tight:
        reason = "no order of starts and ends both reaches the goal and fits the durations"
    if not (deadlines := deadlines_of(task)):
        return reason
    others = [each for each in task.appointments if each not in deadlines]
    try:
        events = yield from _events(timed, task._replace(appointments=others, metric=(TOTAL_TIME,)))
    except Unsolvable:
        return reason
    search = ExactSearch(events, 1) if events else exhausted
    while not search.exhausted and search.work < BRIEF_PROOF * 10:
        checkpoint()
        search.step(greedy=search.least == inf)
        if search.least <= search.lower_bound():
            break
    if search.least == inf:
        return reason
    return too_soon(deadlines, search.lower_bound() if search.space.complete else None)
