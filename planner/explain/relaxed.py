"""What a task can reach when deletes are ignored, as far as bounded work can tell."""

from translate.grounding.normalise import normalise
from translate.grounding.numbers_as_atoms import NumbersAsAtoms
from translate.grounding.program import Program
from translate.model.task import LiftedTask

MAX_INSTANCES, MAX_TURNS = 2_000_000, 100_000_000


class TooLarge(Exception):
    pass


def as_classical(task: LiftedTask) -> LiftedTask:
    """Its comparisons are left open."""
    return NumbersAsAtoms(task).task if task.is_numeric else task


def saturated(task: LiftedTask) -> Program:
    """Comparisons count as true. Raises TooLarge."""
    classical = as_classical(task)
    program, turns, instances = Program(classical, normalise(classical)), 0, 0
    for more_turns, more_instances in program.model.saturate():
        turns, instances = turns + more_turns, instances + more_instances
        if turns > MAX_TURNS or instances > MAX_INSTANCES:
            raise TooLarge
    return program
