"""What a step does in a SAS+ task, for when there is no PDDL to ask."""

from fractions import Fraction

from planner.mph.bits import members
from planner.mph.instance import Instance
from planner.plans.execution import Effect, Unmet
from planner.plans.plan import Step


class SASWorld:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._task = instance, instance.task
        self.init = instance.init
        self._named: dict[str, list[int]] = {}
        for operator in range(len(self._task.operators)):
            self._named.setdefault(self._task.operator_name(operator), []).append(operator)

    def effect(self, step: Step, state: int) -> Effect:
        table = self._task.operators
        true = set(self._instance.facts(state))
        for operator in self._named.get(str(step)[1:-1], ()):
            if true.issuperset(table.pre[operator]):
                action = self._instance.action(operator, state)
                cost = Fraction(action.cost, self._task.cost_scale)
                return Effect(action.pre, action.scope, action.after, cost)
        raise Unmet("no operator of that name is applicable")

    def check_goal(self, state: int) -> None:
        for fact in members(self._instance.goal ^ self._instance.goals_in(state)):
            raise Unmet(f"the goal {self._task.value_name(fact)} does not hold")
