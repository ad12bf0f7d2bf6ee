"""The lifted side: the race for a first plan, and then a bounded look for cheaper ones."""

from collections.abc import Callable, Generator, Iterator

from planner.lifted.space import Space
from planner.lifted.task import StripsTask
from planner.options import Options
from planner.portfolio.attempt import Failure, Report
from planner.portfolio.lifted_attempts import LiftedAttempts
from planner.portfolio.lifted_found import LiftedFound
from planner.portfolio.scheduler import Scheduler
from planner.progress import Progress
from planner.shortening.postponement import Postponement
from translate.lifted import LiftedTask, show
from translate.support.checkpoint import checkpoint

# Shortening and the other attempts may each take a third of the work for the first plan; or, if
# that is more, so many ticks for each of its steps.
STEP_WORK, FLOOR, CAP = 300_000, 10_000_000, 300_000_000


class LiftedSide:
    def __init__(
        self, task: LiftedTask, options: Options, observe: Callable[[Progress], None]
    ) -> None:
        self._task = StripsTask(task)
        self._attempts = LiftedAttempts(self._task, options)
        self.scheduler: Scheduler[LiftedFound] = Scheduler(observe)
        self.scheduler.enter(self._attempts.for_a_first_plan())

    def turns(self) -> Generator[Report, None, LiftedFound | Failure]:
        """Raises MemoryError if it ends with no answer, and an attempt has run out of memory."""
        if self._task.false_goal:
            return Failure(f"the goal {show(self._task.false_goal, {})} is unreachable", True)
        outcome = yield from self.scheduler.turns()
        if isinstance(outcome, Failure) and not outcome.proof and self._attempts.ran_out_of_memory:
            raise MemoryError
        return outcome

    def cheaper(self, best: LiftedFound) -> Iterator[LiftedFound]:
        scheduler = self.scheduler
        budget = min(max(STEP_WORK * best.plan.length, FLOOR, scheduler.work // 3), CAP)
        end = scheduler.work + budget
        found: LiftedFound | Failure = best
        while isinstance(found, LiftedFound) and best.steps:
            for version in (found, self._shortened(found, budget)):
                if _price(version) < _price(best):
                    yield (best := version)
            found = scheduler.race(end - scheduler.work)

    def ever_cheaper(self, best: LiftedFound) -> Iterator[LiftedFound]:
        """With all that the attempts have left to give."""
        found: LiftedFound | Failure = best
        while isinstance(found, LiftedFound):
            if _price(shorter := self._shortened(found, 10 * CAP)) < _price(best):
                yield (best := shorter)
            found = self.scheduler.race()

    def _shortened(self, found: LiftedFound, budget: int) -> LiftedFound:
        if not found.steps:
            return found
        space = Space(self._task)
        kernel, end = Postponement(space, self._task), space.join.work + budget
        steps = list(map(space.number, found.steps))
        while len(shorter := kernel.shorten(steps, end - space.join.work)) < len(steps):
            checkpoint()
            steps = shorter
        if len(steps) == len(found.steps):
            return found
        result = self._attempts.found([tuple(space.steps.rows[x]) for x in steps], found.engine)
        assert result, "shortening has given steps that are no plan"
        return result


def _price(found: LiftedFound) -> tuple:
    return found.plan.cost, found.plan.length
