"""What a step does in a SAS+ task, for when the PDDL is not at hand or too slow to ask."""

from collections import Counter
from fractions import Fraction
from functools import cache

from planner.mph.instance import Instance
from planner.plans.macro_plan import Macro, MacroPlan, Step
from planner.validation.execution import Effect, InvalidPlan, Spend, Unmet, execute
from translate.lifted import Number
from translate.sas.reader import SASError
from translate.support.bits import members


class SASWorld:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._task = instance, instance.task
        self.init = instance.init
        self._name = cache(self._task.operator_name)

    def cost(self, plan: MacroPlan) -> Number:
        """Raises InvalidPlan, or SASError if the fault may lie with operators that share a name."""
        try:
            return execute(plan, self, limited=False)
        except InvalidPlan:
            names = Counter(map(self._name, range(len(self._task.operators))))
            if shared := [name for name, uses in names.items() if uses > 1]:
                cause = (
                    f"operators that share a name, such as '{shared[0]}', have different effects"
                )
                raise SASError(f"{cause}, so a plan file cannot say which is meant") from None
            raise

    def summary(self, call: Macro, state: int, spend: Spend) -> None:
        return None

    def effect(self, step: Step, state: int, spend: Spend | None) -> Effect:
        name, facts = str(step)[1:-1], self._instance.facts(state)
        for operator in self._instance.space.applicable_operators(facts):
            if self._name(operator) == name:
                action = self._instance.action(operator, state)
                cost = Fraction(action.cost, self._task.cost_scale)
                return Effect(action.pre, action.scope, action.after, cost)
        raise Unmet("no operator of that name is applicable")

    def check_goal(self, state: int) -> None:
        for fact in members(self._instance.goal ^ self._instance.goals_in(state)):
            raise Unmet(f"the goal {self._task.value_name(fact)} does not hold")
