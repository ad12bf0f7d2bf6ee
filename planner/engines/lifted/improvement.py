"""`solve_mph` without grounding, with a forward search for each improvement.

It goes for the nearest of the most urgent goals, and first searches among the few objects that
matter to that. Where it leaves goals out of reach, it starts again with those first (Joslin and
Clements, 1999). The method is incomplete, and has none of the paper's guarantees.
"""

from planner.engines.lifted.agenda import Agenda
from planner.engines.lifted.goal_order import GoalOrder
from planner.engines.lifted.greedy import GreedySearch
from planner.engines.lifted.locality import Locality
from planner.engines.lifted.lookahead import Lookahead
from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask
from planner.mph.improvements import Goals
from planner.mph.solve import solve_mph
from planner.run.progress import SLICE, BestSoFar, Work, relayed

ROUNDS = 24  # Each learns which goals to put first. With half as many, tasks are lost.
# For one search in the first round. Each round adds as much.
EVALUATIONS, FEW_EVALUATIONS, NEARBY_WORK, WHOLE_WORK = 500, 20, 10_000_000, 100_000_000
WIDENINGS = 5  # of the focus, before the whole task is searched
SEARCH_WORK = 20_000  # units, to set one up


def improve_forward(
    task: NumberedTask, space: Space, relaxation: Relaxation, lookahead: Lookahead
) -> Work[list[int] | str]:
    """The steps of a plan, or why there are none."""
    agenda = Agenda(space, GoalOrder(task, task.schemas))
    locality = Locality(task, space, relaxation, agenda) if task.plain else None
    forward = _Forward(space, lookahead, agenda, locality)
    start, news = set(space.true_atoms()), BestSoFar()
    every_goal = (1 << len(space.goal)) - 1
    for _ in range(ROUNDS):
        forward.round += 1
        loop = solve_mph(agenda.settled, every_goal, lambda settled: settled, forward.improve)
        improvements, failure = yield from relayed(loop, news)
        if not failure:
            return [step for steps in improvements for step in steps]
        if not improvements:
            break
        agenda.put_first(agenda.most_urgent())
        space.flip(sorted(start.symmetric_difference(space.true_atoms())))
        agenda.start_again()
        if locality:
            locality.start_again()
    return failure


class _Forward:
    """The space holds the state, so the loop is handed just the goals that are settled."""

    def __init__(
        self, space: Space, lookahead: Lookahead, agenda: Agenda, locality: Locality | None
    ) -> None:
        self._space, self._lookahead = space, lookahead
        self._agenda, self._locality = agenda, locality
        self.round = 0

    def improve(self, _: Goals) -> Work[tuple[list[int], Goals] | str]:
        path, locality = None, self._locality
        # A focus may lead into the same trap each time, so every other round does without.
        if locality and (self.round % 2 or locality.is_needed):
            path = yield from self._nearby(locality)
        if path is None:
            self._space.focus_on(None)
            search = GreedySearch(self._lookahead, *self._agenda.among(self._space.goal))
            path = yield from self._run(search, WHOLE_WORK)
        if path is None:
            return "the forward search gave up"
        changed = self._space.literals(self._space.rebase())
        self._agenda.note(changed)
        if locality:
            locality.note(changed)
        return path, self._agenda.settled

    def _nearby(self, locality: Locality) -> Work[list[int] | None]:
        """Among ever more objects: first those that the search has missed, then any nearby."""
        space, objects = self._space, (yield from locality.relevant())
        for turn in range(WIDENINGS):
            target = locality.goals_within(objects)
            if not (objects and target.wanted and locality.is_small(objects)):
                break
            space.focus_on(objects)
            search = GreedySearch(self._lookahead, *target)
            if path := (yield from self._run(search, NEARBY_WORK)):
                return path
            search.go_to_where_it_stuck()
            more = yield from locality.with_missing(objects)
            space.flip(space.rebase())
            objects = locality.widened(more) if turn or more == objects else more
        return None

    def _run(self, search: GreedySearch, work: int) -> Work[list[int] | None]:
        """It gets its evaluations; or only that work, if it is enough for a few."""
        self._space.charge(SEARCH_WORK)
        evaluated, end = 0, self._space.join.work + self.round * work
        while not search.exhausted and evaluated < self.round * EVALUATIONS:
            if self._space.join.work >= end and evaluated >= self.round * FEW_EVALUATIONS:
                break
            path = search.run(SLICE)
            progress = search.progress()
            evaluated += progress.evaluated
            yield progress
            if path is not None:
                return path
        return None
