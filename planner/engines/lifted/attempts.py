"""`solve_mph` without grounding, by derivation and by forward search."""

from planner.engines.derivation.strategies.lifted import GoalByGoal, by_ranks
from planner.engines.derivation.views.lifted import LiftedView
from planner.engines.derivation.views.lifted_ranked import LiftedRankedView
from planner.engines.lifted.goal_order import GoalOrder
from planner.engines.lifted.improvement import improve_forward
from planner.engines.lifted.lookahead import Lookahead
from planner.engines.lifted.moves import moves_of
from planner.engines.lifted.openings import openings
from planner.engines.lifted.space import Space
from planner.engines.lifted.subject import GOAL_WORK, Lifted, on_its_own
from planner.plans.macro_plan import Macro, Step
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.run.attempt import Steps
from planner.run.findings import Candidate, Failure
from planner.run.progress import Progress

# Up to so many steps, a plan that was derived by ranks is spelt out, so that it can be shortened.
MAX_OPENED, MAX_OPENED_WITH_TIES = 200, 20_000


def derivation(lifted: Lifted) -> Steps:
    if not lifted.task.plain:
        return None
    yield lifted.setting_up
    task, moves = lifted.task, moves_of(lifted.task)
    ranked = LiftedRankedView(task, moves)
    change = yield from on_its_own(ranked.space, by_ranks(ranked))
    # It has passed over choices that derivation on the ground task compares.
    doubtful = bool(change) and ranked.had_ties
    if change and change.length > (MAX_OPENED_WITH_TIES if doubtful else MAX_OPENED):
        plan = lifted.plan(change.parts, "mph")
        try:
            return Candidate(lifted, plan, "mph", 0, plan.length, doubtful=doubtful).checked()
        except (InvalidPlan, TooHardToCheck):
            return Failure("a macro did not serve other objects as it was expected to")
    parts = change and change.parts
    if not parts:
        yield Progress(work=lifted.setting_up.work + GOAL_WORK * len(task.goal))
        view, order = LiftedView(task, moves), GoalOrder(task, [x.schema for x in moves])
        parts = yield from on_its_own(view.space, GoalByGoal(view, order).solve())
    steps = Macro("", parts or ()).pieces()
    found = lifted.found([task.words(*x) for x in steps if isinstance(x, Step)], "mph")
    return found._replace(doubtful=doubtful) if found else Failure("derivation found no macro")


def improvement(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    task, space = lifted.task, Space(lifted.task)
    yield Progress(work=GOAL_WORK * len(task.goal))
    lookahead = Lookahead(lifted.relaxation(space), openings(task), repairs=False)
    work = improve_forward(space, lookahead, GoalOrder(task, task.schemas))
    return lifted.outcome(space, (yield from on_its_own(space, work)), "mph")
