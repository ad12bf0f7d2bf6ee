"""Shares the time between attempts by their work and not by the clock, so that runs repeat.

This is stride scheduling (Waldspurger and Weihl, 1995) over a tree. An attempt that brings a
subject becomes the team of that subject's attempts. Within a team, the account that has been
charged least goes next; of equals, the first.
"""

from collections.abc import Iterable, Iterator
from math import inf
from operator import attrgetter
from typing import NamedTuple

from planner.result import Status
from planner.run.attempt import Attempt, Event, Subject
from planner.run.findings import OUT_OF_MEMORY, Failure, GaveUp, Proof
from planner.run.progress import Progress, TooMuchWork
from planner.run.record import Phase

PAUSE = 1_000  # ticks for each turn, so that an attempt that reports no work starves no other
REFUND = 0.75  # of the work that brought an attempt nearer to the goal
FADE = 300_000_000  # a stall this long halves the share of an attempt that fades


class Turn(NamedTuple):
    event: Event
    work: int = 0
    last: bool = False
    apart: bool = False  # whether it was taken in another process


def take_turn(attempt: Attempt) -> Turn:
    start, last = attempt.subject.work(), True
    try:
        event: Event = next(attempt.steps)
        last = False
    except StopIteration as stop:
        event = stop.value
    except GaveUp as error:
        event = error.args[0]
    except MemoryError:
        event = OUT_OF_MEMORY
    except TooMuchWork as error:
        return Turn(Failure(str(error)), attempt.subject.work() - start, True)
    if attempt.may_prove and isinstance(event, Failure) and event.status == Status.UNKNOWN:
        event = Proof(inf, reason=event.reason)
    if isinstance(event, Proof) and event.best and attempt.subject.is_blind:
        event = event.best
    assert attempt.may_prove or not isinstance(event, Proof), "this attempt may not prove"
    reported = event.work if isinstance(event, Progress) else 0
    return Turn(event, attempt.subject.work() - start + reported, last)


class Account:
    def __init__(
        self, attempt: Attempt, team: "Team", level: float, finder: "Account | None" = None
    ) -> None:
        self.attempt, self.team, self.finder = attempt, team, finder
        self.brought: Team | None = None
        self.charged = level
        # What follows each plan is done at once, and does not count against the patience. Where
        # there is none to end the phase, the plan's finder pays.
        self.priority = inf if attempt.row.follows == "each" else 1.0
        self.stalled = 0


class Team:
    def __init__(self, subject: Subject, account: Account | None) -> None:
        self.subject, self.account = subject, account
        self.members: list[Account] = []
        self.work = 0
        self.budget = inf  # for this phase; past it, only an infinite priority gets a turn


class Scheduler:
    def __init__(self) -> None:
        self.teams: list[Team] = []
        self.phase = Phase.FIRST
        self.work = 0

    def add_team(self, subject: Subject, account: Account | None = None) -> Team:
        """The team that takes the place of that account's attempt, or the first one."""
        team = Team(subject, account)
        team.budget = self._budget(team)
        self.teams.append(team)
        if account:
            if account.charged < 0:  # What is left of a head start is as many ticks as before.
                account.charged *= min(account.priority, 1)
            account.brought, account.priority = team, 1
        return team

    def enter(self, team: Team, attempts: Iterable[Attempt], finder: Account | None = None) -> None:
        """They start level with those that are running, but for their head starts."""
        running = filter(self._share, team.members)
        level = min((account.charged for account in running), default=0)
        for attempt in attempts:
            lead = 0.0
            if self.phase == Phase.FIRST and attempt.shares.first:
                lead = attempt.row.head_start / attempt.shares.first
            team.members.append(Account(attempt, team, level - lead, finder))

    def begin(self, phase: Phase) -> None:
        self.phase = phase
        for team in self.teams:
            team.budget = self._budget(team)
            for account in team.members:
                account.charged, account.priority = 0, account.priority or 1

    def accounts(self) -> list[Account]:
        """Of the attempts that have not ended."""
        return [account for team in self.teams for account in team.members if not account.brought]

    def due(self, team: Team | None = None, overtime: bool = False) -> Iterator[Account]:
        """The attempts that may have a turn, the most deserving first."""
        team = team or self.teams[0]
        overtime = overtime or team.budget <= 0
        for account in sorted(filter(self._share, team.members), key=attrgetter("charged")):
            if account.brought:
                yield from self.due(account.brought, overtime)
            elif account.priority == inf or not overtime:
                yield account

    def charge(self, account: Account, turn: Turn) -> None:
        """Charges the attempt for its turn, and so too each attempt that brought its subject."""
        nearer = isinstance(turn.event, Progress) and turn.event.nearer
        if turn.event is None or isinstance(turn.event, Progress):
            account.priority = turn.event.priority if turn.event else 1
        self.work += turn.work
        ticks, free = turn.work + PAUSE, account.priority == inf
        payer: Account | None = account
        if account.finder and self.phase == Phase.IMPROVE:
            payer, free = account.finder, False
        while payer:
            payer.team.work += turn.work
            if not free:
                payer.team.budget -= ticks
                self._debit(payer, ticks, nearer)
            payer = payer.team.account

    def _debit(self, account: Account, ticks: int, nearer: bool) -> None:
        if not (share := self._share(account)):
            return
        account.stalled += ticks
        fades = account.attempt.row.fades and not account.brought
        surcharge = account.stalled / FADE if fades else 0
        account.charged += ticks * (1 + surcharge) / share
        if nearer:
            account.charged -= REFUND * account.stalled / share
            account.stalled = 0

    def remove(self, account: Account) -> None:
        account.team.members.remove(account)
        if account.brought:
            self.teams.remove(account.brought)
            for member in list(account.brought.members):
                self.remove(member)

    def _share(self, account: Account) -> float:
        return account.priority and account.attempt.shares[self.phase] * min(account.priority, 1e9)

    def _budget(self, team: Team) -> float:
        brief = self.phase in (Phase.LOOK, Phase.POLISH)
        return team.subject.patience(team.work) if brief else inf
