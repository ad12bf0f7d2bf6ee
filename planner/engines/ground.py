"""The SAS+ task as a subject. Derivation, search, anytime and optimal attempts all work on it."""

from collections.abc import Iterator
from functools import cached_property

from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from planner.kernels.space import NO_CEILING
from planner.mph.actions import Action, macros_in
from planner.mph.instance import Instance
from planner.mph.solution import by_improvement
from planner.mph.states import wrong
from planner.plans.naming import name_plan
from planner.plans.plan import Plan
from planner.plans.shortening.stretch import cost
from planner.plans.validation.execution import TooHardToCheck, World
from planner.plans.validation.sas_world import SASWorld
from planner.plans.validation.score import Score
from planner.run.attempt import Subject
from planner.run.findings import Candidate
from planner.run.record import Phase, Record
from translate.model.expressions import Number
from translate.sas.task import SASTask

MAX_ADOPTED = 100_000  # operators and steps, up to which a plan found elsewhere is worked on here
# Each brief phase may take this many times the work for the first plan, within these bounds; or,
# if that is more, such a part of that work.
PATIENCE, LEAST, MOST, PART = 10, 5_000_000, 50_000_000, 1 / 18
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
        task = task or record.task
        assert task
        super().__init__(record, task.way_back)
        self.task, self.instance = task, Instance(task)
        self.unit_cost = task.operators.all_cost(task.way_back.scale)
        self.budget = 0  # ticks for each brief phase
        self.tidied: set[int] = set()  # the fingerprints of the plans that tidying has ended on

    @cached_property
    def graph(self) -> RelaxedGraph:
        return RelaxedGraph(self.instance.space)

    @cached_property
    def ff(self) -> FFHeuristic:
        return FFHeuristic(self.graph)

    def start(self) -> list[int]:
        """The initial state, as the kernels take it."""
        return self.instance.facts(self.instance.init)

    def work(self) -> int:
        return self.instance.space.work

    def patience(self, spent: int) -> float:
        self.budget = self.budget or int(max(min(PATIENCE * spent, MOST), LEAST, PART * spent))
        best = self.record.best
        if not best or not (best.maybe_overlong or self._can_adopt(best)):
            return 0
        longer = self.record.phase == Phase.POLISH and not self.unit_cost and self.budget >= MOST
        return max(self.budget, LONGEST) if longer and self._looks_wasteful(best) else self.budget

    def ceiling(self, cost: Number, allowed: bool = False) -> int:
        """The lowest price that is too high, in the range that the kernels take."""
        return min(max(self.way_back.ceiling(cost, allowed), 0), NO_CEILING)

    def candidate(self, actions: list[Action], engine: str, width: int | None = None) -> Candidate:
        """`actions` has one for each improvement."""
        price, length = cost(actions)
        found = self.priced(Improvements(actions), engine, price, length)
        # With more steps than the task has facts, it repeats itself.
        return found._replace(width=width, maybe_overlong=length > self.task.first[-1])

    def found(self, operators: list[int], engine: str = "search") -> Candidate:
        instance = self.instance
        actions = by_improvement(instance, instance.follow(instance.init, operators))
        return self.candidate(actions, engine)

    def actions_of(self, candidate: Candidate) -> list[Action] | None:
        """Of a plan that was found elsewhere, the steps that translation has pruned drop out."""
        if candidate.form is self:
            return candidate.steps
        if not self._can_adopt(candidate):
            return None
        instance, actions, state = self.instance, [], self.instance.init
        for step in candidate.form.named(candidate.steps, candidate.engine):
            for operator in self._by_name.get(" ".join((step.name, *step.args)), ()):
                if instance.allows(operator, state):
                    actions.append(instance.action(operator, state))
                    state = actions[-1].result(state)
                    break
        return None if wrong(instance, state) else by_improvement(instance, actions)

    def named(self, steps: Improvements, engine: str) -> Plan:
        plan = name_plan(self.task, steps, engine, self.record.lifted is not None)
        if self.way_back.restorers:  # The operators' costs are not those of whole steps.
            plan.unit_cost = self.lifted.has_unit_costs()
        return plan

    def check(self, plan: Plan) -> Score:
        """Against the SAS+ task where interpreting the PDDL could take longer than planning did."""
        if not self._has_true_steps:
            return super().check(plan)
        if self.record.lifted and not self.lifted.has_changing_recursion():
            try:
                return super().check(plan)
            except TooHardToCheck:
                pass
        return Score(SASWorld(self.instance).cost(plan))

    def world(self) -> World:
        lifted = self.record.lifted
        slow = not lifted or lifted.has_changing_recursion() or lifted.has_namesakes()
        return SASWorld(self.instance) if slow and self._has_true_steps else super().world()

    def step_costs(self, steps: Improvements, plan: Plan) -> Iterator[Number]:
        if not self._has_true_steps:
            yield from super().step_costs(steps, plan)
            return
        for action in steps:
            for operator in action.operators():
                yield self.way_back.step_cost(self.task.operators.cost(operator))

    @property
    def _has_true_steps(self) -> bool:
        """Whether an operator is a step of the task that was read, at its true cost."""
        return self.way_back.has_exact_costs and self.way_back.keeps_steps

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for operator in range(len(self.task.operators)):
            found.setdefault(self.task.operator_name(operator), []).append(operator)
        return found

    def _can_adopt(self, candidate: Candidate) -> bool:
        if candidate.form is self:
            return True
        if candidate.length > MAX_ADOPTED:
            return False
        small = len(self.task.operators) <= MAX_ADOPTED and candidate.plan is None
        welcome = small and candidate.length <= candidate.form.adoptable
        return welcome or self.options.asks_for_more()

    def _looks_wasteful(self, plan: Candidate) -> bool:
        """The steps count as well as their costs, as many may be free."""
        relaxed = FFHeuristic(self.graph, True).relaxed_plan(self.start(), self.task.goal, [])
        scale = self.way_back.scale
        estimate = sum(map(self.task.operators.cost, relaxed)) + scale * len(relaxed)
        return self.way_back.price(plan.cost) + scale * plan.length > WASTE * estimate
