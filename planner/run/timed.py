"""Brings a timed task to its attempts, with the means to run every engine on a compilation of it."""

from functools import partial

from planner.engines.temporal.subject import Outcome, Timed
from planner.options import Options
from planner.run.attempt import Steps
from planner.run.input import Input
from planner.run.phases import started_on, turns_of
from planner.run.progress import Progress
from planner.run.record import Phase
from planner.run.roster import is_for_time
from planner.run.scheduler import Scheduler
from translate.model.task import LiftedTask


def timing(source: Input) -> Steps:
    yield None
    if not source.record.is_timed:
        return None
    options = source.options
    attempt = None if options.attempt and is_for_time(options.attempt) else options.attempt
    # A plan of a compilation is only a beginning, so nothing is asked of its cost.
    options = options._replace(optimal=False, anytime=False, cost_bound=None)
    return Timed(source.record, partial(_run, options._replace(attempt=attempt, jobs=1)))


def _run(options: Options, task: LiftedTask) -> Outcome:
    """Gives the first plan at once, and after that the best of each phase."""
    subject, scheduler = started_on(task, options), Scheduler()
    record, given, phase = subject.record, None, Phase.FIRST
    work, before = 0, record.totals
    for _ in turns_of(subject, scheduler):
        if record.best is not given and (given is None or record.phase > phase):
            given = record.best
            yield given
        now, phase = record.totals, record.phase
        counts = [new - old for new, old in zip(now[2:6], before[2:6], strict=True)]
        yield Progress(now.goals > before.goals, now.goals, *counts, work=scheduler.work - work)
        work, before = scheduler.work, now
    if record.best is not given:
        yield record.best
    return record
