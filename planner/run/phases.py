"""One run, from a task that has been read to a record of how it went.

The API and the command line both drive it. A limit may strike anywhere; see `Record`.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from planner.options import Options
from planner.plans.naming import restored
from planner.plans.plan import Plan
from planner.result import Status
from planner.run.attempt import Subject
from planner.run.cores import cores
from planner.run.findings import Candidate, Failure, Listed, Proof
from planner.run.input import Input, why_ground
from planner.run.progress import Progress
from planner.run.record import Phase, Record
from planner.run.roster import attempts_after, attempts_on
from planner.run.scheduler import Account, Scheduler, Team, Turn
from translate.model.formulas import operands
from translate.model.outline import outline
from translate.model.task import LiftedTask
from translate.pipeline import translation
from translate.support.errors import UnsupportedError, loading
from translate.support.trampoline import finish

# Ticks for each step of a plan, up to so many, between two that are handed out and so checked.
CHECK_WORK, CHECKED_STEPS = 100_000, 10_000
RULE_WORK = 20_000  # more for each step, and each rule that watches it
TRIAL_WORK = 150_000_000  # ticks for a task that a hint has edited


def run(subject: Input) -> Iterator[None]:
    """Pauses whenever the record has a new answer that is worth handing out."""
    for has_news in turns_of(subject, Scheduler()):
        if has_news:
            yield
    if subject.record.proved.reason:
        _explain(subject)


def turns_of(subject: Input, scheduler: Scheduler) -> Iterator[bool]:
    """Pauses after each turn, and with True where there is an answer to hand out."""
    record = subject.record
    record.doing = "planning"
    record.goals = len(record.task.goal if record.task else operands(subject.lifted.goal))
    if not subject.is_numeric or subject.lifted.has_unit_costs():  # No step lowers the cost.
        least = subject.lower_bound(0).cost
        if not isinstance(least, float):
            record.prove(Proof(least, record.options.value(least, 0)))
    _add_team(scheduler, subject, None)
    handed_out, due, reported = None, 0, 0
    with cores(scheduler, record) as turns:
        for phase in Phase:
            if phase > Phase.FIRST:
                if not record.best or record.options.attempt or record.options.plans:
                    break
                record.phase, record.doing = phase, "improving"
                scheduler.begin(phase)
            while True:
                if len(record.listed) > reported:
                    reported = len(record.listed)
                    yield True
                    record.doing = "listing"
                news = record.has_answer and record.best is not handed_out
                if phase == Phase.IMPROVE and news and scheduler.work >= due:
                    yield True
                    handed_out = record.best
                    assert handed_out
                    due = scheduler.work + _check_work(record, handed_out)
                    record.doing = "improving"
                if _is_over(record) or not (taken := turns()):
                    break
                note(scheduler, record, *taken)
                yield False


def _check_work(record: Record, plan: Candidate) -> int:
    rules = len(record.validator.task.all_rules()) if record.validator else 0
    return (CHECK_WORK + RULE_WORK * rules) * min(plan.length, CHECKED_STEPS)


def started_on(task: LiftedTask, options: Options) -> Input:
    """The subject of a run of its own, on a task that was made from the one that was read."""
    record = Record(options)
    record.take(task)
    assert record.compiled
    grounding = translation(record.compiled, splitting=options.allows_splitting())
    if why_ground(record):
        record.task = finish(grounding)
    return Input(record, grounding)


def _explain(subject: Input) -> None:
    """A limit that strikes here leaves the verdict as it is."""
    with loading():
        from planner.explain.constraints import blamed_constraints
        from planner.explain.deadlines import blamed_deadlines
        from planner.explain.explain import explanations

    record = subject.record
    record.doing = "explaining"
    lifted, task, has_plan = record.lifted, None if subject.is_numeric else record.task, _has_plan
    if record.validator and (read := record.validator.task).all_rules():
        if hint := blamed_constraints(read, _has_plan):
            record.explanation = [hint]
            return
        lifted, task = read._replace(preferences=()), None
    if lifted and lifted.is_timed:
        if hint := blamed_deadlines(lifted, _has_plan):
            record.explanation = [*record.explanation, hint]
            return
        lifted, has_plan = outline(lifted), partial(_has_timed_plan, lifted)
    with suppress(UnsupportedError):  # A hint's edits may make a step with too high a cost.
        for lines in explanations(lifted, task, record.explanation, has_plan):
            record.explanation = lines


def _has_plan(task: LiftedTask) -> bool:
    """Whether the attempts find one soon. This is how a hint is checked."""
    return _first_candidate(task, Options(), TRIAL_WORK) is not None


def first_plan(task: LiftedTask, options: Options, work: int) -> Plan | None:
    """If the attempts find one within so many ticks. It is not shortened, nor checked."""
    found = _first_candidate(task, options, work)
    return found and restored(found.form.named(found.steps, found.engine), found.form.way_back)


def _first_candidate(task: LiftedTask, options: Options, work: int) -> Candidate | None:
    subject, scheduler = started_on(task, options), Scheduler()
    for _ in turns_of(subject, scheduler):
        if subject.record.best or scheduler.work >= work:
            break
    return subject.record.best


def _has_timed_plan(task: LiftedTask, edited: LiftedTask) -> bool:
    """The edits were made to its outline. Only those to the problem can be carried over."""
    if edited.actions != outline(task).actions:
        return False
    return _has_plan(task._replace(init=edited.init, goal=edited.goal))


def _is_over(record: Record) -> bool:
    """Of the present phase. A brief one also ends when its attempts' patience does."""
    if record.options.plans:
        return record.hopeless or record.list_is_whole
    if record.hopeless or record.unbeatable or record.proved.best:
        return True
    if record.proved.endless and record.has_answer:
        return True
    if record.phase == Phase.FIRST:
        return record.best is not None
    return record.phase == Phase.IMPROVE and record.has_answer and not record.options.anytime


