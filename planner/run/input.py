"""The task as it was read, and the two attempts that bring the forms that engines work on."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from planner.run.attempt import Steps, Subject
from planner.run.findings import Failure
from planner.run.progress import Progress
from planner.run.record import Phase, Record
from translate.lifted import operands, show
from translate.pipeline import Translation
from translate.support.errors import UnsupportedError, loading

MAX_INSTANCES = 20_000_000  # Beyond this, grounding would need over 8 GB.
# In ticks.
SECOND_OPINION = 1_000_000_000  # for grounding, once there is a doubtful plan
ATOM_WORK, ACTION_WORK = 150, 100_000  # for setting the lifted task up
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
        return bool(self.record.lifted and self.lifted.numbers)


def why_ground(record: Record) -> str | None:
    """Why no lifted attempt runs. Raises UnsupportedError if grounding is ruled out as well."""
    assert record.lifted
    options, cause = record.options, None
    if record.lifted.numbers:
        cause = "it has numeric fluents"
    elif record.lifted.has_namesakes():
        cause = "two actions have one name"
    if options.plans:
        if record.lifted.numbers:
            refusal = "several plans cannot be listed for a task with numeric fluents"
            raise UnsupportedError(refusal, record.lifted.problem_file)
        cause = "the cheapest plans are listed on the SAS+ task"
    elif options.optimal:
        cause = "a plan is proved optimal on the SAS+ task"
    elif options.engine == "exact":
        cause = "the exact engine works on the SAS+ task"
    elif options.engine == "mph" and options.width is not None:
        cause = "a width is measured in SAS+ variables"
    if options.grounding == "never" and cause:
        raise UnsupportedError(f"the task needs grounding: {cause}", record.lifted.problem_file)
    if record.lifted.numbers:  # Its own attempts ground it, and need no SAS+ task.
        return cause if options.engine == "exact" or options.width is not None else None
    return "grounding was asked for" if options.grounding == "always" else cause


def ground(source: Input) -> Steps:
    record, instances, overtime = source.record, 0, 0
    translation, source.translation = source.translation, None  # It goes when this attempt does.
    # Until it is done, it is worth no more than the lifted attempts. But those do less well with
    # conditional effects, and the instances of those are far cheaper than they are reported to be.
    effects = [] if record.task else [x for action in source.lifted.actions for x in action.effects]
    worth = 4 if any(x.variables or operands(x.condition) for x in effects) else 1 / 4
    while record.task is None:
        doubtful = record.best and record.best.doubtful and overtime < SECOND_OPINION
        if record.phase in BRIEF and not doubtful:
            yield Progress(promise=0)
            continue
        with source.guarded():
            assert translation
            try:
                growth = next(translation)
            except StopIteration as stop:
                record.task = stop.value
                break
        instances += growth.instances
        overtime += growth.work if record.best else 0
        if instances > MAX_INSTANCES and not record.translating:
            raise MemoryError
        yield Progress(promise=worth, work=growth.work)
    if record.task.unsolvable:
        return Failure(record.task.unsolvable)
    with loading():
        from planner.engines.ground import Ground

    return Ground(record)


def lift(source: Input) -> Steps:
    task = source.lifted
    yield Progress(work=ATOM_WORK * len(task.init) + ACTION_WORK * len(task.actions))
    while source.record.phase in BRIEF:
        yield Progress(promise=0)
    with loading():
        from planner.engines.lifted.subject import Lifted

    lifted = Lifted(source.record)
    goal = lifted.task.false_goal
    return Failure(f"the goal {show(goal, {})} is unreachable") if goal else lifted
