"""What a step does in a SAS+ task, for when the PDDL is not at hand or too slow to ask."""

from contextlib import suppress
from functools import cache

from planner.mph.instance import Instance
from planner.plans.macro_plan import Macro, MacroPlan, Step
from planner.plans.validation.check import cheapest_reading
from planner.plans.validation.execution import Effect, InvalidPlan, Spend, Unmet, execute
from translate.model.expressions import Number
from translate.support.bits import members


class SASWorld:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._task = instance, instance.task
        self.init = instance.init
        self._name = cache(self._task.operator_name)

    def cost(self, plan: MacroPlan) -> Number:
        """Raises InvalidPlan or TooHardToCheck."""
        return self._task.way_back.cost(self._price(plan))

    def _price(self, plan: MacroPlan) -> Number:
        table = self._task.operators
        priced = [] if table.all_cost(self._task.cost_scale) else range(len(table))
        costs = {(self._name(operator), table.cost(operator)) for operator in priced}
        # A step's effect in one state may not be the one that was meant in another.
        if len(costs) == len(dict(costs)):
            with suppress(InvalidPlan):
                return execute(plan, self, limited=False)
        return cheapest_reading(plan, self, self._readings)

    def summary(self, call: Macro, state: int, spend: Spend) -> None:
        return None

    def effect(self, step: Step, state: int, spend: Spend | None) -> Effect:
        return self._readings(step, state)[0]

    def _readings(self, step: Step, state: int) -> list[Effect]:
        name, instance = str(step)[1:-1], self._instance
        operators = instance.space.applicable_operators(instance.facts(state))
        actions = [instance.action(x, state) for x in operators if self._name(x) == name]
        if not actions:
            raise Unmet("no operator of that name is applicable")
        return [Effect(action.pre, action.scope, action.after, action.cost) for action in actions]

    def check_goal(self, state: int) -> None:
        for fact in members(self._instance.goal ^ self._instance.goals_in(state)):
            raise Unmet(f"the goal {self._task.value_name(fact)} does not hold")

    def goals_gained(self, before: int, after: int) -> list[str]:
        return self.literals(~self._instance.goals_in(before), self._instance.goals_in(after))

    def literals(self, bits: int, state: int) -> list[str]:
        return list(map(self._task.show, members(bits & state)))
