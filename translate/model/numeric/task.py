"""The ground numeric task, with exact values."""

from typing import NamedTuple

from translate.model.expressions import Number, bit_size, whole
from translate.model.numeric.arithmetic import Formula, Values, evaluated, fixed, variables_in
from translate.model.numeric.conditions import TRUE, Conditions
from translate.model.way_back import WayBack, Words

State = tuple[Number, ...]

MAX_BITS = 10_000  # of a value that an engine goes on from; squaring doubles them at each step


class Effect(NamedTuple):
    condition: int
    variable: int
    additive: bool  # whether the amount is added, or is the new value
    amount: Formula


class Operator(NamedTuple):
    """All of it reads the old state. Of two effects that set an atom, the later wins."""

    words: Words
    precondition: int
    effects: list[Effect]
    costs: list[tuple[int, Formula]]  # its price is the sum of those whose condition holds

    def overflows(self, after: Values) -> bool:
        """Whether it has made a value that is too long to compute with."""
        return any(bit_size(after[effect.variable]) > MAX_BITS for effect in self.effects)

    def may_gain(self) -> bool:
        """Whether its price may be below 0, by the look of it."""
        prices = [fixed(price) for _, price in self.costs]
        return any(price is None or price < 0 for price in prices)

    def conditions(self) -> list[int]:
        """The conditions of its effects and costs."""
        return [effect.condition for effect in self.effects] + [when for when, _ in self.costs]

    def reads(self) -> set[int]:
        """The variables in the amounts of its effects and costs."""
        amounts = [effect.amount for effect in self.effects] + [price for _, price in self.costs]
        return {index for amount in amounts for index in variables_in(amount)}


class Goal(NamedTuple):
    condition: int
    text: str


class NumericTask(NamedTuple):
    """The first `atoms` variables are atoms. A fluent that starts without a value is 0, and has an
    atom that says when it has got one."""

    names: list[str]
    atoms: int
    init: State
    conditions: Conditions
    goal: int
    goals: list[Goal]  # its conjuncts as they were written
    operators: list[Operator]
    idle: list[Operator]  # They change nothing, and only cost.
    way_back: WayBack

    def effects(self) -> list[Effect]:
        return [effect for operator in self.operators for effect in operator.effects]

    def changes(self, operator: Operator, state: Values) -> dict[int, Number]:
        """The new values, where it applies."""
        new: dict[int, Number] = {}
        for condition, index, additive, amount in operator.effects:
            if condition == TRUE or self.conditions.holds(condition, state):
                old = new.get(index, state[index]) if additive else 0
                new[index] = whole(old + evaluated(amount, state))
        return new

    def successor(self, operator: Operator, state: State) -> State | None:
        if not self.conditions.holds(operator.precondition, state):
            return None
        return self.after(operator, state)

    def after(self, operator: Operator, state: State) -> State:
        """Where it applies."""
        after = list(state)
        for index, value in self.changes(operator, state).items():
            after[index] = value
        return tuple(after)

    def price(self, operator: Operator, state: Values) -> Number:
        total: Number = 0
        for condition, amount in operator.costs:
            if condition == TRUE or self.conditions.holds(condition, state):
                total += evaluated(amount, state)
        return total
