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
from planner.portfolio.bounds import Bounds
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
from translate.support.errors import loading

if TYPE_CHECKING:
    from planner.portfolio.lifted_side import LiftedSide

# In ticks.
HEAD_START = 80_000_000
SECOND_OPINION = 1_000_000_000  # for grounding, where a derived plan may be far too long
ATOM_WORK, ACTION_WORK = 150, 100_000  # for setting the lifted side up
MAX_INSTANCES = 20_000_000  # Beyond this, grounding would need over 8 GB.
MAX_ADOPTING = 100_000  # operators and steps, up to which the ground side shortens a lifted plan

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
        bounds: Bounds,
        observe: Callable[[Progress], None],
    ) -> None:
        self._task, self._options, self._observe = task, options, observe
        self._translation, self._bounds = translation, bounds
        self.ground: GroundSide | None = None
        self.lifted: LiftedSide | None = None
        self.lifted_left = True
        self._instances = 0
        self._stopped: BaseException | None = None
        self.in_grounding = translation is not None
        self._failure = Failure("no work was left")

    def outcomes(self) -> Iterator[Outcome | None]:
        """As those of `GroundSide`.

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
            yield from self.ground.improved(first)

    def _after_lifted(self, best: LiftedFound) -> Iterator[Found | LiftedFound | None]:
        assert self.lifted
        if self._options.attempt:
            return
        doubtful = best.doubtful
        for cheaper in self.lifted.cheaper(best):
            yield (best := cheaper)
        more = not self._bounds.settled
        if more:
            yield None
        if more or doubtful:  # The ground side has the better means, and can prove things.
            self._ground_within(inf if more else SECOND_OPINION)
        if self.ground and (found := self._handed_over(self.ground, best, doubtful, more)):
            yield found
            yield from self.ground.improved(found)
        elif more:
            for cheaper in self.lifted.ever_cheaper(best):
                yield from (cheaper, None)
                if self._bounds.settled:
                    break

    def _handed_over(
        self, ground: GroundSide, best: LiftedFound, doubtful: bool, more: bool
    ) -> Found | None:
        task = ground.instance.task
        if doubtful or (more and best.steps is None):
            other = ground.scheduler.race(only=BY_RANKS)
            if isinstance(other, Found):
                if cost(other.plan)[0] <= (best.plan.cost or 0) * task.cost_scale:
                    return other
        if best.plan.length <= MAX_ADOPTING and (more or len(task.operators) <= MAX_ADOPTING):
            return ground.adopted(best.plan, best.engine) if best.steps or more else None
        return None

    def _ground_within(self, budget: float) -> None:
        for report in self._grounding():
            budget -= report.work
            if budget < 0:
                break

    def _grounding(self) -> Generator[Report, None, SASTask | None]:
        """It may be left at a pause, and called again."""
        while self._translation:
            try:
                growth = next(self._translation)
            except StopIteration as stop:
                self._translation, self.in_grounding = None, False
                if not stop.value.unsolvable:
                    self.ground = GroundSide(stop.value, self._options, self._bounds, self._observe)
                return stop.value
            except (MemoryError, GroundingStopped) as error:
                self._note(error.args[0] if isinstance(error, GroundingStopped) else error, True)
                break
            self._instances += growth.instances
            if self._instances > MAX_INSTANCES and self.lifted_left:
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
        task = self._task
        yield Report(ATOM_WORK * len(task.init) + ACTION_WORK * len(task.actions))
        try:
            with loading():
                from planner.portfolio.lifted_side import LiftedSide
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
