"""The stages from a lifted task to a SAS+ task."""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager

from translate.encoding.encode import encode
from translate.encoding.invariants import find_invariants, instantiate_groups
from translate.encoding.mutex_groups import MutexGroups
from translate.encoding.prune import prune
from translate.grounding.ground import Unsolvable, ground
from translate.grounding.narrowing import ATOM_WORK, Growth, instances
from translate.grounding.normalise import normalise
from translate.lifted import Effect, Junction, LiftedTask, Literal
from translate.sas.task import SASTask, trivial_task
from translate.support.errors import UnsupportedError, loading
from translate.support.trampoline import finish

Log = Callable[[str], None]
Translation = Generator[Growth, None, SASTask]


def silent(line: str) -> None:
    """The log of a caller who wants none."""


def clocks() -> tuple[float, float]:
    return time.process_time(), time.perf_counter()


@contextmanager
def timed(prefix: str, log: Log, since: tuple[float, float] | None = None) -> Iterator[None]:
    """Logs a stage's time in the form that Downward Lab reads."""
    cpu, wall = since or clocks()
    yield
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    log(f"{prefix} [{cpu:.3f}s CPU, {wall:.3f}s wall-clock]")


def to_sas(task: LiftedTask, keep_irrelevant: bool = False) -> SASTask:
    return finish(translation(task, silent, keep_irrelevant))


def translation(
    task: LiftedTask,
    log: Log = silent,
    keep_irrelevant: bool = False,
    splitting: bool = False,
    every_step: bool = False,
) -> Translation:
    """With `splitting`, a step may become several operators; see the result's `pieces`. With
    `every_step`, none is left out for being useless, or for doing the same as another."""
    if task.numbers:
        return (yield from _without_numbers(task))
    try:
        encoded = yield from _encode(
            _marked(task) if every_step else task, log, splitting, every_step
        )
        with timed("Pruning:", log):
            pruned = prune(encoded, keep_irrelevant or every_step)
        pruned.pieces = encoded.pieces
        return pruned
    except Unsolvable as proof:
        return trivial_task(task.metric, unsolvable=str(proof))


def _marked(task: LiftedTask) -> LiftedTask:
    """Each step gets one more effect, as a step without any is no operator."""
    mark = Effect({}, Junction(True, []), [Literal("(begun)", ())])
    return task._replace(actions=[x._replace(effects=[*x.effects, mark]) for x in task.actions])


def _without_numbers(task: LiftedTask) -> Translation:
    with loading():
        from translate.compilations.finite import NotFinite, as_sas
        from translate.grounding.numeric import ground_numeric

    try:
        return (yield from as_sas((yield from ground_numeric(task)), task.metric))
    except NotFinite as error:
        cause = f"the numeric fluents cannot be compiled away into a SAS+ task: {error}"
        raise UnsupportedError(cause, task.problem_file) from None


def _encode(task: LiftedTask, log: Log, splitting: bool, every_step: bool) -> Translation:
    yield Growth(ATOM_WORK * len(task.init))
    with timed("Normalizing task:", log):
        normal = normalise(task)
    with timed("Instantiating:", log):
        task, normal, program, pieces = yield from instances(
            task, normal, splitting, not every_step
        )
        flat = ground(task, normal, program)
        del program
    yield Growth(0)  # Another job may have found a plan by now.
    with timed("Finding invariants:", log):
        schemas = [schema for schema in normal.schemas if schema.action.name in flat.used_actions]
        invariants = find_invariants(schemas, task.init)
    with timed("Computing fact groups:", log):
        groups = instantiate_groups(invariants, flat.fluents, flat.atom)
        mutexes = MutexGroups(groups, flat.atoms, flat.initial_atoms, flat.operators)
        flat = flat._replace(
            operators=mutexes.simplified(flat.operators), axioms=mutexes.simplified(flat.axioms)
        )
    yield Growth(0)
    with timed("Translating task:", log):
        encoded = encode(flat, mutexes, task.metric)
    encoded.pieces = pieces
    return encoded
