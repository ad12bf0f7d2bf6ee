"""Lets the ground side, grounding included, and the lifted side race each other.

Each side is one attempt to the scheduler here, so a task that either solves costs at most a small
factor more. Grounding has a head start, as the ground kernels are far quicker for each state.
"""

import gc
from collections.abc import Callable, Generator, Iterator
from math import inf
from typing import TYPE_CHECKING, Any

from planner.options import Options
from planner.portfolio.attempt import Attempt, Failure, Report
from planner.portfolio.ground_attempts import BY_RANKS, Found
from planner.portfolio.ground_side import GroundSide
from planner.portfolio.lifted_found import LiftedFound
from planner.portfolio.scheduler import Scheduler
from planner.progress import Progress
from planner.shortening.stretch import cost
from translate.lifted import LiftedTask
from translate.pipeline import Translation
from translate.sas.task import SASTask
from translate.support.checkpoint import checkpoint

if TYPE_CHECKING:
    from planner.portfolio.lifted_side import LiftedSide

# In ticks.
HEAD_START = 80_000_000
SECOND_OPINION = 1_000_000_000  # for grounding, where a derived plan may be far too long
ATOM_WORK, ACTION_WORK = 150, 100_000  # for setting the lifted side up
MAX_INSTANCES = 20_000_000  # Beyond this, grounding would need over 8 GB.
MAX_ADOPTING = 100_000  # operators, up to which the ground side shortens a lifted plan

Outcome = Found | LiftedFound | Failure
Turns = Generator[Report, None, Outcome | None]


class GroundingStopped(Exception):
    """A limit of the translator's own has struck. The argument is the signal's exception."""


class Sides:
    """`in_grounding` says that grounding is unfinished, and that no limit ended a search since."""

    def __init__(
        self,
        task: LiftedTask,
        translation: Translation | None,
        options: Options,
        observe: Callable[[Progress], None],
    ) -> None:
        self._task, self._options, self._observe = task, options, observe
        self._translation = translation
        self.ground: GroundSide | None = None
        self.lifted: LiftedSide | None = None
        self.lifted_left = True
        self._stopped: BaseException | None = None
        self.in_grounding = translation is not None
        self._failure = Failure("no work was left")

    def outcomes(self) -> Iterator[Outcome]:
        """The reason why there is no plan; or the first plan, and then ever cheaper ones.

        Raises the limit that ended the last side, if one did.
        """
        scheduler: Scheduler[Any] = Scheduler(self._observe)
        ground = Attempt("ground", True, self._ground_turns(), head_start=HEAD_START)
        scheduler.enter([ground, Attempt("lifted", True, self._lifted_turns())])
        first: Outcome = scheduler.race()
        if isinstance(first, Failure) and not first.proof:
            if self._stopped:
                raise self._stopped
            first = self._failure
        yield first
        if isinstance(first, LiftedFound):
            yield from self._after_lifted(first)
        elif isinstance(first, Found) and self.ground:
            yield from self.ground.cheaper(first)

    def _after_lifted(self, best: LiftedFound) -> Iterator[Found | LiftedFound]:
        assert self.lifted
        doubtful = best.doubtful
        for cheaper in self.lifted.cheaper(best):
            yield (best := cheaper)
        if doubtful:
            self._ground_within(SECOND_OPINION)
        ground = self.ground
        if ground is None:
            return
        task, found = ground.instance.task, None
        if doubtful and isinstance(other := ground.scheduler.race(only=BY_RANKS), Found):
            if cost(other.plan)[0] < (best.plan.cost or 0) * task.cost_scale:
                found = other
        if not found and best.steps and len(task.operators) <= MAX_ADOPTING:
            found = ground.adopted(best.plan, best.engine)
        if found:
            yield found
            yield from ground.cheaper(found)

    def _ground_within(self, budget: int) -> None:
        for report in self._grounding():
            budget -= report.work
            if budget < 0:
                break

    def _grounding(self) -> Generator[Report, None, SASTask | None]:
        """It may be left at a pause, and called again."""
        instances = 0
        while self._translation:
            try:
                growth = next(self._translation)
            except StopIteration as stop:
                self._translation, self.in_grounding = None, False
                if not stop.value.unsolvable:
                    self.ground = GroundSide(stop.value, self._options, self._observe)
                return stop.value
            except (MemoryError, GroundingStopped) as error:
                self._note(error.args[0] if isinstance(error, GroundingStopped) else error, True)
                break
            instances += growth.instances
            if instances > MAX_INSTANCES and self.lifted_left:
                self._note(MemoryError(), True)
                break
            yield Report(growth.work)
        self._translation = None
        return None

    def _ground_turns(self) -> Turns:
        try:
            task = yield from self._grounding()
            if task and task.unsolvable:
                return Failure(task.unsolvable)
            if self.ground:
                return (yield from self._side(self.ground.scheduler.turns(), lambda: 1))
        except MemoryError as error:
            # All of it goes, as its attempts share what may now be half built.
            self.ground = None
            self._note(error, False)
        gc.collect()
        return None

    def _lifted_turns(self) -> Turns:
        from planner.portfolio.lifted_side import LiftedSide

        task = self._task
        yield Report(ATOM_WORK * len(task.init) + ACTION_WORK * len(task.actions))
        try:
            self.lifted = LiftedSide(task, self._options, self._observe)
            outcome = yield from self._side(self.lifted.turns(), self._lifted_share)
        except MemoryError as error:
            self.lifted = outcome = None
            self._note(error, False)
        self.lifted_left = False
        return outcome

    def _lifted_share(self) -> float:
        return 1 / 6 if self.ground else 1

    def _side(self, turns: Turns, share: Callable[[], float]) -> Turns:
        """A side that fails without a proof just withdraws."""
        while True:
            checkpoint()
            try:
                work, progress = next(turns)
            except StopIteration as stop:
                if not isinstance(stop.value, Failure) or stop.value.proof:
                    return stop.value
                self._failure = stop.value
                return None
            yield Report(
                work, progress._replace(promise=share() if progress.promise < inf else inf)
            )

    def _note(self, limit: BaseException, in_grounding: bool) -> None:
        # Without its traceback, which holds on to all that the side has built.
        self._stopped = limit.with_traceback(None)
        self.in_grounding = in_grounding or self._translation is not None
