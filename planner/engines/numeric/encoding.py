"""A numeric task as arrays of doubles, for the kernels.

Each variable is multiplied by a *scale*, and each linear test by another. If that makes all numbers
whole, the encoding is `exact` for as long as they stay below 2^53. Otherwise it is only a guide: a
plan is tried with fractions, and nothing is proved.
"""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Formula, Linear, constant, fixed, linear
from translate.model.numeric.conditions import TRUE, Gate, Test
from translate.model.numeric.task import NumericTask, Operator, State
from translate.support.checkpoint import checkpoint

MAX_SCALE = 10**9
MAX_DOUBLE = 10**300
TOLERANCE = 1e-9  # of a test that is not exact
OPERATORS = "+-*/"  # In a program, these are -1 to -4, and other items are forms.
TEST, AND, OR = 0, 1, 2
PRICE = -1  # in place of an effect's variable


class Form(NamedTuple):
    variables: tuple[int, ...]
    weights: tuple[float, ...]
    constant: float


class Node(NamedTuple):
    kind: int
    parts: list[int]  # of an AND or an OR
    program: int  # of a TEST, which holds if that comes to at least 0


class Effect(NamedTuple):
    condition: int
    variable: int
    additive: bool
    program: int


class Encoding(NamedTuple):
    """A *program* computes a number from linear forms, in postfix order. Most are just one form."""

    atoms: int
    scales: list[int]
    forms: list[Form]
    programs: list[tuple[int, ...]]
    nodes: list[Node]
    operators: list[tuple[int, list[Effect]]]  # the precondition and the effects of each
    numbers: dict[int, int]  # of the task's conditions among the nodes
    price_scale: int
    exact: bool

    def values(self, state: State) -> list[float]:
        return [
            approximately(value * scale) for value, scale in zip(state, self.scales, strict=True)
        ]

    def goal(self, task: NumericTask, condition: int) -> list[int]:
        """The nodes of its conjuncts. Raises KeyError if one has not been encoded."""
        return [self.numbers[part] for part in task.conditions.conjuncts(condition)]


def approximately(value: Number) -> float:
    """As a double, which does not overflow."""
    return float(max(min(value, MAX_DOUBLE), -MAX_DOUBLE))


def encode(task: NumericTask, goals: list[int]) -> Encoding:
    """With the conditions that the operators need, and with the `goals`."""
    roots = {TRUE, *goals}
    for operator in task.operators:
        roots.update([operator.precondition, *operator.conditions()])
    used = task.conditions.below(roots)
    encoder = _Encoder(task, {old: new for new, old in enumerate(used)})
    nodes = [encoder.node(task.conditions.nodes[number]) for number in used]
    operators = [encoder.operator(operator) for operator in task.operators]
    return Encoding(
        atoms=task.atoms,
        scales=encoder.scales,
        forms=list(encoder.forms),
        programs=list(encoder.programs),
        nodes=nodes,
        operators=operators,
        numbers=encoder.numbers,
        price_scale=encoder.price_scale,
        exact=encoder.exact,
    )


class _Encoder:
    """Equal forms get one number, and so do equal programs."""

    def __init__(self, task: NumericTask, numbers: dict[int, int]) -> None:
        self._atoms, self.numbers = task.atoms, numbers
        self.forms: dict[Form, int] = {}
        self.programs: dict[tuple[int, ...], int] = {}
        self._amounts: dict[tuple[Formula, int], int] = {}
        scales = _scales(task)
        self._values_are_whole = scales is not None
        self.scales = scales or [1] * len(task.init)
        price_scale = self._price_scale(task)
        self.price_scale = price_scale or 1
        self.exact = self._values_are_whole and price_scale is not None

    def node(self, node: Test | Gate) -> Node:
        checkpoint()
        if isinstance(node, Gate):
            parts = [self.numbers[part] for part in node.parts]
            return Node(AND if node.conjunctive else OR, parts, -1)
        form = linear(node.formula)
        tolerance = -TOLERANCE if node.strict else TOLERANCE
        if form is None:
            self.exact = False
            code = self._code((*node.formula, *constant(Fraction(tolerance)), "+"))
        elif self._values_are_whole or form.terms[0][0] < self._atoms:
            # Among whole numbers, "above 0" is "at least 1".
            code = [self._form(form, self._denominator(form), -1 if node.strict else 0)]
        else:
            code = [self._form(form, 1, tolerance)]
        return Node(TEST, [], self._program(code))

    def operator(self, operator: Operator) -> tuple[int, list[Effect]]:
        checkpoint()
        effects = []
        for condition, variable, additive, amount in operator.effects:
            program = self._amount(amount, self.scales[variable])
            effects.append(Effect(self.numbers[condition], variable, additive, program))
        for condition, price in operator.costs:
            program = self._amount(price, self.price_scale)
            effects.append(Effect(self.numbers[condition], PRICE, True, program))
        return self.numbers[operator.precondition], effects

    def _price_scale(self, task: NumericTask) -> int | None:
        scale = 1
        for price in {price for operator in task.operators for _, price in operator.costs}:
            if (form := linear(price)) is None:
                return None
            scale = lcm(scale, self._denominator(form))
        return scale if scale <= MAX_SCALE else None

    def _weights(self, form: Linear) -> list[Number]:
        """For the scaled variables."""
        return [
            weight if self.scales[index] == 1 else Fraction(weight, self.scales[index])
            for index, weight in form.terms
        ]

    def _denominator(self, form: Linear) -> int:
        return lcm(
            form.constant.denominator, *[weight.denominator for weight in self._weights(form)]
        )

    def _form(self, form: Linear, factor: int, shift: float = 0) -> int:
        weights = tuple([approximately(weight * factor) for weight in self._weights(form)])
        encoded = Form(
            tuple(form.variables()), weights, approximately(form.constant * factor) + shift
        )
        return self.forms.setdefault(encoded, len(self.forms))

    def _code(self, formula: Formula) -> list[int]:
        return [
            ~OPERATORS.index(item) if isinstance(item, str) else self._form(item, 1)
            for item in formula
        ]

    def _program(self, code: list[int]) -> int:
        return self.programs.setdefault(tuple(code), len(self.programs))

    def _amount(self, formula: Formula, factor: int) -> int:
        if (formula, factor) not in self._amounts:
            form = linear(formula)
            code = (
                [self._form(form, factor)]
                if form
                else self._code((*formula, *constant(factor), "*"))
            )
            self._amounts[formula, factor] = self._program(code)
        return self._amounts[formula, factor]


def _scales(task: NumericTask) -> list[int] | None:
    """For each variable, a factor that makes all its values whole; or None if there is none."""
    scales = [value.denominator for value in task.init]
    varying: set[tuple[int, Linear]] = set()
    for _, variable, _, amount in task.effects():
        if (step := fixed(amount)) is not None:
            scales[variable] = lcm(scales[variable], step.denominator)
        elif form := linear(amount):
            varying.add((variable, form))
        else:
            return None
    before = None
    while before != scales:
        if max(scales) > MAX_SCALE:
            return None
        before = list(scales)
        for variable, form in varying:
            checkpoint()
            needed = [Fraction(weight, before[index]).denominator for index, weight in form.terms]
            scales[variable] = lcm(scales[variable], form.constant.denominator, *needed)
    return scales
