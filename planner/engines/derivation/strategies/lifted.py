"""Derives a plan on the lifted views: for the whole goal by ranks, or else goal by goal."""

from math import inf

from planner.engines.derivation.algorithm import Derivation
from planner.engines.derivation.strategies.by_ranks import FEW_CALLS, LOW, TALL
from planner.engines.derivation.views.lifted import Change, LiftedView, target_of
from planner.engines.derivation.views.lifted_ranked import LiftedRankedView
from planner.engines.lifted.goal_order import GoalOrder
from planner.mph.improvements import Goals, is_improvement
from planner.mph.solve import solve_mph
from planner.plans.macro_plan import Macro, Step
from planner.run.progress import Progress, Work, relayed

GOAL_WORK = 5_000  # units, for each goal that has a turn
FAILURES = 20  # for one goal
ROUNDS = 3  # over the goals that failed, which others may have cleared the way for


def by_ranks(view: LiftedRankedView) -> Work[Change | None]:
    height = view.height()
    # Among many objects, a few ranks are no more than a few kinds of atom.
    if height < max(LOW, min(TALL, len(view.task.objects) // 4)):
        return None
    derivation = Derivation(view)
    budget = FEW_CALLS * height
    work = derivation.solve(view.init, target_of(view.space.goal), budget, budget)

    def promising(progress: Progress) -> Progress:
        return progress._replace(priority=inf if derivation.pays else max(1, height / TALL))

    found = yield from relayed(work, promising)
    return found[0] if found else None


def goal_by_goal(view: LiftedView, order: GoalOrder) -> Work[list[Step | Macro] | None]:
    """`solve_mph`, with derivation for each improvement. If that has to undo a goal, it starts
    again, and first sees to what all the goals need."""
    agenda = _Agenda(view, order)
    parts = yield from agenda.solve(view.init, rounds=1, careful=True)
    if parts is not None or not agenda.undid_a_goal:
        return parts
    preparation, state = yield from agenda.prepare()
    parts = yield from agenda.solve(state, ROUNDS, careful=False)
    return None if parts is None else preparation + parts


class _Agenda:
    """Derives a macro for each goal in turn. A round ends after the last, or at one that fails."""

    def __init__(self, view: LiftedView, order: GoalOrder) -> None:
        self._view, self._order = view, order
        self._goals = [view.space.goal[index] for index in order.order]
        self._target = target_of(self._goals)
        self._calls = 100 + 4 * len(view.task.init)
        self.undid_a_goal = False

    def solve(self, start: int, rounds: int, careful: bool) -> Work[list[Step | Macro] | None]:
        """If `careful`, it gives up once a goal that has had its turn no longer holds."""
        self._rounds_left, self._careful, self._next = rounds, careful, len(self._goals)
        every_goal = self._target.true | self._target.false
        loop = solve_mph(start, every_goal, self._goals_in, self._improve)
        improvements, failure = yield from loop
        return None if failure else [part for parts in improvements for part in parts]

    def prepare(self) -> Work[tuple[list[Step | Macro], int]]:
        """Brings about what the achievers of the wrong goals need, as far as it can."""
        view, state, parts = self._view, self._view.init, list[Step | Macro]()
        view.joins.keep(self._goals, False)
        for index, goal in zip(self._order.order, self._goals, strict=True):
            if view.holds(state, target_of([goal])):
                continue
            for need in self._order.needs(view.task.goal[index]):
                if found := (yield from self._derive(state, view.space.literal(*need))):
                    parts += found[0]
                    state = found[1]
        return parts, state

    def _goals_in(self, state: int) -> Goals:
        return state & self._target.true | ~state & self._target.false

    def _improve(self, state: int) -> Work[tuple[list[Step | Macro], int] | str]:
        view, before, parts = self._view, self._goals_in(state), list[Step | Macro]()
        while not is_improvement(self._goals_in(state), before):
            if self._next == len(self._goals):
                if not self._rounds_left:
                    return "derivation found no macro"
                self._rounds_left -= 1
                self._next, self._kept = 0, 0
                view.joins.keep(self._goals, False)
            goal = self._goals[self._next]
            found = yield from self._derive(state, goal)
            if found is None:
                self._next = len(self._goals)
                continue
            parts += found[0]
            state = found[1]
            if self._careful and self._kept & ~self._goals_in(state):
                self.undid_a_goal = True
                return "derivation undid a goal"
            view.joins.keep([goal])
            self._kept |= 1 << (goal >> 1)
            self._next += 1
        return parts, state

    def _derive(self, state: int, literal: int) -> Work[tuple[list[Step | Macro], int] | None]:
        view, target, parts = self._view, target_of([literal]), list[Step | Macro]()
        view.space.charge(GOAL_WORK)
        if view.holds(state, target):
            return parts, state
        changes = yield from Derivation(view).solve(state, target, self._calls, FAILURES)
        if not changes:
            return None
        for change in changes:
            state = view.result(state, change)
            parts += change.parts
        yield Progress(nearer=True)
        return parts, state
