"""The greedy search with a library's macros as further actions."""

from planner.engines.lifted.a_search import drive
from planner.engines.lifted.greedy import GreedySearch
from planner.engines.lifted.lookahead import Lookahead
from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.rules import Program
from planner.engines.lifted.space import Space
from planner.engines.lifted.subject import Lifted, on_its_own
from planner.engines.lifted.task import NumberedTask
from planner.plans.library.summary import action_name, steps_of, with_actions
from planner.plans.macro_plan import Macro, Step
from planner.run.attempt import Steps
from translate.lifted import LiftedTask


def search_with(
    source: LiftedTask, macros: list[Macro]
) -> tuple[NumberedTask, Space, GreedySearch]:
    task = NumberedTask(with_actions(source, macros))
    space = Space(task)
    lookahead = Lookahead(Relaxation(space, task, Program(task)), [], repairs=True)
    return task, space, GreedySearch(lookahead, space.goal, [])


def with_macros(lifted: Lifted) -> Steps:
    assert lifted.record.library
    macros = {action_name(x): x for x in lifted.record.library.macros}
    yield lifted.setting_up._replace(work=lifted.setting_up.work * (1 + len(macros)))
    task, space, search = search_with(lifted.task.source, list(macros.values()))
    if len(task.schemas) == (own := len(lifted.task.schemas)):
        return None
    path = yield from on_its_own(space, drive(search))
    if isinstance(path, str):
        return None
    steps = []
    for words in map(space.steps.rows.__getitem__, path):
        step = Step(*task.names(tuple(words)))
        steps += [step] if words[0] < own else steps_of(macros[step.name], step.args)
    return lifted.found([lifted.task.words(*step) for step in steps], "search")
