"""A numeric task as arrays of doubles, for the kernels.

Each variable is multiplied by a *scale*, and each linear test by another. If that makes all numbers
whole, the encoding is `exact` for as long as they stay below 2^53. Otherwise it is only a guide: a
plan is tried with fractions, and nothing is proved.
"""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from translate.lifted import Number
from translate.model.numeric.arithmetic import Formula, Linear, constant, fixed, linear
from translate.model.numeric.conditions import TRUE, Gate
from translate.model.numeric.task import NumericTask, Operator, State

MAX_SCALE = 10**9
TOLERANCE = 1e-9  # of a test that is not exact
OPERATORS = "+-*/"  # In a program, these are -1 to -4, and other items are forms.
TEST, AND, OR = 0, 1, 2


class Encoding(NamedTuple):
    """A *form* is linear. An *amount* is a program over forms, and mostly just one.

    A node is a kind, its parts and an amount; a test holds if that is at least 0. An effect is a
    condition, a variable, whether it adds, and an amount. Costs are effects on the variable -1.
    """

    atoms: int
    scales: list[int]
    forms: list[tuple[list[int], list[float], float]]
    programs: list[list[int]]
    nodes: list[tuple[int, list[int], int]]
    operators: list[tuple[int, list[tuple[int, int, bool, int]]]]
    numbers: dict[int, int]  # of the task's conditions among the nodes
    cost_scale: int
    exact: bool

    def values(self, state: State) -> list[float]:
        return [_float(x * y) for x, y in zip(state, self.scales, strict=True)]

    def goal(self, task: NumericTask, condition: int) -> list[int]:
        """The nodes of its conjuncts. Raises KeyError if one has not been encoded."""
        return [self.numbers[x] for x in task.conditions.conjuncts(condition)]


def _float(value: Number) -> float:
    return float(max(min(value, 10**300), -(10**300)))


def encode(task: NumericTask, goals: list[int]) -> Encoding:
    scales, exact = _scales(task)
    forms: dict[tuple, int] = {}
    programs: dict[tuple[int, ...], int] = {}
    amounts: dict[tuple[Formula, Number], int] = {}

    def weights(form: Linear) -> list[Number]:
        terms = [y if scales[x] == 1 else Fraction(y, scales[x]) for x, y in form.terms]
        return [*terms, form.constant]

    def number(form: Linear, factor: Number, shift: float = 0) -> int:
        *terms, rest = [_float(x * factor) for x in weights(form)]
        return forms.setdefault(
            (tuple(x for x, _ in form.terms), (*terms,), rest + shift), len(forms)
        )

    def program(items: list[int]) -> int:
        return programs.setdefault((*items,), len(programs))

    def items(formula: Formula) -> list[int]:
        return [~OPERATORS.index(x) if isinstance(x, str) else number(x, 1) for x in formula]

    def amount(formula: Formula, factor: int) -> int:
        if (formula, factor) not in amounts:
            form = linear(formula)
            code = [number(form, factor)] if form else items((*formula, *constant(factor), "*"))
            amounts[formula, factor] = program(code)
        return amounts[formula, factor]

    roots = [y for x in task.operators for y in x.conditions()]
    used = task.conditions.below({TRUE, *goals, *roots, *[x.precondition for x in task.operators]})
    numbers = {old: new for new, old in enumerate(used)}
    nodes: list[tuple[int, list[int], int]] = []
    whole = exact
    for node in map(task.conditions.nodes.__getitem__, used):
        if isinstance(node, Gate):
            nodes.append((AND if node.conjunctive else OR, [numbers[x] for x in node.parts], -1))
            continue
        form, slack = linear(node.formula), -TOLERANCE if node.strict else TOLERANCE
        if form and (whole or form.terms[0][0] < task.atoms):
            code = [number(form, lcm(*[x.denominator for x in weights(form)]), -node.strict)]
        elif form:
            code = [number(form, 1, slack)]
        else:
            code, exact = items((*node.formula, *constant(Fraction(slack)), "+")), False
        nodes.append((TEST, [], program(code)))
    prices = [linear(y) for x in task.operators for _, y in x.costs]
    cost_scale = lcm(*{y.denominator for x in prices if x for y in weights(x)})
    if cost_scale > MAX_SCALE or None in prices:
        cost_scale, exact = 1, False

    def effects(operator: Operator) -> list[tuple[int, int, bool, int]]:
        costs = [(numbers[x], -1, True, amount(y, cost_scale)) for x, y in operator.costs]
        return [(numbers[a], b, c, amount(d, scales[b])) for a, b, c, d in operator.effects] + costs

    operators = [(numbers[x.precondition], effects(x)) for x in task.operators]
    listed = [(list(x), list(y), z) for x, y, z in forms]
    code_lists = [list(x) for x in programs]
    return Encoding(
        task.atoms, scales, listed, code_lists, nodes, operators, numbers, cost_scale, exact
    )


def _scales(task: NumericTask) -> tuple[list[int], bool]:
    scales, varying = [x.denominator for x in task.init], dict[tuple[int, Linear | None], None]()
    for _, variable, _, amount in (y for x in task.operators for y in x.effects):
        if (step := fixed(amount)) is not None:
            scales[variable] = lcm(scales[variable], step.denominator)
        else:
            varying[variable, linear(amount)] = None
    before = None
    while before != scales:
        before = list(scales)
        for variable, form in varying:
            if form is None or scales[variable] > MAX_SCALE:
                return [1] * len(scales), False
            needed = [Fraction(y, scales[x]).denominator for x, y in form.terms]
            scales[variable] = lcm(scales[variable], form.constant.denominator, *needed)
    return (scales, True) if max(scales, default=1) <= MAX_SCALE else ([1] * len(scales), False)
