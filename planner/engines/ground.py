"""The SAS+ task as a subject."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from planner.mph.actions import Action, macros_in
from planner.mph.instance import Instance
from planner.mph.states import wrong
from planner.plans.naming import name_plan
from planner.plans.plan import Plan
from planner.plans.shortening.shorten import by_improvement
from planner.plans.shortening.stretch import cost
from planner.plans.validation.execution import TooHardToCheck, World
from planner.plans.validation.sas_world import SASWorld
from planner.run.attempt import Subject
from planner.run.findings import Candidate
from planner.run.record import Phase, Record
from translate.lifted import Number
from translate.sas.task import SASTask

MAX_ADOPTED = 100_000  # operators and steps, up to which a plan found elsewhere is worked on here
# Each brief phase may take this many times the work for the first plan, within these bounds; or,
# if that is more, such a part of that work.
PATIENCE, LEAST, MOST, PART = 10, 8_000_000, 50_000_000, 1 / 18
# Most attempts ignore costs. If the best plan still costs so many times as much as a relaxed one,
# the polish may take so long, for the search that heeds them.
WASTE, LONGEST = 3, 250_000_000


class Improvements(list[Action]):
    """A plan as ground candidates hold it, with one action for each improvement."""

    def __reduce__(self) -> tuple:
        return _unpickled, (macros_in(self), list(self))  # Parts first, or pickle would recurse.


def _unpickled(macros: list[Action], actions: list[Action]) -> Improvements:
    return Improvements(actions)


class Ground(Subject):
    kind, shared = "ground", True

    def __init__(self, record: Record, task: SASTask | None = None) -> None:
        super().__init__(record)
        task = task or record.task
        assert task
        self.task = task
        self.instance = Instance(self.task)
        self.unit_cost = self.task.operators.all_cost(self.task.cost_scale)
        self.budget = 0  # ticks for each brief phase

    @cached_property
    def graph(self) -> RelaxedGraph:
        return RelaxedGraph(self.instance.space)

    @cached_property
    def ff(self) -> FFHeuristic:
        return FFHeuristic(self.graph)

    def work(self) -> int:
        return self.instance.space.work

    def patience(self, spent: int) -> float:
        self.budget = self.budget or int(max(min(PATIENCE * spent, MOST), LEAST, PART * spent))
        best = self.record.best
        if not best or not (best.doubtful or self._can_adopt(best)):
            return 0
        longer = self.record.phase == Phase.POLISH and not self.unit_cost and self.budget >= MOST
        return max(self.budget, LONGEST) if longer and self._looks_wasteful(best) else self.budget

    def _looks_wasteful(self, plan: Candidate) -> bool:
        start = self.instance.facts(self.instance.init)
        steps = FFHeuristic(self.graph, True).relaxed_plan(start, self.task.goal, [])
        relaxed = self.exact(sum(map(self.task.operators.cost, steps))) + len(steps)
        return (
            plan.cost + plan.length > WASTE * relaxed
        )  # The steps count too, as many may be free.

    def candidate(self, actions: list[Action], engine: str, width: int | None = None) -> Candidate:
        """`actions` has one for each improvement."""
        price, length = cost(actions)
        doubtful = length > self.task.first[-1]  # With more steps than facts, it repeats itself.
        steps = Improvements(actions)
        found = Candidate(self, steps, engine, self.exact(price), length, width, doubtful)
        return found.checked() if self.task.rounded else found

    def found(self, operators: list[int], engine: str = "search") -> Candidate:
        instance = self.instance
        actions = by_improvement(instance, instance.follow(instance.init, operators))
        return self.candidate(actions, engine)

    def exact(self, price: int) -> Number:
        """The task's own cost for a whole one of the SAS+ task."""
        scale = self.task.cost_scale
        return Fraction(price, scale) if price % scale else price // scale

    def actions_of(self, candidate: Candidate) -> list[Action] | None:
        """Of a plan that was found elsewhere, the steps that translation has pruned drop out."""
        if candidate.home is self:
            return candidate.steps
        if not self._can_adopt(candidate):
            return None
        instance, actions, state = self.instance, [], self.instance.init
        for step in candidate.home.named(candidate.steps, candidate.engine):
            operator = self._numbers.get(" ".join((step.name, *step.args)))
            if operator is not None and instance.allows(operator, state):
                actions.append(instance.action(operator, state))
                state = actions[-1].result(state)
        return None if wrong(instance, state) else by_improvement(instance, actions)

    def _can_adopt(self, candidate: Candidate) -> bool:
        small = len(self.task.operators) <= MAX_ADOPTED and candidate.plan is None
        small = small and candidate.length <= candidate.home.adoptable
        worth = candidate.length <= MAX_ADOPTED and (small or self.options.asks_for_more())
        return worth or candidate.home is self

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {self.task.operator_name(x): x for x in range(len(self.task.operators))}

    def named(self, steps: Improvements, engine: str) -> Plan:
        return name_plan(self.task, steps, engine, self.record.lifted is not None)

    def check(self, plan: Plan) -> Number:
        """Against the SAS+ task where interpreting the PDDL could take longer than planning did."""
        if not self._is_exact:
            return super().check(plan)
        if self.record.lifted and not self.lifted.has_changing_recursion():
            try:
                return super().check(plan)
            except TooHardToCheck:
                pass
        return SASWorld(self.instance).cost(plan)

    def world(self) -> World:
        lifted = self.record.lifted
        slow = not lifted or lifted.has_changing_recursion() or lifted.has_namesakes()
        return SASWorld(self.instance) if slow and self._is_exact else super().world()

    def step_costs(self, steps: Improvements, plan: Plan) -> Iterator[Number]:
        if not self._is_exact:
            return super().step_costs(steps, plan)
        return (self.exact(self.task.operators.cost(x)) for y in steps for x in y.operators())

    @property
    def _is_exact(self) -> bool:
        """Whether an operator is a step, at its true cost."""
        return not (self.task.rounded or self.task.pieces)
