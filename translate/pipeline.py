"""The stages from a lifted task to a SAS+ task."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from translate.encoding.encode import encode
from translate.encoding.invariants import find_invariants, instantiate_groups
from translate.encoding.mutex_groups import MutexGroups
from translate.encoding.prune import prune
from translate.grounding.ground import Unsolvable, ground
from translate.lifted import LiftedTask
from translate.normalise import normalise
from translate.sas.task import SASTask, trivial_task

Log = Callable[[str], None]


def silent(line: str) -> None:
    """The log of a caller who wants none."""


@contextmanager
def timed(prefix: str, log: Log) -> Iterator[None]:
    """Logs a stage's time in the form that Downward Lab reads."""
    cpu, wall = time.process_time(), time.perf_counter()
    yield
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    log(f"{prefix} [{cpu:.3f}s CPU, {wall:.3f}s wall-clock]")


def to_sas(task: LiftedTask, log: Log = silent, keep_irrelevant: bool = False) -> SASTask:
    try:
        encoded = _encode(task, log)
        with timed("Pruning:", log):
            return prune(encoded, keep_irrelevant)
    except Unsolvable as proof:
        return trivial_task(task.metric, unsolvable=str(proof))


def _encode(task: LiftedTask, log: Log) -> SASTask:
    with timed("Normalizing task:", log):
        normal = normalise(task)
    with timed("Instantiating:", log):
        flat = ground(task, normal)
    with timed("Finding invariants:", log):
        schemas = [schema for schema in normal.schemas if schema.action.name in flat.used_actions]
        invariants = find_invariants(schemas, task.init)
    with timed("Computing fact groups:", log):
        groups = instantiate_groups(invariants, flat.fluents, flat.atom)
        mutexes = MutexGroups(groups, flat.atoms, flat.initial_atoms, flat.operators)
        flat = flat._replace(
            operators=mutexes.simplified(flat.operators), axioms=mutexes.simplified(flat.axioms)
        )
    with timed("Translating task:", log):
        return encode(flat, mutexes, task.metric)
