"""Arithmetic over numbers and function terms.

An expression is a tuple in postfix order, so that nothing recurses on its depth. For example,
`(* 2 (fuel ?v))` is `(2, ("fuel", "?v"), "*")`.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import TypeVar

T = TypeVar("T")
Atom = tuple[str, ...]  # the predicate or function, then the arguments
Number = int | Fraction
Expression = tuple[Number | Atom | str, ...]
Binding = Mapping[str, str]  # from variables to the terms that replace them
Form = dict[Atom, Number]  # a linear expression: the weight of each term, and of CONSTANT

ZERO: Expression = (0,)
ONE: Expression = (1,)
CONSTANT: Atom = ()
TOTAL_TIME: Atom = ("total-time",)
DURATION: Atom = ("?duration",)  # of the durative action that it stands in
ARITHMETIC = {"+": add, "-": sub, "*": mul, "/": truediv}

MAX_PLACES = 150  # A number in a file has at most 139 decimal places.


def whole(value: Number) -> Number:
    """An int if it can be one, as those are far quicker."""
    return value.numerator if value.denominator == 1 else value


def as_number(value: Number | float) -> Number:
    """A float stands for the decimal that it prints as."""
    return Fraction(str(value)) if isinstance(value, float) else value


def sign_of(value: Number) -> int:
    numerator = value.numerator  # It is far quicker to compare than a fraction.
    return (numerator > 0) - (numerator < 0)


def bit_size(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def bound(atom: Atom, binding: Binding) -> Atom:
    return tuple(map(binding.get, atom, atom))


def substituted(expression: Expression, binding: Binding) -> Expression:
    return tuple([bound(item, binding) if isinstance(item, tuple) else item for item in expression])


def replaced(expression: Expression, meanings: Mapping[Atom, Expression]) -> Expression:
    """With an expression in place of each of those terms."""
    parts = [meanings.get(x, (x,)) if isinstance(x, tuple) else (x,) for x in expression]
    return tuple([item for part in parts for item in part])


def terms_in(expression: Expression) -> list[Atom]:
    return [item for item in expression if isinstance(item, tuple)]


def arguments_in(expression: Expression) -> list[str]:
    return [name for term in terms_in(expression) for name in term[1:]]


def plus(left: Expression, right: Expression) -> Expression:
    if left == ZERO:
        return right
    return left if right == ZERO else (*left, *right, "+")


def folded(
    expression: Expression, operand: Callable[[Number | Atom], T], apply: Callable[[T, str, T], T]
) -> T:
    """Works from the operands up. Each way to evaluate or print an expression is one such fold."""
    stack: list[T] = []
    for item in expression:
        if isinstance(item, str):
            right = stack.pop()
            stack[-1] = apply(stack[-1], item, right)
        else:
            stack.append(operand(item))
    return stack[0]


def calculated(left: Number, operator: str, right: Number) -> Number:
    """Raises ZeroDivisionError."""
    return whole(ARITHMETIC[operator](Fraction(left) if operator == "/" else left, right))


def value_of(expression: Expression, values: Mapping[Atom, Number], binding: Binding) -> Number:
    """Raises ZeroDivisionError, or KeyError with the term that has no value."""

    def operand(item: Number | Atom) -> Number:
        if not isinstance(item, tuple):
            return item
        return values[bound(item, binding) if binding else item]

    return folded(expression, operand, calculated)


def added(form: Form, other: Form, factor: Number = 1) -> Form:
    """The first form plus `factor` times the second, without the terms whose weight is 0."""
    total = dict(form)
    for term, weight in other.items():
        total[term] = total.get(term, 0) + weight * factor
    return {term: weight for term, weight in total.items() if weight}


def linear_form(expression: Expression) -> Form | None:
    """None if it multiplies two terms, or divides by a term or by zero."""

    def operand(item: Number | Atom) -> Form | None:
        return {item: 1} if isinstance(item, tuple) else added({}, {CONSTANT: item})

    def apply(left: Form | None, operator: str, right: Form | None) -> Form | None:
        if left is None or right is None:
            return None
        if operator in "+-":
            return added(left, right, 1 if operator == "+" else -1)
        if operator == "*" and left.keys() <= {CONSTANT}:
            left, right = right, left
        if not right.keys() <= {CONSTANT} or (operator == "/" and not right):
            return None
        return added({}, left, calculated(1, operator, right.get(CONSTANT, 0)))

    return folded(expression, operand, apply)


def linear_part(expression: Expression) -> tuple[Expression, Expression]:
    """Two expressions whose sum it is. The first has all its linear summands."""
    Parts = tuple[Expression, Expression]

    def apply(left: Parts, operator: str, right: Parts) -> Parts:
        if operator in "+-":
            rest = ZERO if left[1] == right[1] == ZERO else (*left[1], *right[1], operator)
            return (*left[0], *right[0], operator), rest
        if operator == "*" and left[1] == ZERO and not terms_in(left[0]):
            left, right = right, left
        if right[1] != ZERO or terms_in(right[0]):
            return ZERO, (*plus(*left), *plus(*right), operator)
        rest = ZERO if left[1] == ZERO else (*left[1], *right[0], operator)
        return (*left[0], *right[0], operator), rest

    return folded(expression, lambda item: ((item,), ZERO), apply)


def show_atom(atom: Atom) -> str:
    return f"({' '.join(atom)})"


def show_number(value: Number) -> str:
    """Exactly: as a decimal if it has one, and else as a quotient."""
    for places in range(MAX_PLACES):
        if (value * 10**places).denominator == 1:
            units, fraction = divmod(int(abs(value) * 10**places), 10**places)
            sign = "-" if value < 0 else ""
            return f"{sign}{units}.{fraction:0{places}}" if places else f"{sign}{units}"
    return f"(/ {value.numerator} {value.denominator})"


def show_expression(expression: Expression) -> str:
    def operand(item: Number | Atom) -> str:
        if item == DURATION:
            return DURATION[0]
        return show_atom(item) if isinstance(item, tuple) else show_number(item)

    return folded(expression, operand, lambda left, operator, right: f"({operator} {left} {right})")
