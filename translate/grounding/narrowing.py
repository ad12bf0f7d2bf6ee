"""Finds the instances of a task, and starts again with narrower actions when most of an action's
instances turn out to differ in their witnesses alone. Other tasks pay nothing for this."""

from collections.abc import Generator
from functools import partial
from typing import NamedTuple

from translate.compilations.splitting import split
from translate.compilations.witnesses import projected, witnesses
from translate.grounding.normalise import NormalTask, normalise
from translate.grounding.program import Program
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled

# An action's instances, and how many times their number without the witnesses. Splitting has to
# gain more, as it gives the search more states.
PROJECTING, SPLITTING = (20_000, 4), (200_000, 50)
# In ticks, of which a few hundred million make a second.
ATOM_WORK, TURN_WORK, INSTANCE_WORK = 600, 40, 2_500


class Growth(NamedTuple):
    """What translation says at a pause. Only the search for instances can pause, so the work
    includes what the later stages will take for them."""

    work: int
    instances: int = 0


class Instances(NamedTuple):
    compiled: Compiled
    normal: NormalTask
    program: Program


def instances(
    compiled: Compiled, normal: NormalTask, splitting: bool, projecting: bool = True
) -> Generator[Growth, None, Instances]:
    """The saturated program of the task, or of a narrower one that was compiled from it."""
    projected_already: set[int] = set()

    def narrowed(program: Program) -> Compiled:
        narrower, task = compiled, compiled.task
        for index in range(len(task.actions)):
            may_project = projecting and index not in projected_already
            if may_project and _is_wasteful(task, program, index, *PROJECTING):
                projected_already.add(index)
                narrower = narrower.then(partial(projected, index=index))
            elif splitting and _is_wasteful(task, program, index, *SPLITTING):
                narrower = narrower.then(partial(split, index=index))
        return narrower

    while True:
        program, total, due = Program(compiled.task, normal), 0, PROJECTING[0]
        for turns, recorded in program.model.saturate():
            yield Growth(TURN_WORK * turns + INSTANCE_WORK * recorded, recorded)
            total += recorded
            if total >= due:
                due = total + total // 2
                narrower = narrowed(program)
                if narrower.task is not compiled.task:
                    compiled, normal = narrower, normalise(narrower.task)
                    break
        else:
            return Instances(compiled, normal, program)


def _is_wasteful(task: LiftedTask, program: Program, index: int, least: int, factor: int) -> bool:
    action, clause = task.actions[index], program.schemas[index].plain.clause
    if clause.instances < least or not (names := witnesses(action)):
        return False
    kept = [place for place, name in enumerate(action.parameters) if name not in names]
    return clause.instances >= factor * clause.distinct(kept)
