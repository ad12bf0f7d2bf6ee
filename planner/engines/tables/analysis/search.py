"""Tries the readings of a task until one shows it to be a puzzle."""

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.analysis.readings import Reading
from planner.engines.tables.analysis.verification import verified
from planner.run.progress import Progress, Work
from translate.grounding.ground import GroundTask, Unsolvable, ground
from translate.grounding.narrowing import ATOM_WORK, TURN_WORK
from translate.grounding.normalise import normalise
from translate.grounding.program import Program
from translate.model.task import LiftedTask

MAX_READINGS = 3  # each may take as long as grounding the task
MAX_EFFECTS = 5_000_000  # beyond this, the tables of values would take gigabytes
# A board of 400 tiles has fewer. A larger task more likely suits the lifted attempts.
USUAL_EFFECTS, LONG_SHOT = 1_500_000, 1 / 100
INSTANCE_WORK = 300  # ticks


def find_puzzle(task: LiftedTask, readings: list[Reading]) -> Work[Puzzle | None]:
    """One that has all of the task's actions, or else the first with most of them."""
    partial = None
    for reading in readings[:MAX_READINGS]:
        actions = [family.action for family in reading.families]
        flat = yield from _grounded(task._replace(actions=actions))
        if flat is None:
            continue
        keyed = [name for name, key in reading.keys.items() if key and name in task.fluents()]
        for lumped in (True, False) if len(keyed) > 1 else (True,):
            puzzle = yield from verified(flat, reading, lumped)
            if puzzle and (puzzle.whole or not reading.whole):
                return puzzle
            partial = partial or puzzle
    return partial


def _grounded(task: LiftedTask) -> Work[GroundTask | None]:
    yield Progress(work=ATOM_WORK * len(task.init))
    normal = normalise(task)
    program, total = Program(task, normal), 0
    for turns, recorded in program.model.saturate():
        total += recorded
        if total > MAX_EFFECTS:
            return None
        priority = 1 if total < USUAL_EFFECTS else LONG_SHOT
        yield Progress(work=TURN_WORK * turns + INSTANCE_WORK * recorded, priority=priority)
    try:
        return ground(task, normal, program, yielding=False)
    except Unsolvable:  # The translator will say so, of the task as it was written.
        return None
