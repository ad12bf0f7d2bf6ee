"""The revised simplex method with fractions, for a few constraints and columns that come on demand.

Counts of 10^15 must come out exactly, which is beyond a solver that works with doubles. The two
phases of the method are run as one: a price is first what a shortfall costs, which must come down
to 0, and then what the plan does.
"""

from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from translate.model.expressions import Number, whole

T = TypeVar("T")
Vector = dict[int, Number]  # by row, without the zeros


class _Column(NamedTuple, Generic[T]):
    name: T | None  # None for a row's own variable: its shortfall or its surplus
    entries: Vector
    shortfall: int
    cost: Number


class Simplex(Generic[T]):
    """Minimises the cost of amounts x >= 0 of the columns, whose sum is at least `needs`."""

    def __init__(self, needs: list[Number]) -> None:
        rows = range(len(needs))
        self._columns: list[_Column[T]] = [_Column(None, {row: -1}, 0, 0) for row in rows]
        self._basis: list[_Column[T]] = [
            _Column(None, {row: 1}, 1, 0) if needs[row] > 0 else self._columns[row] for row in rows
        ]
        self._inverse = [dict(column.entries) for column in self._basis]
        self._amounts = [max(need, -need) for need in needs]
        self.work = 0  # multiplications

    def add(self, name: T, entries: Vector, cost: Number) -> None:
        self._columns.append(_Column(name, entries, 0, cost))

    def is_feasible(self) -> bool:
        return not any(amount and column.shortfall for column, amount in self._basic())

    def solution(self) -> dict[T, Number]:
        return {
            column.name: amount
            for column, amount in self._basic()
            if column.name is not None and amount
        }

    def duals(self, of_cost: bool) -> Vector:
        """What a unit of each row is worth: towards the cost, or else towards the shortfall."""
        found: Vector = {}
        for column, inverse in zip(self._basis, self._inverse, strict=True):
            if price := column.cost if of_cost else column.shortfall:
                for row, value in inverse.items():
                    found[row] = found.get(row, 0) + price * value
            self.work += len(inverse)
        return found

    def pivot(self, first: bool = False) -> bool:
        """Returns whether a column has entered: that which gains most, or the `first` to gain."""
        entering = self._entering(first)
        if entering is None:
            return False
        steps = [_dot(row, entering.entries) for row in self._inverse]
        # Of the rows that allow least, one with a shortfall leaves first.
        limits = [
            (Fraction(self._amounts[row]) / step, -self._basis[row].shortfall, row)
            for row, step in enumerate(steps)
            if step > 0
        ]
        if not limits:
            return False
        amount, _, leaving = min(limits)
        divisor = Fraction(steps[leaving])
        pivot_row = {key: whole(value / divisor) for key, value in self._inverse[leaving].items()}
        for row, step in enumerate(steps):
            if step:
                self._inverse[row] = _minus(self._inverse[row], step, pivot_row)
                self._amounts[row] = whole(self._amounts[row] - step * amount)
                self.work += 3 * len(pivot_row)
        self._inverse[leaving], self._amounts[leaving] = pivot_row, whole(amount)
        self._basis[leaving] = entering
        return True

    def _basic(self) -> list[tuple[_Column[T], Number]]:
        return list(zip(self._basis, self._amounts, strict=True))

    def _entering(self, first: bool) -> _Column[T] | None:
        for_shortfall, for_cost = self.duals(of_cost=False), self.duals(of_cost=True)
        best = None
        most: tuple[Number, Number] = 0, 0
        self.work += 2 * sum(len(column.entries) + 1 for column in self._columns)
        for column in self._columns:
            entries = column.entries
            gain = _dot(for_shortfall, entries), _dot(for_cost, entries) - column.cost
            if gain > most:
                best, most = column, gain
                if first:
                    break
        return best


def _dot(one: Vector, other: Vector) -> Number:
    return sum(one.get(row, 0) * value for row, value in other.items())


def _minus(vector: Vector, factor: Number, other: Vector) -> Vector:
    changed = {row: whole(vector.get(row, 0) - factor * value) for row, value in other.items()}
    return {row: value for row, value in (vector | changed).items() if value}
