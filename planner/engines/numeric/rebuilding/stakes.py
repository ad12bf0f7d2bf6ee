"""What a plan may win or lose, as the local search needs to know it.

A *wish* is the condition under which a step that ends the plan is spared a cost. The hidden steps
of compiled rules and preferences are no part of a plan here: the course takes them by itself.
"""

from typing import NamedTuple

from planner.engines.numeric.encoding import approximately
from translate.compilations.monitors import OBSERVE, OBSERVED
from translate.compilations.soft_goals import CLOSE, MEASURE
from translate.model.expressions import show_atom
from translate.model.numeric.arithmetic import fixed
from translate.model.numeric.conditions import FALSE, TRUE
from translate.model.numeric.task import Effect, NumericTask, Operator

# The searches know of so many wishes. Thousands come from a `forall`, and hold unless disturbed.
MAX_SOUGHT = 600


class Wish(NamedTuple):
    condition: int
    weight: float


class Stakes:
    """`task` is for the course. `lean` has the same variables and operators, for searches."""

    def __init__(self, task: NumericTask) -> None:
        self.conditions = conditions = task.conditions
        named = {operator.words[0]: number for number, operator in enumerate(task.operators)}
        self.observer = named.get(OBSERVE, -1)
        self.closers = [named[name] for name in (CLOSE, MEASURE) if name in named]
        self.hidden = {self.observer, *self.closers}
        last = task.operators[self.closers[0]] if self.closers else None
        self.goals = list(conditions.conjuncts(last.precondition if last else task.goal))
        self.wishes = [
            Wish(conditions.negation(when) if price > 0 else when, abs(approximately(price)))
            for when, amount in (last.costs if last else ())
            if when != TRUE and (price := fixed(amount))
        ]
        self.wishes += self._violations(task, last)
        self._newsworthy: set[int] = set()  # the operators that the observer must follow
        self.task = self._without_flags(task)
        ranked = sorted(self.wishes, key=lambda x: (conditions.holds(x[0], task.init), -x.weight))
        self.sought = {wish.condition for wish in ranked[:MAX_SOUGHT]}
        self.lean = self.task._replace(operators=list(map(self._lean, self.task.operators)))
        self.gainful = [
            number
            for number, operator in enumerate(task.operators)
            if number not in self.hidden and operator.may_gain()
        ]

        self.has_fluents = any(effect.variable >= task.atoms for effect in task.effects())
        # Whether a plan costs at least what its first steps do.
        self.only_rises = not any(map(Operator.may_gain, task.operators))

    def with_hidden_steps(self, steps: list[int]) -> list[int]:
        whole = [self.observer] if self.observer >= 0 else []
        for step in steps:
            whole += [step, self.observer] if step in self._newsworthy else [step]
        return whole + self.closers

    def _violations(self, task: NumericTask, last: Operator | None) -> list[Wish]:
        """Where the metric is not linear, the last step counts them, and their weights are open."""
        effects = last.effects if last and len(self.closers) > 1 else []
        counting = [effect.condition for effect in effects if effect.variable >= task.atoms]
        return [Wish(self.conditions.negation(when), 1) for when in counting if when != TRUE]

    def _without_flags(self, task: NumericTask) -> NumericTask:
        """No step waits to be observed, and none closes the plan."""
        name = show_atom(OBSERVED.atom({}))
        flag = task.names.index(name) if name in task.names else -1
        operators = []
        for number, operator in enumerate(task.operators):
            effects = [effect for effect in operator.effects if effect.variable != flag]
            if len(effects) < len(operator.effects):
                self._newsworthy.add(number)
            needs = FALSE if number in self.closers else operator.precondition
            if number == self.observer:
                unobserved = self.conditions.literal(flag, False)
                needs = self.conditions.gate(set(self.conditions.conjuncts(needs)) - {unobserved})
            operators.append(operator._replace(precondition=needs, effects=effects))
        init = tuple([1 if index == flag else value for index, value in enumerate(task.init)])
        return task._replace(init=init, operators=operators)

    def _lean(self, operator: Operator) -> Operator:
        """Of the hidden effects, only those stay that may help."""
        if operator.words[0] in (CLOSE, MEASURE):
            numbers = [x for x in operator.effects if x.variable >= self.task.atoms]
            return operator._replace(
                effects=[x._replace(condition=TRUE) for x in numbers], costs=[]
            )
        if operator.words[0] != OBSERVE:
            return operator
        wanted = set(self.conditions.below([*self.goals, *self.sought, operator.precondition]))

        def helps(effect: Effect) -> bool:
            return self.conditions.literal(effect.variable, fixed(effect.amount) == 1) in wanted

        return operator._replace(precondition=TRUE, effects=list(filter(helps, operator.effects)))
