"""The task as it was read, and the attempts that bring the forms that the engines work on.

Each imports its engine only once it has something for it, as that takes a part of a small run.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager

from planner.options import Options
from planner.run.attempt import Event, Steps, Subject
from planner.run.findings import Failure
from planner.run.progress import Progress
from planner.run.record import Phase, Record
from translate import compilations
from translate.grounding.ground import Unreachable, Unsolvable
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled
from translate.pipeline import Translation
from translate.support.errors import UnsupportedError, loading

MAX_INSTANCES = 20_000_000  # Beyond this, grounding would need over 8 GB.
SECOND_OPINION = 1_000_000_000  # ticks for grounding, once there is a plan that may be overlong
BRIEF_SCORING = 1_500_000_000  # ticks, which ground some 100,000 operators
ATOM_WORK, ACTION_WORK = 150, 100_000  # ticks, to set the lifted task up
# Until it is done, grounding is worth no more than the lifted attempts. But those do less well with
# conditional effects, and the instances of those are far cheaper than they are reported to be.
GROUNDING_PRIORITY, WITH_CONDITIONAL_EFFECTS = 1 / 4, 4
BRIEF = Phase.LOOK, Phase.POLISH


class Input(Subject):
    """If the record's task is not ground yet, each turn of `translation` runs `guarded`."""

    kind = "input"

    def __init__(
        self,
        record: Record,
        translation: Translation | None = None,
        guarded: Callable[[], AbstractContextManager] | None = None,
    ) -> None:
        super().__init__(record)
        self.translation, self.guarded = translation, guarded or record.timing_translation

    @property
    def is_numeric(self) -> bool:
        """So is every timed task."""
        return self.record.lifted is not None and self.lifted.is_numeric


def why_ground(record: Record) -> str | None:
    """Why the SAS+ task is made before anything else runs, if it is.

    Raises UnsupportedError if the task needs grounding, and that is ruled out.
    """
    task, options, cause = record.lifted, record.options, None
    assert task
    if task.is_timed:  # The runs on its compilations see to their own grounding.
        _check_timed(options, task.problem_file)
        return None
    if task.is_numeric and options.width is not None:
        cause = "a width is measured in SAS+ variables"
    elif task.is_numeric and options.grounding == "never" and not _has_only_resources(task):
        cause = "it has numeric fluents that are more than resources"
    elif task.has_namesakes():
        cause = "two actions have one name"
    if options.plans:
        if task.is_numeric or not record.way_back.has_exact_costs:
            feature = "numeric fluents" if task.is_numeric else "such preferences"
            refusal = f"several plans cannot be listed for a task with {feature}"
            raise UnsupportedError(refusal, task.problem_file)
        cause = "the cheapest plans are listed on the SAS+ task"
    elif options.optimal:
        cause = "a plan is proved optimal on the SAS+ task"
    elif options.engine == "exact":
        cause = "the exact engine works on the SAS+ task"
    elif options.engine == "mph" and options.width is not None:
        cause = "a width is measured in SAS+ variables"
    if options.grounding == "never" and cause:
        raise UnsupportedError(f"the task needs grounding: {cause}", task.problem_file)
    if task.is_numeric:  # Its own attempts ground it, and need no SAS+ task.
        return cause if options.engine == "exact" or options.width is not None else None
    return "grounding was asked for" if options.grounding == "always" else cause


def _check_timed(options: Options, file: str) -> None:
    if options.plans:
        raise UnsupportedError("several plans cannot be listed for a task with time", file)
    if options.cost_type != "normal":
        raise UnsupportedError("cost_type is not supported for a task with time", file)
    if options.grounding == "never" and options.optimal:
        raise UnsupportedError("the task needs grounding, to prove a plan optimal", file)


def has_time(source: Input) -> bool:
    return source.record.is_timed


def needs_grounding(source: Input) -> bool:
    if source.record.task:
        return True
    return not source.is_numeric and source.options.grounding != "never"


def needs_lifting(source: Input) -> bool:
    if source.record.task is not None or has_time(source):
        return False
    options = source.options
    return not source.is_numeric or not (options.optimal or options.grounding == "always")


def needs_numeric_grounding(source: Input) -> bool:
    is_allowed = source.options.grounding != "never" and not has_time(source)
    return source.record.task is None and source.is_numeric and is_allowed


def _has_only_resources(task: LiftedTask) -> bool:
    with loading():
        from planner.engines.lifted.resources import has_only_resources

    return has_only_resources(task)


