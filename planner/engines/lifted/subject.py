"""A task that is not grounded as a subject."""

from functools import cached_property

from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.rewriting import as_strips, with_single_goals
from planner.engines.lifted.rules import Program
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask, Words
from planner.plans.definitions import numbered
from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import Plan
from planner.run.attempt import Subject
from planner.run.findings import Candidate, Failure
from planner.run.progress import Progress, T, Work, metered
from planner.run.record import Record
from translate.support.checkpoint import checkpoint

# In ticks. Setting up is reported beforehand, so that an attempt waits until it has earned it.
EFFECT_WORK, GOAL_WORK = 100_000, 10_000
TICKS = 2  # for a unit of a lifted kernel's work
# A brief phase may take a third of the work for the first plan; or, if that is more, so many ticks
# for each of its steps; within these bounds.
STEP_WORK, LEAST, MOST = 300_000, 10_000_000, 300_000_000


class Lifted(Subject):
    kind, note = "lifted", "The plan was found without grounding."

    def __init__(self, record: Record) -> None:
        super().__init__(record)
        self.task = NumberedTask(as_strips(with_single_goals(self.lifted)))
        schemas = [y for x in self.task.schemas for y in (x, *x.conditional)] + self.task.axioms
        self.setting_up = Progress(work=EFFECT_WORK * sum(len(x.add) for x in schemas))
        self.budget = 0  # ticks for each brief phase

    def patience(self, spent: int) -> float:
        best = self.record.best
        assert best
        self.budget = self.budget or min(max(STEP_WORK * best.length, LEAST, spent // 3), MOST)
        # A plan that was checked as soon as it was derived is far too long for a search.
        return self.budget if best.home is self and best.plan is None else 0

    @cached_property
    def _program(self) -> Program:
        return Program(self.task)

    def relaxation(self, space: Space) -> Relaxation:
        return Relaxation(space, self.task, self._program)

    def outcome(self, space: Space, path: list[int] | str, engine: str) -> Candidate | Failure:
        if isinstance(path, str):
            return Failure(path)
        found = self.found([tuple(space.steps.rows[step]) for step in path], engine)
        assert found, "these steps are no plan"
        return found

    def found(self, steps: list[Words], engine: str) -> Candidate | None:
        """With one macro for each improvement; or None if the steps are no plan."""
        task, space = self.task, Space(self.task)
        goals, wrong, start = set(space.goal), set(space.wrong(space.goal)), 0
        lost: set[int] = set()
        gained: set[int] = set()
        parts: list[Step | Macro] = []
        for end, words in enumerate(steps, 1):
            checkpoint()
            step = space.number(words)
            if wrong and not space.take(step):
                return None
            for literal in space.literals(space.rebase()):
                lost.discard(literal)
                gained.discard(literal ^ 1)
                if literal in wrong:
                    gained.add(literal)
                if literal ^ 1 in goals and literal ^ 1 not in wrong:
                    lost.add(literal ^ 1)
            if gained and not lost:
                body = [Step(*task.names(x)) for x in steps[start:end]]
                parts.append(Macro("", body) if body[1:] else body[0])
                wrong -= gained
                gained, start = set(), end
        cost = sum(map(task.cost, steps[:start]))
        return None if wrong else Candidate(self, self.plan(parts, engine), engine, cost, start)

    def plan(self, parts: list[Step | Macro], engine: str) -> Plan:
        return Plan(*numbered(parts), None, self.lifted.has_unit_costs(), engine)


def on_its_own(space: Space, work: Work[T]) -> Work[T]:
    """Each attempt has a space of its own, and so reports its work itself."""
    return metered(work, lambda: TICKS * space.join.work)
