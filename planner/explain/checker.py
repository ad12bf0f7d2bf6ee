"""All that can be said about a model without planning: what the reader finds, what is never used,
and what is out of reach."""

from planner.explain.reach import note_out_of_reach
from planner.plans.validation.numeric_world import NumericWorld
from planner.plans.validation.pddl_world import PDDLWorld
from translate.model.formulas import operands
from translate.reading.inputs import PDDL, source_of
from translate.reading.task import Reading
from translate.support.diagnostics import Diagnostics
from translate.support.errors import FileError, InputError


def diagnose(domain: PDDL, problem: "PDDL | None") -> Diagnostics:
    """Raises FileError."""
    try:
        domain_source = source_of(domain, "domain")
        problem_source = None if problem is None else source_of(problem, "problem")
    except FileError:
        raise
    except InputError as error:
        return error.diagnostics
    reading = Reading(domain_source, problem_source)
    reading.note_harmless()
    if reading.has_problem and not reading.log.has_errors:
        note_out_of_reach(reading)
        _note_idle_goal(reading)
    return reading.log.diagnostics()


def _note_idle_goal(reading: Reading) -> None:
    """An empty goal is taken to be meant."""
    task = reading.task
    world = NumericWorld(task) if task.is_numeric else PDDLWorld(task)
    if task.asks_only_for_its_goal() and operands(task.goal) and world.is_at_goal():
        cause = "the goal holds at the start, so the plan is empty"
        reading.log.add(reading.problem.sections[":goal"][0].warning("goal-holds", cause))
