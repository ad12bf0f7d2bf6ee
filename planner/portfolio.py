"""Shares one core between attempts, by work and not by time, so that runs repeat."""

import os
from collections.abc import Iterator

from planner.attempts import Attempts, Found, NotFound, Outcome
from planner.options import Options
from planner.plans.shorten import MAX_STEPS, cost, shorten
from planner.result import Status
from translate.trampoline import Pausable

# In ticks, of which a few hundred million make a second.
HEAD_START = 10_000_000  # MPH's, before anything else has a turn
# Looking for a cheaper plan may take this many times the work for the first one, up to the cap,
# or else a tenth of that work.
POLISH_FACTOR, POLISH_CAP = 30, 100_000_000


class _Runner:
    def __init__(self, work: Pausable[Outcome], share: float, spent: float = 0) -> None:
        self.work, self.share, self.spent = work, share, spent


def outcomes(attempts: Attempts, options: Options) -> Iterator[Outcome]:
    """The reason why there is no plan; or the first plan, and then ever cheaper ones."""
    space = attempts.instance.space
    runners = [] if options.engine == "exact" else _runners(attempts, options.engine)
    first = _race(attempts, runners, float("inf")) if runners else attempts.exact()
    yield first
    if isinstance(first, NotFound) or os.environ.get("NOPOLISH"):
        return
    budget = max(min(POLISH_FACTOR * space.work, POLISH_CAP), space.work // 10)
    end = space.work + budget
    best = first
    candidate: Outcome = first
    if options.engine in ("auto", "search") and not attempts.instance.task.operators.all_cost(1):
        runners.append(_Runner(attempts.search(use_costs=True), 2))
    for runner in runners:
        runner.spent = 0
    while isinstance(candidate, Found):
        for plan in _versions(attempts, candidate, budget // 8):
            if cost(plan) < cost(best.plan):
                best = candidate._replace(plan=plan)
                yield best
        if not runners or not 0 < cost(best.plan)[1] <= MAX_STEPS:
            break
        candidate = _race(attempts, runners, end - budget // 4)
    for plan in shorten(attempts.instance, best.plan, max(end - space.work, budget // 4)):
        yield best._replace(plan=plan)


def _versions(attempts: Attempts, found: Found, budget: int) -> Iterator[list]:
    yield found.plan
    yield from shorten(attempts.instance, found.plan, budget)


def _runners(attempts: Attempts, engine: str) -> list[_Runner]:
    if only := os.environ.get("ONLY"):
        return [_Runner({"A": attempts.mph(True), "N": attempts.mph(False), "F": attempts.mph(False, True), "S": attempts.search(), "L": attempts.search(True), "C": attempts.search(False, True)}[c], 1) for c in only]
    runners = []
    if engine != "search":
        runners.append(_Runner(attempts.mph(derive_first=True), 1, -HEAD_START))
    if engine == "mph":
        runners.append(_Runner(attempts.mph(derive_first=False, far_sighted=True), 1))
    else:
        runners.append(_Runner(attempts.search(lookahead=True), 2))
        runners.append(_Runner(attempts.search(), 2))
    return runners


def _race(attempts: Attempts, runners: list[_Runner], end: float) -> Outcome:
    """Until one finds a plan or a proof, all give up, or the work reaches `end`."""
    space = attempts.instance.space
    outcome: Outcome = NotFound(Status.UNKNOWN, "no work was left")
    while runners and space.work < end:
        runner = min(runners, key=lambda runner: runner.spent)
        before = space.work
        try:
            next(runner.work)
        except StopIteration as stop:
            runners.remove(runner)
            outcome = stop.value
            if isinstance(outcome, Found) or outcome.status == Status.UNSOLVABLE:
                break
        runner.spent += (space.work - before + 1000) / runner.share
    return outcome
