"""Brings a timed task to its attempts, with the means to run every engine on its compilations."""

from collections.abc import Callable, Generator, Iterator

from planner.engines.temporal.subject import Timed
from planner.options import Options
from planner.run.attempt import Steps
from planner.run.findings import Candidate
from planner.run.input import Input
from planner.run.phases import started_on, turns_of
from planner.run.progress import Progress, Work
from planner.run.record import Phase, Record
from planner.run.roster import is_for_time
from planner.run.scheduler import Scheduler
from translate.model.task import LiftedTask


def timing(source: Input) -> Steps:
    yield None
    return Timed(source.record, _Engines(source.options)) if source.record.is_timed else None


class _Engines:
    """A plan of a compilation is only a beginning, so nothing is asked of its cost."""

    def __init__(self, options: Options) -> None:
        attempt = None if options.attempt and is_for_time(options.attempt) else options.attempt
        options = options._replace(optimal=False, anytime=False, cost_bound=None, maximises=False)
        self._options = options._replace(attempt=attempt, jobs=1)

    def plan(
        self, task: LiftedTask, adopt: Callable[[Candidate], Candidate | None]
    ) -> Generator[Progress | Candidate | None, None, Record]:
        subject = started_on(task, self._options)
        record, given, phase = subject.record, None, Phase.FIRST
        for progress in _turns(subject):
            is_due = given is None or record.phase > phase
            if record.best and record.best is not given and is_due:
                given = record.best
                yield adopt(given)
            phase = record.phase
            yield progress
        if record.best and record.best is not given:
            yield adopt(record.best)
        return record

    def refute(self, task: LiftedTask) -> Work[str]:
        subject = started_on(task, self._options)
        for progress in _turns(subject):
            if subject.record.best:
                break
            yield progress
        return subject.record.proved.reason


def _turns(subject: Input) -> Iterator[Progress]:
    """What each turn of a run has added to its totals."""
    scheduler, work, before = Scheduler(), 0, subject.record.totals
    for _ in turns_of(subject, scheduler):
        now = subject.record.totals
        yield Progress(
            nearer=now.goals > before.goals,
            goals=now.goals,
            macros=now.macros - before.macros,
            evaluated=now.evaluated - before.evaluated,
            generated=now.generated - before.generated,
            dead_ends=now.dead_ends - before.dead_ends,
            work=scheduler.work - work,
        )
        work, before = scheduler.work, now
