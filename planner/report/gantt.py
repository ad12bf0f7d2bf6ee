"""The data of a timed plan's Gantt chart, which gantt.js draws."""

from collections import defaultdict
from typing import Any

from planner.plans.macro_plan import Step
from planner.plans.plan import Plan
from planner.plans.scheduling.critical import critical_path
from planner.plans.scheduling.interference import Way
from planner.plans.scheduling.schedule import Activity, Scheduler
from planner.plans.writer import stamp
from translate.model.expressions import Number, show_atom, show_expression
from translate.model.formulas import Literal
from translate.model.task import Appointment, LiftedTask

MAX_STEPS = 2_000  # the first of which are drawn


def gantt(plan: Plan, task: LiftedTask, epsilon: Number) -> dict[str, Any]:
    """A step is its text, its time, its duration, its agent, and whether it is critical."""
    steps, scheduler = plan[:MAX_STEPS], Scheduler(task, epsilon)
    critical, agents = critical_path(steps, scheduler, epsilon), _agents(steps, scheduler)
    bars = [
        [str(step), stamp(step.time or 0), stamp(step.duration or 0), agents[at], at in critical]
        for at, step in enumerate(steps)
    ]
    appointments = [[stamp(each.time), _text(each)] for each in task.appointments[:MAX_STEPS]]
    return {"steps": bars, "appointments": appointments, "makespan": stamp(plan.makespan or 0)}


def _agents(steps: list[Step], scheduler: Scheduler) -> list[str]:
    """PDDL does not say who acts. Agents are taken to be objects that stand first in an atom that
    changes, and of those the ones that take part in most steps. Other steps go by their action."""
    subjects: set[str] = set()
    for step in steps:
        for _, marks in scheduler.footprints(Activity(scheduler.sources[step.name], step.args)):
            subjects.update(atom[1] for atom, way in marks if way >= Way.ADD and atom[1:])
    parts = defaultdict(set)
    for index, step in enumerate(steps):
        for name in step.args:
            if name in subjects:
                parts[name].add(index)
    agents, left = [step.name for step in steps], set(range(len(steps)))
    while parts and left:
        agent = max(parts, key=lambda name: len(parts[name] & left))
        for index in parts.pop(agent) & left:
            agents[index] = agent
            left.remove(index)
    return agents


def _text(appointment: Appointment) -> str:
    result = appointment.result
    if isinstance(result, Literal):
        return str(result)
    return f"(= {show_atom(result.target)} {show_expression(result.amount)})"
