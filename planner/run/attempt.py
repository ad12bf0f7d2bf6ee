"""An attempt: a row of the roster, started on a subject.

It is a generator. It yields `Progress` or None to pause, and may yield or return a `Candidate`
or a `Proof`. It returns a `Failure` if it gives up, None if it does not suit the task, or a new
`Subject`, whose attempts then inherit its share.
"""

from collections.abc import Callable, Generator
from importlib import import_module
from math import inf
from typing import Any, NamedTuple, TypeVar

from planner.run.findings import Candidate, Failure, Listed, Proof, TaskForm
from planner.run.progress import Progress
from planner.run.record import Record
from translate.model.expressions import Number
from translate.model.task import LiftedTask
from translate.model.way_back import Preserves, WayBack
from translate.support.errors import loading

T = TypeVar("T")


class Shares(NamedTuple):
    """An attempt's share of the work in each `Phase`, relative to its subject's other attempts."""

    first: float = 0
    look: float = 0
    polish: float = 0
    improve: float = 0


class Subject(TaskForm):
    """A form of the task that attempts work on. The roster lists them under its `kind`."""

    kind = ""
    shared = False  # whether one that runs out of memory may leave the others' data half built
    is_exact = True  # If not, its numbers may be rounded, and nothing is proved on it.

    def __init__(self, record: Record, way_back: WayBack | None = None) -> None:
        """Without a way back of its own, it has the plans and costs of the record's lifted task."""
        super().__init__(record.validator, way_back or record.way_back)
        self.record, self.options = record, record.options
        self._built: dict[Callable, Any] = {}

    @property
    def lifted(self) -> LiftedTask:
        assert self.record.lifted, "the input was a SAS file"
        return self.record.lifted

    @property
    def is_blind(self) -> bool:
        """Whether its prices say nothing of the costs. It then serves only for a first plan."""
        return self.way_back.preserves < Preserves.LOWER_BOUNDS and not self.record.is_timed

    def once(self, build: Callable[[Any], T]) -> T:
        """What attempts share is built when the first one needs it."""
        if build not in self._built:
            self._built[build] = build(self)
        return self._built[build]

    def work(self) -> int:
        """A meter of the ticks that its attempts have spent and not reported."""
        return 0

    def patience(self, spent: int) -> float:
        """The ticks for each brief phase, if its attempts have spent so many up to the first."""
        return inf

    def priced(self, steps: Any, engine: str, price: Number, length: int) -> Candidate:
        """A plan of this form. If its price does not tell its cost, it is checked at once."""
        found = Candidate(self, steps, engine, self.way_back.cost(price), length)
        return found if self.way_back.has_exact_costs else found.checked()

    def lower_bound(self, price: Number) -> Proof:
        """What follows if no plan of this form has a lower price."""
        if self.way_back.preserves < Preserves.LOWER_BOUNDS:
            return Proof()
        return Proof(self.way_back.cost(price))


Event = Progress | Candidate | Proof | Listed | Failure | Subject | None
Steps = Generator[Progress | Candidate | Proof | Listed | None, None, Event]


class Row(NamedTuple):
    name: str
    start: str  # "module:function", which is imported at its first turn
    shares: Shares | Callable[[Any], Shares]  # of the subject
    engine: str = ""  # if only this engine and `auto` run it
    complete: bool = False  # whether it may prove things, and its `Failure` means "no plan"
    when: Callable[[Any], object] = bool  # of the subject
    fades: bool = False  # It is quick or else seldom wins, so its share falls as it stalls.
    head_start: int = 0  # ticks, in the race for a first plan
    brings: str = ""  # the kind of subject that it may return
    lists: bool = False  # It runs if several plans are asked for, and then no other kind does.
    # It is started with a plan: "each" that a search has found, or whichever is "best".
    follows: str = ""
    sees_costs: bool = False  # even if its subject is blind


class Attempt(NamedTuple):
    row: Row
    subject: Subject
    shares: Shares
    steps: Steps

    @property
    def may_prove(self) -> bool:
        is_faithful = self.subject.way_back.preserves >= Preserves.SOLVABILITY
        return self.row.complete and self.subject.is_exact and is_faithful


def started(row: Row, subject: Subject, *plan: Candidate) -> Attempt:
    def steps() -> Steps:
        module, _, function = row.start.partition(":")
        with loading():
            start = getattr(import_module(module), function)
        return (yield from start(subject, *plan))

    shares = row.shares(subject) if callable(row.shares) else row.shares
    if subject.is_blind and not row.sees_costs:
        shares = Shares(first=shares.first)
    return Attempt(row, subject, shares, steps())
