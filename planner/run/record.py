"""All that must survive a limit. The result, the log, the report and the exit code come from it.

Invariant: a limit may strike between any two statements here, and what the record then claims is
true. So a plan is noted before the proof about it.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from math import inf
from typing import TYPE_CHECKING

from planner.options import Options
from planner.plans.validation.check import TOLERANCE, Validator
from planner.result import Status
from planner.run.findings import Candidate, Failure, Proof
from planner.run.progress import Progress
from translate.compilations import simplified
from translate.model.expressions import Number
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled, WayBack
from translate.sas.task import SASTask

if TYPE_CHECKING:
    from planner.plans.library.contents import Library, Table


class Phase(IntEnum):
    FIRST = 0  # until there is a plan
    LOOK = 1  # briefly, for a cheaper one
    POLISH = 2  # briefly, on the best of those
    IMPROVE = 3  # for as long as more was asked for


class Record:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.validator: Validator | None = None  # for the task that was read
        self.compiled: Compiled | None = None  # the task that the engines get
        self.task: SASTask | None = None
        self.best: Candidate | None = None
        self.proved = Proof()  # the strongest of each kind
        self.failure = Failure("no work was left")
        self.listed: list[Candidate] = []  # the cheapest plans, if several were asked for
        self.all_listed = False  # whether it is proved that there are no others
        self._listed_steps: set[tuple] = set()
        self.library: Library | None = None
        self.tables: dict[str, Callable[[], Table | None]] = {}  # what it could add to that
        self.attempt: str | None = None  # the one that found the first plan
        self.history: list[tuple[float, Number]] = []
        self.explanation: list[str] = []
        self.nearest: list[str] = []  # what is late in the best of the plans that miss a deadline
        self.warnings: list[str] = []
        self.phase, self.doing = Phase.FIRST, "reading"
        self.translating = True  # whether nothing else is going on
        self.totals, self.goals = Progress(), 0
        self.translate_time = self.worker_time = 0.0
        self.worker_memory = 0  # bytes, at the most
        self._start = time.process_time()

    def take(self, task: LiftedTask) -> None:
        """Notes the task that was read."""
        self.validator = Validator(task, min(TOLERANCE, self.options.epsilon))
        self.options = self.options._replace(maximises=task.maximises)
        self.compiled = simplified(task)

    def as_written(self, cost: Number) -> Number:
        """The value of the metric as the user wrote it."""
        return self.validator.task.as_written(cost) if self.validator else cost

    @property
    def lifted(self) -> LiftedTask | None:
        """None if the input was a SAS file."""
        return self.compiled.task if self.compiled else None

    @property
    def is_timed(self) -> bool:
        return self.lifted is not None and self.lifted.is_timed

    @property
    def way_back(self) -> WayBack:
        return self.compiled.way_back if self.compiled else WayBack()

    def clock(self) -> float:
        """CPU seconds, of all processes."""
        return time.process_time() - self._start + self.worker_time

    def search_time(self) -> float:
        return max(self.clock() - self.translate_time, 0)

    @contextmanager
    def timing_translation(self) -> Iterator[None]:
        start = time.process_time()
        try:
            yield
        finally:
            self.translate_time += time.process_time() - start

    def count(self, progress: Progress) -> None:
        old = self.totals
        self.totals = Progress(
            goals=max(old.goals, progress.goals),
            macros=old.macros + progress.macros,
            evaluated=old.evaluated + progress.evaluated,
            generated=old.generated + progress.generated,
            dead_ends=old.dead_ends + progress.dead_ends,
        )

    def offer(self, candidate: Candidate) -> bool:
        """Returns whether it is the best so far."""
        if self.best and self._rank(candidate) >= self._rank(self.best):
            return False
        self.best = candidate
        if not self.history or candidate.cost != self.history[-1][1]:
            self.history.append((self.clock(), candidate.cost))
        return True

    def prove(self, proof: Proof) -> None:
        assert proof.cost < inf or not self.best, "a task with a plan was proved to have none"
        if proof.best:
            self.offer(proof.best)
        old = self.proved
        cost, value = max(old.cost, proof.cost), max(old.value, proof.value)
        reason, best = old.reason or proof.reason, old.best or proof.best
        self.proved = Proof(cost, value, reason, best, old.endless or proof.endless)

    def add_to_list(self, plan: Candidate | None) -> None:
        """One that is there already is passed over."""
        if plan is None:
            self.all_listed = True
            return
        assert plan.plan is not None
        steps = tuple(sorted(plan.plan) if self.options.unordered else plan.plan)
        if steps not in self._listed_steps:
            self._listed_steps.add(steps)
            if not self.listed:
                self.prove(Proof(plan.cost, plan.cost, best=plan))
            self.listed.append(plan)

    @property
    def list_is_whole(self) -> bool:
        return self.all_listed or len(self.listed) == self.options.plans

    def is_whole_with(self, written: int) -> bool:
        """A limit may strike before all that are listed have been written."""
        return self.list_is_whole and written == len(self.listed)

    def fail(self, failure: Failure) -> None:
        """It matters only if the run has no answer. A limit says more than an engine's "?"."""
        if failure.status != Status.UNKNOWN or self.failure.status == Status.UNKNOWN:
            self.failure = failure

    def stop(self, limit: Failure) -> None:
        self.failure = limit._replace(translating=self.translating)

    @property
    def optimal(self) -> bool:
        """Of a timed plan: but for the gaps between its events, which could always be smaller."""
        if self.is_timed and self.proved.best:
            return True
        return self.best is not None and self.best.cost <= self.proved.cost

    @property
    def unbeatable(self) -> bool:
        """Whether no search will find a better plan, by the measure that was asked for."""
        if self.best is None or not self.options.admits(self.best.cost):
            return False
        if self.options.cost_type != "normal":
            return self.options.value(self.best.cost, self.best.length) <= self.proved.value
        return self.optimal or self.proved.best is not None

    @property
    def has_answer(self) -> bool:
        """Whether the best plan is all that was asked for, or in an anytime run, one such."""
        if self.options.optimal:
            return self.unbeatable or (bool(self.proved.endless) and self.has_admitted_plan)
        return self.has_admitted_plan

    @property
    def has_admitted_plan(self) -> bool:
        return self.best is not None and self.options.admits(self.best.cost)

    @property
    def hopeless(self) -> bool:
        """Whether it is proved that there is no plan, or none within the cost bound."""
        return self.proved.cost == inf or not self.options.admits(self.proved.cost)

    def _rank(self, candidate: Candidate) -> tuple:
        cost, length = candidate.cost, candidate.length
        value = self.options.value(cost, length) if self.options.admits(cost) else inf
        return value, cost, length
