"""Shares one core between attempts, by work and not by time, so that runs repeat."""

from collections.abc import Iterator
from itertools import accumulate, chain, pairwise

from planner.attempts import Attempts, Found, NotFound, Outcome
from planner.mph.instance import distance
from planner.options import Options
from planner.plans.shorten import MAX_STEPS, cost, shorten
from planner.result import Status
from translate.trampoline import Pausable

# Work is in ticks, of which a few hundred million make a second.
HEAD_START = 10_000_000  # MPH's, before anything else has a turn
REFUND = 0.75  # of the work that brought an attempt closer to the goal
BEYOND_SEARCH = 1_000_000  # steps; the work for a macro longer than this is refunded in full
FADE = 300_000_000  # a stall this long halves the share of an attempt that cannot backtrack
# Looking for a cheaper plan may take this many times the work for the first one, up to the cap;
# or, if that is more, a tenth of that work.
POLISH_FACTOR, POLISH_CAP = 20, 90_000_000


class _Runner:
    def __init__(self, work: Pausable[Outcome], share: float, fades: bool = False) -> None:
        self.work, self._share, self._fades = work, share, fades
        self.charged = self._stalled = 0.0

    def charge(self, ticks: int, refund: float) -> None:
        self._stalled += ticks
        self.charged += ticks * (1 + self._fades * self._stalled / FADE) / self._share
        if refund:
            self.charged -= refund * self._stalled / self._share
            self._stalled = 0


def outcomes(attempts: Attempts, options: Options) -> Iterator[Outcome]:
    """The reason why there is no plan; or the first plan, and then ever cheaper ones."""
    runners = _runners(attempts, options.engine)
    best = _race(attempts, runners, float("inf")) if runners else attempts.exact()
    yield best
    if isinstance(best, NotFound):
        return
    # Shortening regroups the steps, which must not undo a width that was asked for or reported.
    width = best.width if options.engine == "exact" else options.width
    for found in _polish(attempts, runners, best, options.engine in ("auto", "search")):
        if _within(attempts, found, width):
            yield found


def _polish(
    attempts: Attempts, runners: list[_Runner], first: Found, search: bool
) -> Iterator[Found]:
    """Shortened plans and further plans: the first one found is seldom the cheapest."""
    instance, space = attempts.instance, attempts.instance.space
    budget = max(min(POLISH_FACTOR * space.work, POLISH_CAP), space.work // 10)
    end = space.work + budget
    if search and not instance.task.operators.all_cost(1):
        runners.append(_Runner(attempts.search(use_costs=True), 2))
    for runner in runners:
        runner.charged = 0
    best = first
    found: Outcome = first
    while isinstance(found, Found):
        for plan in chain([found.plan], shorten(instance, found.plan, budget // 16)):
            if cost(plan) < cost(best.plan):
                best = found._replace(plan=plan)
                yield best
        if not 1 < cost(best.plan)[1] <= MAX_STEPS:
            break
        found = _race(attempts, runners, end - budget // 3)
    for plan in shorten(instance, best.plan, max(end - space.work, budget // 3)):
        yield best._replace(plan=plan)


def _within(attempts: Attempts, found: Found, width: int | None) -> bool:
    if width is None or found.engine == "search":
        return True
    states = accumulate(found.plan, lambda s, a: a.result(s), initial=attempts.instance.init)
    return all(distance(s, t) <= width for s, t in pairwise(states))


def _runners(attempts: Attempts, engine: str) -> list[_Runner]:
    runners = []
    if engine in ("auto", "mph"):
        runners += [
            _Runner(attempts.mph(derive_first=True), 2, fades=True),
            _Runner(attempts.mph(derive_first=False), 1, fades=True),
            _Runner(attempts.mph(derive_first=False, far_sighted=True), 1, fades=True),
        ]
        runners[0].charged = -HEAD_START
    if engine in ("auto", "search"):
        runners += [
            _Runner(attempts.search(lookahead=True), 2),
            _Runner(attempts.search(), 2),
            _Runner(attempts.width_search(), 2),
            _Runner(attempts.pruned_search(), 1),
            _Runner(attempts.restarts(), 1),
        ]
    return runners


def _race(attempts: Attempts, runners: list[_Runner], end: float) -> Outcome:
    """Until one finds a plan or a proof, all give up, or the work reaches `end`."""
    space, counters = attempts.instance.space, attempts.counters
    outcome: Outcome = NotFound(Status.UNKNOWN, "no work was left")
    while runners and space.work < end:
        runner = min(runners, key=lambda runner: runner.charged)
        work, milestones, longest = space.work, counters.milestones, counters.longest_macro
        try:
            next(runner.work)
        except StopIteration as stop:
            runners.remove(runner)
            outcome = stop.value
            if isinstance(outcome, Found) or outcome.status == Status.UNSOLVABLE:
                break
        refund = REFUND if counters.milestones > milestones else 0
        if counters.longest_macro > max(longest, BEYOND_SEARCH):
            refund = 1
        runner.charge(space.work - work + 1000, refund)
    return outcome
