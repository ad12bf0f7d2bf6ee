"""A task that is not grounded as a subject."""

from collections.abc import Iterator
from functools import cached_property

from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.resources import without_resources
from planner.engines.lifted.rewriting import as_strips, with_single_goals
from planner.engines.lifted.rules import Program
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask, Words
from planner.mph.improvements import Goals, cut_into_improvements
from planner.plans.definitions import numbered
from planner.plans.macro_plan import Macro, Step, as_one
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan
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
        numeric = self.lifted if self.lifted.is_numeric else None
        classical = without_resources(numeric) if numeric else self.lifted
        self.task = NumberedTask(as_strips(with_single_goals(classical)), numeric)
        self.is_exact = numeric is None
        effects = [effect for schema in self.task.schemas for effect in schema.conditional]
        rules = self.task.schemas + effects + self.task.axioms
        self.setting_up = Progress(work=EFFECT_WORK * sum(len(rule.add) for rule in rules))
        self.budget = 0  # ticks for each brief phase

    def patience(self, spent: int) -> float:
        best = self.record.best
        assert best
        self.budget = self.budget or min(max(STEP_WORK * best.length, LEAST, spent // 3), MOST)
        return self.budget if self.can_shorten(best) else 0

    def can_shorten(self, candidate: Candidate) -> bool:
        """Of a classical task, a plan is checked at once only if it is far too long for that."""
        return candidate.form is self and (candidate.plan is None or not self.is_exact)

    @cached_property
    def _program(self) -> Program:
        return Program(self.task)

    def relaxation(self, space: Space) -> Relaxation:
        return Relaxation(space, self.task, self._program)

    def outcome(self, space: Space, path: list[int] | str, engine: str) -> Candidate | Failure:
        if isinstance(path, str):
            return Failure(path)
        found = self.found([tuple(space.steps.rows[step]) for step in path], engine)
        assert found or not self.is_exact, "these steps are no plan"
        return found or Failure("the search was misled by rounding")

    def found(self, steps: list[Words], engine: str) -> Candidate | None:
        """With one macro for each improvement; or None if the steps are no plan."""
        task, space = self.task, Space(self.task)
        bits = {literal: 1 << number for number, literal in enumerate(space.goal)}
        every_goal = (1 << len(space.goal)) - 1
        start = reached = every_goal - sum(bits[goal] for goal in space.wrong(space.goal))

        def trace() -> Iterator[tuple[Words, Goals]]:
            nonlocal reached
            for words in steps:
                checkpoint()
                if reached == every_goal or not space.take(space.number(words)):
                    return
                for literal in space.literals(space.rebase()):
                    if literal in bits:
                        reached |= bits[literal]
                    if literal ^ 1 in bits:
                        reached &= ~bits[literal ^ 1]
                yield words, reached

        *improvements, _ = cut_into_improvements(start, trace())
        if reached != every_goal:
            return None
        parts = [as_one([Step(*task.names(words)) for words in some]) for some in improvements]
        plan = self.plan(parts, engine)
        if self.is_exact:
            return self.priced(plan, engine, sum(map(task.cost, steps[: plan.length])), plan.length)
        try:
            return Candidate(self, plan, engine, 0, plan.length).checked()
        except InvalidPlan:
            return None

    def plan(self, parts: list[Step | Macro], engine: str) -> Plan:
        return Plan(*numbered(parts), None, self.lifted.has_unit_costs(), engine)


def on_its_own(space: Space, work: Work[T]) -> Work[T]:
    """Each attempt has a space of its own, and so reports its work itself."""
    return metered(work, lambda: TICKS * space.join.work)
