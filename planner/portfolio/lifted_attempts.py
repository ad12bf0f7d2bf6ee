"""The attempts on a task that is not grounded. They share nothing that changes."""

from collections.abc import Callable, Generator
from functools import cached_property

from planner.derivation.lifted_ranked_view import LiftedRankedView
from planner.derivation.lifted_view import LiftedView
from planner.derivation.without_grounding import GoalByGoal, by_ranks
from planner.lifted.goal_order import GoalOrder
from planner.lifted.greedy import GreedySearch
from planner.lifted.improvement import SLICE, improve_forward
from planner.lifted.lookahead import Lookahead
from planner.lifted.moves import moves_of
from planner.lifted.openings import openings
from planner.lifted.relaxation import Relaxation
from planner.lifted.rules import Program
from planner.lifted.space import Space
from planner.lifted.task import StripsTask, Words
from planner.lifted.unary import UnarySearch, has_wide_relation
from planner.lifted.width import WidthSearch
from planner.options import Options
from planner.plans.definitions import numbered
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
from planner.portfolio.attempt import Attempt, Failure, Report, T, metered
from planner.portfolio.lifted_found import LiftedFound
from planner.progress import Work
from planner.validation.check import check
from planner.validation.execution import InvalidPlan, TooHardToCheck
from translate.lifted import Literal
from translate.support.checkpoint import checkpoint

# In ticks. Setting up is reported beforehand, so that an attempt waits until it has earned it.
EFFECT_WORK, GOAL_WORK = 100_000, 10_000
TICKS = 2  # for a unit of a lifted kernel's work
HEAD_START = 30_000_000
RELAXED_PLAN_WORK = 30_000_000  # that width search may spend on its one relaxed plan
# Up to so many steps, a plan that was derived by ranks is spelt out, so that it can be shortened.
MAX_OPENED, MAX_OPENED_WITH_TIES = 200, 20_000

Outcome = LiftedFound | Failure | None
Steps = Generator[Report, None, Outcome]