def needs_scoring(source: Input) -> bool:
    record = source.record
    is_allowed = record.validator is not None and record.options.grounding != "never"
    return is_allowed and compilations.needs_scoring(source.validator.task)


def may_be_puzzle(source: Input) -> bool:
    options = source.options
    allowed = options.grounding != "never" and options.macros and options.width is None
    return allowed and source.record.lifted is not None and not has_time(source)


def ground(source: Input) -> Steps:
    if source.record.task is None:
        yield from _translate(source)
    assert source.record.task
    if source.record.task.unsolvable:
        return Failure(source.record.task.unsolvable)
    with loading():
        from planner.engines.ground import Ground

    return Ground(source.record)


def _translate(source: Input) -> Iterator[Progress]:
    """Gives the record its SAS+ task."""
    record, instances, overtime = source.record, 0, 0
    translation, source.translation = source.translation, None  # It goes when this attempt does.
    assert translation
    plain = all(effect.is_plain for action in source.lifted.actions for effect in action.effects)
    while True:
        second_opinion = record.best and record.best.maybe_overlong and overtime < SECOND_OPINION
        if record.phase in BRIEF and not second_opinion:
            yield Progress(priority=0)
            continue
        with source.guarded():
            try:
                growth = next(translation)
            except StopIteration as stop:
                record.task = stop.value
                return
        instances += growth.instances
        if record.best:
            overtime += growth.work
        if instances > MAX_INSTANCES and not record.translating:
            raise MemoryError
        priority = GROUNDING_PRIORITY if plain else WITH_CONDITIONAL_EFFECTS
        yield Progress(priority=priority, work=growth.work)


def lift(source: Input) -> Steps:
    task = source.lifted
    yield Progress(work=ATOM_WORK * len(task.init) + ACTION_WORK * len(task.actions))
    yield from _sitting_out_brief_phases(source.record)
    if task.is_numeric and (task.has_namesakes() or not _has_only_resources(task)):
        return None
    with loading():
        from planner.engines.lifted.subject import Lifted

    lifted = Lifted(source.record)
    goal = lifted.task.false_goal
    return Failure(str(Unreachable(goal))) if goal else lifted


def ground_numbers(source: Input) -> Steps:
    if not source.is_numeric:
        return None
    assert source.record.compiled
    grounding, spent = _as_numeric(source, source.record.compiled), 0
    # If the lifted attempts have a plan first, it is worth going on only where steps may gain.
    patience = 0 if source.lifted.asks_only_for_its_goal() else BRIEF_SCORING
    while True:
        if spent >= patience:
            yield from _sitting_out_brief_phases(source.record)
        try:
            progress = next(grounding)
        except StopIteration as stop:
            return stop.value
        spent += progress.work
        yield progress._replace(priority=GROUNDING_PRIORITY)


def score(source: Input) -> Steps:
    """Unless more is asked for, it gives up on a task that takes too long to ground."""
    grounding, spent = _as_numeric(source, compilations.scored(source.validator.task)), 0
    while spent < BRIEF_SCORING or source.options.asks_for_more():
        try:
            progress = next(grounding)
        except StopIteration as stop:
            return stop.value
        spent += progress.work
        yield progress
    return None


def _as_numeric(source: Input, compiled: Compiled) -> Generator[Progress, None, Event]:
    with loading():
        from planner.engines.numeric.subject import Numeric
        from translate.grounding.numeric import ground_numeric

    grounding = ground_numeric(compiled)
    while True:
        with source.guarded():
            try:
                growth = next(grounding)
            except StopIteration as stop:
                return Numeric(source.record, stop.value)
            except Unsolvable as proof:
                return Failure(str(proof))
        yield Progress(work=growth.work)


def analyse(source: Input) -> Steps:
    yield from _sitting_out_brief_phases(source.record)
    with loading():
        from planner.engines.tables.analysis.readings import readings

    found = list(readings(source.lifted)) if source.record.lifted else []
    if not found:
        return None
    with loading():
        from planner.engines.tables.analysis.search import find_puzzle
        from planner.engines.tables.subject import Tables

    puzzle = yield from find_puzzle(source.lifted, found)
    return Tables(source.record, puzzle) if puzzle else None


def _sitting_out_brief_phases(record: Record) -> Iterator[Progress]:
    while record.phase in BRIEF:
        yield Progress(priority=0)
