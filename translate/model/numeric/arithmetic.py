"""Exact arithmetic over numbered variables. What is linear is kept in a normal form."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from translate.model.expressions import Number, calculated, whole

Values = Sequence[Number] | Mapping[int, Number]


class Linear(NamedTuple):
    terms: tuple[tuple[int, Number], ...]  # variables in order, each with its weight
    constant: Number = 0

    def at(self, values: Values) -> Number:
        total = self.constant
        for index, weight in self.terms:
            total += weight * values[index]
        return total

    def variables(self) -> list[int]:
        return [index for index, _ in self.terms]

    def times(self, factor: Number) -> "Linear":
        if not factor:
            return Linear(())
        terms = [(index, whole(weight * factor)) for index, weight in self.terms]
        return Linear(tuple(terms), whole(self.constant * factor))

    def plus(self, other: "Linear") -> "Linear":
        terms = self.terms or other.terms
        if self.terms and other.terms:
            weights = dict(self.terms)
            for index, weight in other.terms:
                weights[index] = whole(weights.get(index, 0) + weight)
            terms = tuple(sorted((index, weight) for index, weight in weights.items() if weight))
        return Linear(terms, whole(self.constant + other.constant))


Formula = tuple[Linear | str, ...]  # postfix; a single item unless it is not linear


def constant(value: Number) -> Formula:
    return (Linear((), value),)


def variable(index: int) -> Formula:
    return (Linear(((index, 1),)),)


def linear(formula: Formula) -> Linear | None:
    return formula[0] if len(formula) == 1 and isinstance(formula[0], Linear) else None


def fixed(formula: Formula) -> Number | None:
    """Its value, if it has no variables."""
    form = linear(formula)
    return None if form is None or form.terms else form.constant


def combined(left: Formula, operator: str, right: Formula) -> Formula:
    """Raises ZeroDivisionError for a divisor that is always 0."""
    if operator == "/" and (divisor := fixed(right)) is not None:
        operator, right = "*", constant(1 / Fraction(divisor))
    first, second = linear(left), linear(right)
    if first and second:
        if operator in "+-":
            return (first.plus(second if operator == "+" else second.times(-1)),)
        if operator == "*" and not second.terms:
            return (first.times(second.constant),)
        if operator == "*" and not first.terms:
            return (second.times(first.constant),)
    return (*left, *right, operator)


def negated(formula: Formula) -> Formula:
    return combined(constant(0), "-", formula)


def evaluated(formula: Formula, values: Values) -> Number:
    """Raises ZeroDivisionError."""
    stack: list[Number] = []
    for item in formula:
        if isinstance(item, str):
            right = stack.pop()
            stack[-1] = calculated(stack[-1], item, right)
        else:
            stack.append(item.at(values))
    return whole(stack[0])


def variables_in(formula: Formula) -> list[int]:
    return [index for item in formula if isinstance(item, Linear) for index, _ in item.terms]
