"""Shares one core between attempts, by reported work and not by time, so that runs repeat."""

from collections.abc import Callable, Generator, Iterable, Mapping
from math import inf
from typing import Generic

from planner.portfolio.attempt import Attempt, Failure, Report, T
from planner.progress import Progress

PAUSE = 1_000  # ticks for each turn, so that an attempt that reports no work starves no other
REFUND = 0.75  # of the work that brought an attempt nearer to the goal
FADE = 300_000_000  # a stall this long halves the share of an attempt that fades


class _Account(Generic[T]):
    def __init__(self, attempt: Attempt[T]) -> None:
        self.attempt = attempt
        self.charged = -float(attempt.head_start)
        self._stalled = 0

    def charge(self, report: Report) -> None:
        ticks, share = report.work + PAUSE, self.attempt.share * report.progress.promise
        self._stalled += ticks
        self.charged += ticks * (1 + self.attempt.fades * self._stalled / FADE) / share
        if report.progress.nearer:
            self.charged -= REFUND * self._stalled / share
            self._stalled = 0


class Scheduler(Generic[T]):
    """The attempt that has been charged least goes next; of equals, the first."""

    def __init__(self, observe: Callable[[Progress], None]) -> None:
        self._observe = observe
        self._accounts: list[_Account[T]] = []
        self.work = 0
        self.winner = ""  # the attempt that gave the last result

    def enter(self, attempts: Iterable[Attempt[T]], shares: Mapping[str, float] = {}) -> None:
        """Begin a new round, in which those still running start level with the new ones, and have
        the `shares` given for them."""
        running = [account.attempt for account in self._accounts]
        running = [x._replace(share=shares.get(x.name, x.share), head_start=0) for x in running]
        self._accounts = list(map(_Account, [*running, *attempts]))

    def running(self) -> bool:
        return bool(self._accounts)

    def race(self, budget: float = inf, only: str | None = None) -> T | Failure:
        """Until one has a result or a proof, all have ended, or the budget is spent."""
        turns = self.turns(budget, only)
        while True:
            try:
                self._observe(next(turns).progress)
            except StopIteration as stop:
                return stop.value

    def turns(
        self, budget: float = inf, only: str | None = None
    ) -> Generator[Report, None, T | Failure]:
        """The race as work that can be paused, so that it can be an attempt in another."""
        failure = Failure("no work was left")
        account = None
        while account or budget > 0:
            running = [x for x in self._accounts if only in (None, x.attempt.name)]
            if not running:
                break
            account = account or min(running, key=lambda account: account.charged)
            try:
                report = next(account.attempt.steps)
            except StopIteration as stop:
                self._accounts.remove(account)
                if isinstance(stop.value, Failure):
                    failure = stop.value._replace(proof=account.attempt.complete)
                    if failure.proof:
                        break
                elif stop.value is not None:
                    self.winner = account.attempt.name
                    return stop.value
                account = None
            else:
                budget -= report.work
                self.work += report.work
                account.charge(report)
                yield report
                if report.progress.promise < inf:
                    account = None
        return failure
