"""Shortens the plans that the others find: the first one is seldom the cheapest."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import inf

from planner.engines.ground import Ground
from planner.mph.actions import Action
from planner.mph.states import distance
from planner.plans.shortening.shorten import shorten
from planner.run.attempt import Steps
from planner.run.findings import Candidate
from planner.run.progress import Progress
from planner.run.record import Phase

TIDYING = 1 / 8  # of the budget of a brief phase, for each plan
MAX_NEIGHBOURHOOD = 600_000_000  # ticks, which take a few hundred megabytes


def tidy(ground: Ground, plan: Candidate) -> Steps:
    actions = ground.actions_of(plan) or []
    yield from shortened(ground, plan, actions, int(TIDYING * ground.budget))
    return None


def neighbourhood(ground: Ground, plan: Candidate) -> Steps:
    """Ever more states around the plan, until it has seen all that it can."""
    actions, budget = ground.actions_of(plan) or [], ground.budget
    while len(actions) > 0 and budget < 2 * MAX_NEIGHBOURHOOD:
        if ground.record.phase == Phase.IMPROVE:  # It cannot pause, so it first earns its turn.
            yield Progress(work=budget)
            ground.instance.space.work -= budget
        else:  # The polish has one round, and the searches' patience is not to cut it short.
            yield Progress(promise=inf)
        start, before = ground.work(), actions
        for better in shortened(ground, plan, actions, min(budget, MAX_NEIGHBOURHOOD)):
            yield better
            actions = better.steps
        if ground.work() - start < budget // 2:
            break
        budget *= 2 if actions is before else 1
        yield Progress(promise=ground.record.phase == Phase.IMPROVE)
    return None


def shortened(
    ground: Ground, plan: Candidate, actions: list[Action], budget: int
) -> Iterator[Candidate]:
    """Shortening regroups the steps, which must not undo a width that was asked for or reported."""
    width = {"exact": plan.width, "mph": ground.options.width}.get(plan.engine)
    for shorter in shorten(ground.instance, actions, budget) if actions else ():
        states = accumulate(shorter, lambda s, a: a.result(s), initial=ground.instance.init)
        if width is None or all(distance(s, t) <= width for s, t in pairwise(states)):
            yield ground.candidate(shorter, plan.engine, plan.width)
