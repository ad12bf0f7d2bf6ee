"""Exact arithmetic over numbered variables. What is linear is kept in a normal form."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from translate.lifted import ARITHMETIC, Number

Values = Sequence[Number] | Mapping[int, Number]


class Linear(NamedTuple):
    terms: tuple[tuple[int, Number], ...]  # variables in order, each with its weight
    constant: Number = 0

    def at(self, values: Values) -> Number:
        total = self.constant
        for variable, weight in self.terms:
            total += weight * values[variable]
        return total

    def times(self, factor: Number) -> "Linear":
        terms = [(x, whole(y * factor)) for x, y in self.terms if factor]
        return Linear(tuple(terms), whole(self.constant * factor))

    def plus(self, other: "Linear") -> "Linear":
        terms = self.terms or other.terms
        if self.terms and other.terms:
            weights = dict(self.terms)
            for variable, weight in other.terms:
                weights[variable] = whole(weights.get(variable, 0) + weight)
            terms = tuple(sorted(x for x in weights.items() if x[1]))
        return Linear(terms, whole(self.constant + other.constant))


Formula = tuple[Linear | str, ...]  # postfix; a single item unless it is not linear


def whole(value: Number) -> Number:
    """An int if it can be one, as those are far quicker."""
    return value.numerator if value.denominator == 1 else value


def constant(value: Number) -> Formula:
    return (Linear((), value),)


def variable(index: int) -> Formula:
    return (Linear(((index, 1),)),)


def linear(formula: Formula) -> Linear | None:
    return formula[0] if len(formula) == 1 and isinstance(formula[0], Linear) else None


def fixed(formula: Formula) -> Number | None:
    form = linear(formula)
    return None if form is None or form.terms else form.constant


def combined(left: Formula, operator: str, right: Formula) -> Formula:
    """Raises ZeroDivisionError for a divisor that is always 0."""
    a, b = linear(left), linear(right)
    if operator == "/" and b and not b.terms:
        operator, b = "*", Linear((), 1 / Fraction(b.constant))
    if a and b and operator in "+-":
        return (a.plus(b if operator == "+" else b.times(-1)),)
    if a and b and operator == "*" and not (a.terms and b.terms):
        return (a.times(b.constant) if a.terms else b.times(a.constant),)
    return (*left, *((b,) if b else right), operator)


def value_of(formula: Formula, values: Values) -> Number:
    """Raises ZeroDivisionError."""
    stack: list[Number] = []
    for item in formula:
        if isinstance(item, str):
            right = stack.pop()
            stack[-1] = ARITHMETIC[item](Fraction(stack[-1]) if item == "/" else stack[-1], right)
        else:
            stack.append(item.at(values))
    return whole(stack[0])


def variables_in(formula: Formula) -> list[int]:
    return [x for item in formula if isinstance(item, Linear) for x, _ in item.terms]
