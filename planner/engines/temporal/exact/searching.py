"""Runs the search over starts and ends, for its plans, its lower bounds and its proofs."""

from math import inf

from planner.engines.numeric.intervals import interval_of, ranges
from planner.engines.temporal.exact.answers import (
    missed_deadline,
    plans_for,
    too_soon,
)
from planner.engines.temporal.exact.earliest import Time
from planner.engines.temporal.exact.events import Events, ground_events
from planner.engines.temporal.exact.moments import Moment
from planner.engines.temporal.exact.search import ExactSearch
from planner.engines.temporal.moves import OPERATOR_WORK, makespan_weight
from planner.engines.temporal.subject import MAX_INSTANCES, STEP_WORK, Timed, grounded
from planner.result import Status
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate, Failure, Proof
from planner.run.progress import Progress, Work
from translate.grounding.ground import Unsolvable
from translate.model.expressions import TOTAL_TIME, Number, whole
from translate.model.numeric.arithmetic import fixed
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError

MAX_EVENTS = 30_000  # The search is in Python.
MAX_WORDS = 120_000_000  # about 1 GB
FEW = 100  # actions, for which it gets its share. With more, it is worth less.
BRIEF_PROOF = 15_000_000  # ticks, once there is a plan and no more was asked for
BLAME_WORK = 150_000_000  # ticks, to see whether the deadlines are why there is no plan
FULL = Failure("the search over starts and ends filled the memory", Status.OUT_OF_MEMORY)


def over_events(timed: Timed) -> Steps:
    try:
        events = yield from _events(timed, timed.lifted)
    except Unsolvable as unsolvable:
        return Failure(str(unsolvable))
    if events is None:
        return None
    weight = makespan_weight(timed.lifted)
    has_bounds = weight is not None and (yield from _only_rises(events, weight))
    if not timed.way_back.has_exact_costs:
        has_bounds = False
        if timed.options.optimal:
            cause = "no plan with time can be proved optimal under constraints or preferences"
            raise UnsupportedError(cause, *timed.lifted.first_rule)
    if timed.options.optimal and not has_bounds:
        cause = "no plan can be proved optimal: the metric is not linear, or a step may lower it"
        raise UnsupportedError(cause, timed.lifted.problem_file)
    search = ExactSearch(events, max(weight or 0, 0))
    if reason := missed_deadline(events, search.earliest):
        return Failure(reason)
    offset = events.task.way_back.offset if has_bounds else None
    if proof := (yield from _plans_and_bounds(timed, search, offset)):
        return proof
    if not search.exhausted:
        return FULL
    if search.least < inf or not search.space.complete:
        return None
    return Failure((yield from _why_not(timed, search)))


def _plans_and_bounds(timed: Timed, search: ExactSearch, offset: Number | None) -> Steps:
    """Ends with a proof that a plan is the best, if there is one. The search's bounds count only
    if there is an `offset` from its metric to the task's."""
    best, brief_work = None, 0
    least: Time = inf
    while not search.exhausted and search.size < MAX_WORDS:
        work, evaluated = search.work, search.evaluated
        for end, metric in search.step(greedy=timed.record.best is None):
            if metric < least and (found := _plan(timed, search, end)):
                best, least = found, metric
                if not (timed.options.optimal and timed.options.attempt):  # A plan would end it.
                    yield found
        bound = search.lower_bound()
        if offset is not None and search.space.complete and not isinstance(bound, float):
            if least <= bound:
                return Proof(whole(offset + bound), best=best)
            if offset + bound > timed.record.proved.cost:
                yield Proof(whole(offset + bound))
        work, evaluated = search.work - work, search.evaluated - evaluated
        if timed.record.best and not timed.options.asks_for_more():
            brief_work += work
        priority = FEW / (search.actions + 10) if brief_work <= BRIEF_PROOF else 0
        yield Progress(evaluated=evaluated, priority=priority, work=work)
    return None


def _events(timed: Timed, task: LiftedTask) -> Work[Events | None]:
    """None if they are too many to search. Raises Unsolvable."""
    return grounded(ground_events(task), MAX_INSTANCES if timed.options.optimal else MAX_EVENTS)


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


def _plan(timed: Timed, search: ExactSearch, end: Moment) -> Candidate | None:
    search.work += STEP_WORK * len(end.path)
    for draft in plans_for(end, search.objective(end), timed.drafts, timed.options.epsilon):
        if found := timed.checked(draft, "search", None):
            return found
    return None


def _why_not(timed: Timed, exhausted: ExactSearch) -> Work[str]:
    """A brief search without the deadlines shows whether they are to blame."""
    task, reason = timed.lifted, EXHAUSTED.reason
    if exhausted.space.tight:
        reason = "no order of starts and ends that reaches the goal can be given times"
    if not (deadlines := task.deadlines()):
        return reason
    try:
        events = yield from _events(timed, task.without(deadlines)._replace(metric=(TOTAL_TIME,)))
    except Unsolvable:
        return reason
    search = ExactSearch(events, 1) if events else exhausted
    while not search.exhausted and search.work < BLAME_WORK:
        checkpoint()
        search.step(greedy=search.least == inf)
        if search.least <= search.lower_bound():
            break
    if search.least < inf and search.space.complete:
        return too_soon(deadlines, search.lower_bound()) or reason
    return reason
