"""Derives a plan on the lifted views: for the whole goal by ranks, or else goal by goal."""

from collections.abc import Callable
from math import inf

from planner.engines.derivation.algorithm import Derivation
from planner.engines.derivation.strategies.by_ranks import FEW_CALLS, LOW, TALL
from planner.engines.derivation.views.lifted import Change, LiftedView, Target, target_of
from planner.engines.derivation.views.lifted_ranked import LiftedRankedView
from planner.engines.lifted.goal_order import GoalOrder
from planner.plans.macro_plan import Macro, Step
from planner.run.progress import Progress, T, Work, relayed

FAILURES = 20  # for one goal
ROUNDS = 3  # over the goals that failed, which others may have cleared the way for
GOING_WELL = 10  # the promise once a goal has been reached; a goal that fails does so soon


def by_ranks(view: LiftedRankedView) -> Work[Change | None]:
    height = view.height()
    # Among many objects, a few ranks are no more than a few kinds of atom.
    if height < max(LOW, min(TALL, len(view.task.objects) // 4)):
        return None
    derivation = Derivation(view)
    budget = FEW_CALLS * height
    work = derivation.solve(view.init, target_of(view.space.goal), budget, budget)
    found = yield from _promising(work, lambda: inf if derivation.pays else max(1, height / TALL))
    return found[0] if found else None


def _promising(work: Work[T], promise: Callable[[], float]) -> Work[T]:
    return relayed(work, lambda progress: progress._replace(promise=promise()))


class GoalByGoal:
    """If it has to undo a goal, it starts again and first sees to what all the goals need."""

    def __init__(self, view: LiftedView, order: GoalOrder) -> None:
        self._view, self._order = view, order
        self._goals = [view.space.goal[index] for index in order.order]
        self._state = view.init
        self._parts: list[Step | Macro] = []
        self._calls = 100 + 4 * len(view.task.init)

    def solve(self) -> Work[list[Step | Macro] | None]:
        outcome = yield from self._round(careful=True)
        if outcome is False:
            self._state, self._parts = self._view.init, []
            yield from self._prepare()
            for _ in range(ROUNDS):
                outcome = outcome or (yield from self._round(careful=False))
        return self._parts if outcome else None

    def _round(self, careful: bool) -> Work[bool | None]:
        """Whether all goals hold at its end; or None if one cannot be reached."""
        view, kept = self._view, Target(0, 0, [])
        view.joins.keep(self._goals, False)
        for done, goal in enumerate(self._goals):
            target = target_of([goal])
            if not (yield from self._reach(target, done)):
                return None
            if careful and not view.holds(self._state, kept):
                return False
            view.joins.keep([goal])
            kept = Target(kept.true | target.true, kept.false | target.false, [])
        return view.holds(self._state, kept)

    def _prepare(self) -> Work[None]:
        view = self._view
        view.joins.keep(self._goals, False)
        for index, goal in zip(self._order.order, self._goals, strict=True):
            if not view.holds(self._state, target_of([goal])):
                for need in self._order.needs(view.task.goal[index]):
                    yield from self._reach(target_of([view.space.literal(*need)]), 0)

    def _reach(self, target: Target, goals: int) -> Work[bool]:
        view = self._view
        view.space.charge(5_000)
        if view.holds(self._state, target):
            return True
        work = Derivation(view).solve(self._state, target, self._calls, FAILURES)
        found = yield from _promising(work, lambda: GOING_WELL if self._parts else 1)
        for change in found or ():
            self._state = view.result(self._state, change)
            self._parts += change.parts
            yield Progress(nearer=True, goals=goals, promise=GOING_WELL)
        return bool(found)
