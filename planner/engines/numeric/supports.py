"""The most that each operator can do for each test, as a graph for LM-cut.

A *unit* leads from all its inputs to each of its outputs, at the price of its *payer*. The nodes
are those of the encoding, and then some of its own, of which the last is the goal. Payers are the
operators, and then FREE, and then one for each cost that stands under a condition.
"""

from collections import defaultdict
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from planner.engines.numeric.encoding import AND, Encoding
from planner.engines.numeric.gains import Gains
from planner.engines.numeric.intervals import Ranges, least_price
from translate.model.numeric.arithmetic import Formula, Linear
from translate.model.numeric.conditions import TRUE
from translate.model.numeric.task import NumericTask, Operator
from translate.support.checkpoint import checkpoint

UNKNOWN = 0  # a gain, for which once may do


class Unit(NamedTuple):
    payer: int
    inputs: list[int]
    gains: dict[int, int]  # by output, as the encoding scales it


class Supports:
    """For an exact encoding of a task in which no step lowers the metric. It must have the
    negations of the costs' conditions."""

    def __init__(self, task: NumericTask, encoding: Encoding, ranges: Ranges) -> None:
        self._task, self._encoding, self._ranges = task, encoding, ranges
        self._free, self.nodes = len(task.operators), len(encoding.nodes)
        self.prices = [0] * (self._free + 1)
        self.units: list[Unit] = []
        self._forms: dict[int, Linear] = {}  # of the tests
        for condition, node in encoding.numbers.items():
            if test := task.conditions.linear_test(condition):
                self._forms[condition] = test[0]
                continue
            kind, parts, _ = encoding.nodes[node]
            ways = [parts] if kind == AND else [[part] for part in parts]
            self.units += [Unit(self._free, way, {node: UNKNOWN}) for way in ways if way]
        self._gains = Gains(task, ranges, self._forms)
        for number, operator in enumerate(task.operators):
            checkpoint()
            if ranges.possible[operator.precondition]:
                self._add_operator(number, operator)
        self.units.append(Unit(self._free, [encoding.numbers[task.goal]], {self._node(): UNKNOWN}))

    def _node(self) -> int:
        self.nodes += 1
        return self.nodes - 1

    def _scale(self, test: int) -> Fraction:
        """What the encoding has multiplied its form by."""
        encoding, (index, weight) = self._encoding, self._forms[test].terms[0]
        (form,) = encoding.programs[encoding.nodes[encoding.numbers[test]].program]
        return Fraction(encoding.forms[form].weights[0]) * encoding.scales[index] / weight

    def _add_operator(self, number: int, operator: Operator) -> None:
        numbers = self._encoding.numbers
        needs = [numbers[operator.precondition]]
        for condition, amount in operator.costs:
            least = self._least_price(operator, amount)
            if condition == TRUE:
                self.prices[number] += least
            elif least:
                needs.append(self._spared_or_paid(condition, least))
        if len(needs) > 1:
            self.units.append(Unit(self._free, needs, {self._node(): UNKNOWN}))
            needs = [self.nodes - 1]
        groups: dict[int, dict[int, int]] = defaultdict(dict)
        switches = defaultdict(set)  # by variable, the conditions of the effects on it
        for effect in operator.effects:
            switches[effect.variable].add(effect.condition)
        for test, gain in self._gains.of(operator).items():
            if gain > 0:
                form = self._forms[test]
                some = set[int]().union(*[switches[index] for index in form.variables()])
                scaled = UNKNOWN if isinstance(gain, float) else ceil(gain * self._scale(test))
                groups[some.pop() if len(some) == 1 else TRUE][numbers[test]] = scaled
        for condition, gains in groups.items():
            inputs = list(dict.fromkeys([*needs, numbers[condition]])) if condition else needs
            self.units.append(Unit(number, inputs, gains))

    def _spared_or_paid(self, condition: int, price: int) -> int:
        """A node that is reached where the condition fails, or else at that price."""
        node, numbers = self._node(), self._encoding.numbers
        spared = numbers[self._task.conditions.negation(condition)]
        self.units.append(Unit(self._free, [spared], {node: UNKNOWN}))
        self.units.append(Unit(len(self.prices), [numbers[TRUE]], {node: UNKNOWN}))
        self.prices.append(price)
        return node

    def _least_price(self, operator: Operator, amount: Formula) -> int:
        least = least_price(self._task, operator, amount, self._ranges)
        return floor(Fraction(least) * self._encoding.price_scale)
