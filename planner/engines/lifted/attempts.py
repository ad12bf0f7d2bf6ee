"""The attempts on a task that is not grounded. They share nothing that changes."""

from planner.engines.derivation.strategies.lifted import by_ranks, goal_by_goal
from planner.engines.derivation.views.lifted import LiftedView
from planner.engines.derivation.views.lifted_ranked import LiftedRankedView
from planner.engines.lifted.goal_order import GoalOrder
from planner.engines.lifted.greedy import GreedySearch
from planner.engines.lifted.improvement import improve_forward
from planner.engines.lifted.lookahead import Lookahead
from planner.engines.lifted.moves import moves_of
from planner.engines.lifted.openings import openings
from planner.engines.lifted.postponement import Postponement
from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.rules import Program
from planner.engines.lifted.space import Space
from planner.engines.lifted.subject import GOAL_WORK, MOST, Lifted, on_its_own
from planner.engines.lifted.task import NumberedTask
from planner.engines.lifted.unary import UnarySearch, has_wide_relation
from planner.engines.lifted.width import WidthSearch
from planner.plans.library.summary import action_name, steps_of, with_actions
from planner.plans.macro_plan import Macro, Step
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate, Failure
from planner.run.progress import SLICE, Progress, Work
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint

# Up to so many steps, a plan that was derived by ranks is spelt out, so that it can be shortened.
MAX_OPENED, MAX_OPENED_WITH_TIES = 200, 20_000
MAX_GENERATED = 5_000_000  # states with numbers, of which there may be no end
RELAXED_PLAN_WORK = 30_000_000  # that width search may spend on its one relaxed plan


def derivation(lifted: Lifted) -> Steps:
    """For the whole goal by ranks, or else goal by goal."""
    if not lifted.task.plain or lifted.task.resources:
        return None
    yield lifted.setting_up
    task, moves = lifted.task, moves_of(lifted.task)
    ranked = LiftedRankedView(task, moves)
    change = yield from on_its_own(ranked.space, by_ranks(ranked))
    # It has passed over choices that derivation on the ground task compares.
    had_ties = bool(change) and ranked.had_ties
    if change and change.length > (MAX_OPENED_WITH_TIES if had_ties else MAX_OPENED):
        plan = lifted.plan(change.parts, "mph")
        try:
            return Candidate(lifted, plan, "mph", 0, plan.length, maybe_overlong=had_ties).checked()
        except (InvalidPlan, TooHardToCheck):
            return Failure("a macro did not serve other objects as it was expected to")
    parts = change and change.parts
    if not parts:
        yield Progress(work=lifted.setting_up.work + GOAL_WORK * len(task.goal))
        view, order = LiftedView(task, moves), GoalOrder(task, [move.schema for move in moves])
        parts = yield from on_its_own(view.space, goal_by_goal(view, order))
    steps = [part for part in Macro("", parts or ()).pieces() if isinstance(part, Step)]
    found = lifted.found([task.words(*step) for step in steps], "mph")
    return (
        found._replace(maybe_overlong=had_ties) if found else Failure("derivation found no macro")
    )


def improvement(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    task, space = lifted.task, Space(lifted.task)
    yield Progress(work=GOAL_WORK * len(task.goal))
    relaxation = lifted.relaxation(space)
    lookahead = Lookahead(relaxation, openings(task), repairs=False)
    work = improve_forward(task, space, relaxation, lookahead)
    return lifted.outcome(space, (yield from on_its_own(space, work)), "mph")


def greedy(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    space = Space(lifted.task)
    lookahead = Lookahead(lifted.relaxation(space), openings(lifted.task), repairs=True)
    search = _driven(lifted, GreedySearch(lookahead, space.goal, []))
    return lifted.outcome(space, (yield from on_its_own(space, search)), "search")


def width(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    space = Space(lifted.task)
    search = _driven(lifted, WidthSearch(lifted.relaxation(space), RELAXED_PLAN_WORK))
    return lifted.outcome(space, (yield from on_its_own(space, search)), "search")


def unary(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    task = lifted.task
    if not task.plain or task.resources or not (lifted.options.attempt or has_wide_relation(task)):
        return None
    yield Progress(work=lifted.setting_up.work + GOAL_WORK // 10 * len(task.source.init))
    space = Space(task)
    path = yield from on_its_own(space, UnarySearch(space, task).run())
    return lifted.outcome(space, path, "search")


def with_macros(lifted: Lifted) -> Steps:
    """The greedy search, with a library's macros as further actions."""
    assert lifted.record.library
    macros = {action_name(macro): macro for macro in lifted.record.library.macros}
    yield Progress(work=lifted.setting_up.work * (1 + len(macros)))
    task, space, search = search_with(lifted.task.source, list(macros.values()))
    own_schemas = len(lifted.task.schemas)
    if len(task.schemas) == own_schemas:
        return None
    path = yield from on_its_own(space, _driven(lifted, search))
    if isinstance(path, str):
        return None
    steps = []
    for number in path:
        words = tuple(space.steps.rows[number])
        step = Step(*task.names(words))
        steps += [step] if words[0] < own_schemas else steps_of(macros[step.name], step.args)
    return lifted.found([lifted.task.words(*step) for step in steps], "search")


def search_with(
    source: LiftedTask, macros: list[Macro]
) -> tuple[NumberedTask, Space, GreedySearch]:
    task = NumberedTask(with_actions(source, macros))
    space = Space(task)
    lookahead = Lookahead(Relaxation(space, task, Program(task)), [], repairs=True)
    return task, space, GreedySearch(lookahead, space.goal, [])


def tidy(lifted: Lifted, plan: Candidate) -> Steps:
    return shorten(lifted, plan, lifted.budget)


def shorten(lifted: Lifted, plan: Candidate, budget: int = 10 * MOST) -> Steps:
    if not lifted.can_shorten(plan) or not lifted.task.plain:
        return None
    task, space = lifted.task, Space(lifted.task)
    kernel, end = Postponement(space, task), space.join.work + budget
    steps = [space.number(task.words(*step)) for step in plan.steps]
    while len(shorter := kernel.shorten(steps, end - space.join.work)) < len(steps):
        checkpoint()
        steps = shorter
    if len(steps) < plan.length:
        found = lifted.outcome(space, steps, plan.engine)
        if isinstance(found, Candidate):
            yield found._replace(maybe_overlong=plan.maybe_overlong)
    return None


def _driven(lifted: Lifted, search: GreedySearch | WidthSearch) -> Work[list[int] | str]:
    generated = 0
    while not search.exhausted and (lifted.is_exact or generated < MAX_GENERATED):
        path = search.run(SLICE)
        yield (progress := search.progress())
        generated += progress.generated
        if path is not None:
            return path
    return EXHAUSTED.reason if lifted.is_exact else "the search without grounding found no plan"
