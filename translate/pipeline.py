"""The stages from a lifted task to a SAS+ task."""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager

from translate.compilations.every_step import with_every_step
from translate.encoding.encode import encode
from translate.encoding.invariants import find_invariants, instantiate_groups
from translate.encoding.mutex_groups import MutexGroups
from translate.encoding.prune import prune
from translate.grounding.ground import Unsolvable, ground
from translate.grounding.narrowing import ATOM_WORK, Growth, instances
from translate.grounding.normalise import normalise
from translate.model.way_back import Compiled, Preserves, WayBack
from translate.sas.task import SASTask, trivial_task
from translate.support.errors import UnsupportedError, loading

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


def translation(
    compiled: Compiled,
    log: Log = silent,
    keep_irrelevant: bool = False,
    splitting: bool = False,
    every_step: bool = False,
) -> Translation:
    """The SAS+ task, whose way back leads to the task that was read.

    With `splitting`, a step may become several operators. With `every_step`, none is left out for
    being useless, or for doing the same as another.
    """
    compiled.task.refuse_time("the SAS+ form")
    try:
        if compiled.task.is_numeric:
            return (yield from _without_numbers(compiled))
        if every_step:
            compiled = compiled.then(with_every_step)
        encoded = yield from _encode(compiled, log, splitting, projecting=not every_step)
        with timed("Pruning:", log):
            pruned = prune(encoded, keep_irrelevant or every_step)
    except Unsolvable as proof:
        return trivial_task(not compiled.task.has_unit_costs(), unsolvable=str(proof))
    pruning = WayBack(Preserves.ALL_PLANS if every_step else Preserves.CHEAPEST)
    pruned.way_back = encoded.way_back.then(pruning)
    return pruned


def _without_numbers(compiled: Compiled) -> Translation:
    with loading():
        from translate.compilations.finite import NotFinite, as_sas
        from translate.grounding.numeric import ground_numeric

    numeric = yield from ground_numeric(compiled)
    try:
        return (yield from as_sas(numeric))
    except NotFinite as error:
        cause = f"the numeric fluents cannot be compiled away into a SAS+ task: {error}"
        raise UnsupportedError(cause, compiled.task.problem_file) from None


def _encode(compiled: Compiled, log: Log, splitting: bool, projecting: bool) -> Translation:
    """Grounds a classical task, and chooses its variables. Raises Unsolvable."""
    yield Growth(ATOM_WORK * len(compiled.task.init))
    with timed("Normalizing task:", log):
        normal = normalise(compiled.task)
    with timed("Instantiating:", log):
        compiled, normal, program = yield from instances(compiled, normal, splitting, projecting)
        task = compiled.task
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
        encoded = encode(flat, mutexes, metric=not task.has_unit_costs())
    encoded.way_back = compiled.way_back.then(flat.way_back)
    return encoded