class LiftedAttempts:
    def __init__(self, task: StripsTask, options: Options) -> None:
        self.task, self._options = task, options
        self.ran_out_of_memory = False
        self._setup = EFFECT_WORK * sum(len(schema.add) for schema in task.schemas)

    def for_a_first_plan(self) -> list[Attempt[LiftedFound]]:
        new = self._attempt
        mph = [
            new("lifted-improvement", False, self._improve, 3, True, HEAD_START),
            new("lifted-derivation", False, self._derive, 2, True, HEAD_START + 1),
        ]
        search = [
            new("lifted-greedy", True, self._greedy, 2),
            new("lifted-width", True, self._width, 2),
            new("lifted-unary", False, self._unary, 8, True),
        ]
        if not self._options.macros:
            mph.pop()
        if self._options.width is not None:
            mph.clear()
        if self._options.attempt:
            return [x for x in mph + search if x.name == self._options.attempt]
        return {"auto": mph + search, "mph": mph, "search": search}[self._options.engine]

    def found(self, steps: list[Words], engine: str) -> LiftedFound | None:
        """With one macro for each improvement; or None if the steps are no plan."""
        task, space = self.task, Space(self.task)
        goals = dict(zip(space.goal, task.goal_literals, strict=True))
        wrong, start = set(space.wrong(space.goal)), 0
        lost: set[int] = set()
        gained: dict[int, None] = {}
        parts: list[Step | Macro] = []
        gains: list[list[Literal]] = []
        for end, words in enumerate(steps, 1):
            checkpoint()
            step = space.number(words)
            if wrong and not space.take(step):
                return None
            for literal in space.effects[step] if wrong else ():
                lost.discard(literal)
                gained.pop(literal ^ 1, None)
                if literal in wrong:
                    gained[literal] = None
                if literal ^ 1 in goals and literal ^ 1 not in wrong:
                    lost.add(literal ^ 1)
            if gained and not lost:
                body = [Step(*task.names(x)) for x in steps[start:end]]
                parts.append(Macro("", body) if body[1:] else body[0])
                gains.append([goals[x] for x in gained])
                wrong.difference_update(gained)
                gained, start = {}, end
        if wrong:
            return None
        plan = self._plan(parts, engine)
        plan.cost = sum(map(task.cost, steps[:start]))
        return LiftedFound(plan, gains, steps[:start])

    def _plan(self, parts: list[Step | Macro], engine: str) -> Plan:
        source = self.task.source
        unit = not source.metric or all(action.cost == [1] for action in source.actions)
        return Plan(*numbered(parts), None, unit, engine)

    def _attempt(
        self,
        name: str,
        complete: bool,
        steps: Callable[[], Steps],
        share: float,
        fades: bool = False,
        head_start: int = 0,
    ) -> Attempt[LiftedFound]:
        def guarded() -> Steps:
            try:
                yield Report(self._setup)
                return (yield from steps())
            except MemoryError:
                self.ran_out_of_memory = True
                return None

        return Attempt(name, complete, guarded(), share, fades, head_start)

    @cached_property
    def _program(self) -> Program:
        return Program(self.task)

    def _relaxation(self, space: Space) -> Relaxation:
        return Relaxation(space, self.task, self._program)

    def _derive(self) -> Steps:
        task, moves = self.task, moves_of(self.task)
        ranked = LiftedRankedView(task, moves)
        change = yield from _metered(ranked.space, by_ranks(ranked))
        if change and change.length > (MAX_OPENED_WITH_TIES if ranked.had_ties else MAX_OPENED):
            plan = self._plan(change.parts, "mph")
            try:
                plan.cost = check(task.source, plan)
            except (InvalidPlan, TooHardToCheck):
                return Failure("a macro did not serve other objects as it was expected to")
            init = set(task.init)
            wrong = [x for x in task.goal_literals if (x.atom({}) in init) != x.positive]
            return LiftedFound(plan, [wrong], None, ranked.had_ties)
        parts = change and change.parts
        if not parts:
            yield Report(self._setup + GOAL_WORK * len(task.goal))
            view, order = LiftedView(task, moves), GoalOrder(task, [x.schema for x in moves])
            parts = yield from _metered(view.space, GoalByGoal(view, order).solve())
        steps = Macro("", parts or ()).pieces()
        found = self.found([task.words(*x) for x in steps if isinstance(x, Step)], "mph")
        if found is None:
            return Failure("derivation found no macro")
        return found._replace(doubtful=bool(change) and ranked.had_ties)

    def _improve(self) -> Steps:
        task, space = self.task, Space(self.task)
        yield Report(GOAL_WORK * len(task.goal))
        lookahead = Lookahead(self._relaxation(space), openings(task), repairs=False)
        work = improve_forward(space, lookahead, GoalOrder(task, task.schemas))
        return self._outcome(space, (yield from _metered(space, work)), "mph")

    def _greedy(self) -> Steps:
        space = Space(self.task)
        lookahead = Lookahead(self._relaxation(space), openings(self.task), repairs=True)
        return self._search(space, GreedySearch(lookahead, space.goal, []))

    def _width(self) -> Steps:
        space = Space(self.task)
        return self._search(space, WidthSearch(self._relaxation(space), RELAXED_PLAN_WORK))

    def _unary(self) -> Steps:
        task = self.task
        if not (self._options.attempt or has_wide_relation(task)):
            return None
        yield Report(self._setup + GOAL_WORK // 10 * len(task.source.init))
        space = Space(task)
        path = yield from _metered(space, UnarySearch(space, task).run())
        return self._outcome(space, path, "search")

    def _search(self, space: Space, search: GreedySearch | WidthSearch) -> Steps:
        def work() -> Work[list[int] | str]:
            while not search.exhausted:
                path = search.run(SLICE)
                yield search.progress()
                if path is not None:
                    return path
            return "no reachable state satisfies the goal"

        return self._outcome(space, (yield from _metered(space, work())), "search")

    def _outcome(self, space: Space, path: list[int] | str, engine: str) -> Outcome:
        if isinstance(path, str):
            return Failure(path)
        found = self.found([tuple(space.steps.rows[step]) for step in path], engine)
        assert found, "a search has given steps that are no plan"
        return found


def _metered(space: Space, work: Work[T]) -> Generator[Report, None, T]:
    yield Report(TICKS * space.join.work)
    return (yield from metered(work, lambda: TICKS * space.join.work))
