"""The ground numeric task, with exact values."""

from typing import NamedTuple

from translate.lifted import Number
from translate.model.numeric.arithmetic import Formula, Values, value_of, variables_in, whole
from translate.model.numeric.conditions import TRUE, Conditions

State = tuple[Number, ...]
MAX_BITS = 10_000  # of a value that an engine goes on from; squaring doubles them at each step


class Effect(NamedTuple):
    condition: int
    variable: int
    additive: bool  # whether the amount is added, or is the new value
    amount: Formula


class Operator(NamedTuple):
    """All of it reads the old state. Of two effects that set an atom, the later wins."""

    words: tuple[str, ...]
    precondition: int
    effects: list[Effect]
    costs: list[tuple[int, Formula]]  # what it adds to the metric, under each condition

    def overflows(self, after: Values) -> bool:
        """Whether it has made a value that is too long to compute with."""
        values = (after[x.variable] for x in self.effects)
        return any(
            max(x.numerator.bit_length(), x.denominator.bit_length()) > MAX_BITS for x in values
        )

    def conditions(self) -> list[int]:
        """Of its effects and costs."""
        return [x.condition for x in self.effects] + [x for x, _ in self.costs]

    def reads(self) -> set[int]:
        """The variables in the amounts of those."""
        amounts = [x.amount for x in self.effects] + [x for _, x in self.costs]
        return {y for x in amounts for y in variables_in(x)}


class NumericTask(NamedTuple):
    """The first `atoms` variables are atoms. A fluent that starts without a value is 0, and has an
    atom that says when it has got one.

    A plan costs `start` and then what its steps do. If the metric is not linear, `start` is None,
    and each step costs 1.
    """

    names: list[str]
    atoms: int
    init: State
    conditions: Conditions
    goal: int
    goals: list[tuple[int, str]]  # its conjuncts as they were written
    operators: list[Operator]
    start: Number | None
    ignored: list[Operator]  # they change nothing but the cost

    def changes(self, operator: Operator, state: Values) -> dict[int, Number]:
        """The new values, where it applies."""
        new: dict[int, Number] = {}
        for condition, variable, additive, amount in operator.effects:
            if condition == TRUE or self.conditions.holds(condition, state):
                old = new.get(variable, state[variable]) if additive else 0
                new[variable] = whole(old + value_of(amount, state))
        return new

    def successor(self, operator: Operator, state: State) -> State | None:
        if not self.conditions.holds(operator.precondition, state):
            return None
        after = list(state)
        for variable, value in self.changes(operator, state).items():
            after[variable] = value
        return tuple(after)

    def cost(self, operator: Operator, state: Values) -> Number:
        holds = self.conditions.holds
        return sum(value_of(y, state) for x, y in operator.costs if x == TRUE or holds(x, state))
