"""Shortens a plan without grounding."""

from planner.engines.lifted.postponement import Postponement
from planner.engines.lifted.space import Space
from planner.engines.lifted.subject import MOST, Lifted
from planner.run.attempt import Steps
from planner.run.findings import Candidate
from translate.support.checkpoint import checkpoint


def tidy(lifted: Lifted, plan: Candidate) -> Steps:
    return shorten(lifted, plan, lifted.budget)


def shorten(lifted: Lifted, plan: Candidate, budget: int = 10 * MOST) -> Steps:
    if (
        plan.home is not lifted or plan.plan is not None or not lifted.task.plain
    ):  # See `Lifted.patience`.
        return None
    task, space = lifted.task, Space(lifted.task)
    kernel, end = Postponement(space, task), space.join.work + budget
    steps = [space.number(task.words(*step)) for step in plan.steps]
    while len(shorter := kernel.shorten(steps, end - space.join.work)) < len(steps):
        checkpoint()
        steps = shorter
    if len(steps) < plan.length:
        found = lifted.outcome(space, steps, plan.engine)
        assert isinstance(found, Candidate)
        yield found._replace(doubtful=plan.doubtful)
    return None
