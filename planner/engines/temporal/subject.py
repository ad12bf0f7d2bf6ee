"""The timed task as a subject, and the ground moves of its compilation as another."""

from collections.abc import Callable, Generator
from typing import Protocol, TypeVar

from planner.engines.temporal.delays import Delay, first_delay
from planner.engines.temporal.moves import Moves
from planner.engines.temporal.plans import Drafts, as_moves, without_hidden
from planner.plans.naming import restored
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck, is_folded
from planner.run.attempt import Subject
from planner.run.findings import Candidate
from planner.run.progress import Progress, Work
from planner.run.record import Record
from translate.compilations.compression import Compressed
from translate.grounding.narrowing import Growth
from translate.model.task import LiftedTask
from translate.model.way_back import Words

T = TypeVar("T")

# A brief phase may take this many times the work for the first plan, within these bounds.
PATIENCE, LEAST, MOST = 2, 200_000_000, 400_000_000
STEP_WORK = 60_000  # ticks, to schedule a step and to check it
MAX_SCHEDULED = 10_000  # steps. Of a longer plan that has macros, no two overlap.
MAX_INSTANCES = 400_000  # of the moves. With more, their tables would take over 2 GB.


class Engines(Protocol):
    """Runs of the whole roster, on sequential tasks."""

    def plan(
        self, task: LiftedTask, adopt: Callable[[Candidate], Candidate | None]
    ) -> Generator[Progress | Candidate | None, None, Record]:
        """Adopts the first plan at once, and after that the best of each phase."""

    def refute(self, task: LiftedTask) -> Work[str]:
        """Why the task has no plan, if that is proved."""


class Timed(Subject):
    """A candidate's `steps` are the moves that it was scheduled from, if there were any."""

    kind = "timed"

    def __init__(self, record: Record, engines: Engines) -> None:
        super().__init__(record)
        self.engines, self.drafts = engines, Drafts(self.lifted, self.options.epsilon)
        self.late: list[list[Words]] = []  # plans of the compressed task that no times fit
        self._work = self._budget = 0
        self._least_delay: Delay | None = None

    def work(self) -> int:
        return self._work

    def patience(self, spent: int) -> float:
        self._budget = self._budget or min(max(PATIENCE * spent, LEAST), MOST)
        best = self.record.best
        return self._budget if best and (best.length <= MAX_SCHEDULED or best.steps) else LEAST / 10

    def from_sequential(self, form: Compressed, found: Candidate) -> Candidate | None:
        """A plan of the compressed task with times; or None if none fit."""
        plan = restored(found.form.named(found.steps, found.engine), found.form.way_back)
        options = []
        if is_folded(plan):
            options.append(self.checked(self.drafts.serial(form, plan), found.engine, None))
        if plan.length <= MAX_SCHEDULED or (not any(options) and plan.length <= 30 * MAX_SCHEDULED):
            moves = [(step.name, *step.args) for step in plan]
            options.append(self.scheduled(form, moves, found.engine))
            if options[-1] is None:
                self.late.append(moves)
        best = min(filter(None, options), key=lambda candidate: candidate.cost, default=None)
        return best and best._replace(width=found.width)

    def note_delay(self, form: Compressed, moves: list[Words]) -> None:
        delay = first_delay(self.lifted, form, moves, self.options.epsilon)
        if delay and (self._least_delay is None or delay < self._least_delay):
            self._least_delay, self.record.nearest = delay, [delay.text]

    def scheduled(
        self,
        form: Compressed,
        moves: list[Words],
        engine: str,
        spans: list[tuple[float, float]] | None = None,
    ) -> Candidate | None:
        """`spans` has the rough times of the moves, if they are known."""
        self._work += STEP_WORK * len(moves)
        for plan in self.drafts.scheduled(form, moves, spans):
            if found := self.checked(plan, engine, moves):
                return found
        return None

    def checked(
        self, plan: Plan | None, engine: str, moves: list[Words] | None
    ) -> Candidate | None:
        """Compilations and searches cut corners, so only the validator makes a draft a plan."""
        if plan is None:
            return None
        plan = without_hidden(plan, self.way_back.hidden)
        plan.engine = engine
        try:
            return Candidate(self, moves, engine, 0, plan.length).checked_as(plan)
        except (InvalidPlan, TooHardToCheck):
            return None


class Movable(Subject):
    kind = "moves"

    def __init__(self, timed: Timed, moves: Moves) -> None:
        super().__init__(timed.record)
        self.timed, self.moves = timed, moves

    def work(self) -> int:
        return self.timed.work() + self.moves.work()

    def operators_of(self, plan: Candidate) -> list[int]:
        assert plan.plan is not None
        is_ours = isinstance(plan.form, Timed | Movable) and plan.steps is not None
        return self.moves.operators(plan.steps if is_ours else as_moves(self.lifted, plan.plan))

    def found(self, path: list[tuple[int, float, float]], engine: str) -> Candidate | None:
        """From the operators of a course, each with its start and its end."""
        words = [self.moves.words(operator) for operator, _, _ in path]
        spans = [(start, end) for _, start, end in path]
        return self.timed.scheduled(self.moves.form, words, engine, spans)


def grounded(grounding: Generator[Growth, None, T], most: int) -> Work[T | None]:
    """None if it makes more instances than that. Raises Unsolvable."""
    instances = 0
    while instances < most:
        try:
            growth = next(grounding)
        except StopIteration as stop:
            return stop.value
        instances += growth.instances
        yield Progress(work=growth.work)
    return None
