"""The searches without grounding."""

from planner.engines.lifted.greedy import GreedySearch
from planner.engines.lifted.lookahead import Lookahead
from planner.engines.lifted.openings import openings
from planner.engines.lifted.space import Space
from planner.engines.lifted.subject import GOAL_WORK, Lifted, on_its_own
from planner.engines.lifted.unary import UnarySearch, has_wide_relation
from planner.engines.lifted.width import WidthSearch
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED
from planner.run.progress import SLICE, Progress, Work

RELAXED_PLAN_WORK = 30_000_000  # that width search may spend on its one relaxed plan


def greedy(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    space = Space(lifted.task)
    lookahead = Lookahead(lifted.relaxation(space), openings(lifted.task), repairs=True)
    search = drive(GreedySearch(lookahead, space.goal, []))
    return lifted.outcome(space, (yield from on_its_own(space, search)), "search")


def width(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    space = Space(lifted.task)
    search = drive(WidthSearch(lifted.relaxation(space), RELAXED_PLAN_WORK))
    return lifted.outcome(space, (yield from on_its_own(space, search)), "search")


def unary(lifted: Lifted) -> Steps:
    yield lifted.setting_up
    task = lifted.task
    if not task.plain or not (lifted.options.attempt or has_wide_relation(task)):
        return None
    yield Progress(work=lifted.setting_up.work + GOAL_WORK // 10 * len(task.source.init))
    space = Space(task)
    path = yield from on_its_own(space, UnarySearch(space, task).run())
    return lifted.outcome(space, path, "search")


def drive(search: GreedySearch | WidthSearch) -> Work[list[int] | str]:
    while not search.exhausted:
        path = search.run(SLICE)
        yield search.progress()
        if path is not None:
            return path
    return EXHAUSTED.reason