def note(scheduler: Scheduler, record: Record, account: Account, turn: Turn) -> None:
    """Enters what a turn has found in the record, and starts or ends attempts accordingly."""
    event, row, team = turn.event, account.attempt.row, account.team
    if isinstance(event, Progress):
        record.count(event)
        return
    if isinstance(event, Subject):
        _add_team(scheduler, event, account)
    elif turn.last:
        spoilt = isinstance(event, Failure) and event.status == Status.OUT_OF_MEMORY
        spoilt = spoilt and team.subject.shared and not turn.apart
        scheduler.remove(team.account if spoilt and team.account else account)
    if isinstance(event, Failure):
        record.fail(event._replace(translating=row.brings == "ground" and not team.account))
    elif isinstance(event, Proof):
        if event.best and not record.best:
            record.attempt = row.name
        record.prove(event)
    elif isinstance(event, Listed):
        record.attempt = record.attempt or row.name
        record.add_to_list(event.plan)
    elif isinstance(event, Candidate):
        if not record.best:
            record.attempt = row.name
        if not row.follows:
            scheduler.enter(team, attempts_after(team.subject, event, "each"), account)
        if record.offer(event):
            for some in scheduler.teams:
                _follow_the_best(scheduler, some, account)
    if turn.last:
        left = [other.attempt.row.brings for other in scheduler.accounts()]
        record.translating = record.task is None and left == ["ground"]


def _add_team(scheduler: Scheduler, subject: Subject, bringer: Account | None) -> None:
    team, record = scheduler.add_team(subject, bringer), subject.record
    record.translating = False
    if record.best:
        scheduler.enter(team, attempts_after(subject, record.best, "each"))
        _follow_the_best(scheduler, team, None)
    scheduler.enter(team, attempts_on(subject))


def _follow_the_best(scheduler: Scheduler, team: Team, finder: Account | None) -> None:
    """Those that worked on the last best plan start again, but for the one that has bettered it."""
    best = team.subject.record.best
    assert best
    for account in list(team.members):
        if account.attempt.row.follows == "best" and account is not finder:
            scheduler.remove(account)
    running = [account.attempt.row for account in team.members]
    fresh = attempts_after(team.subject, best, "best")
    scheduler.enter(team, [attempt for attempt in fresh if attempt.row not in running])
