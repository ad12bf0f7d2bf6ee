"""The revised simplex method with fractions, for a few constraints and columns that come on demand.

Counts of 10^15 must come out exactly, which is beyond a solver that works with doubles.
"""

from collections.abc import Hashable
from fractions import Fraction

from translate.lifted import Number
from translate.model.numeric.arithmetic import whole

Column = dict[int, Number]
# A price is what a shortfall costs, and then what the plan does; the first must come down to 0.
Price = tuple[Number, Number]


class Simplex:
    """Minimises the cost of amounts x >= 0 of the columns, whose sum is at least `needs`."""

    def __init__(self, needs: list[Number]) -> None:
        self._inverse: list[Column] = [{i: 1 if x > 0 else -1} for i, x in enumerate(needs)]
        self._amounts = [max(x, -x) for x in needs]
        self._basis: list[tuple[Hashable, Price]] = [(None, (int(x > 0), 0)) for x in needs]
        self._columns: list[tuple[Hashable, Column, Number]] = [
            (None, {i: -1}, 0) for i in range(len(needs))
        ]
        self.work = 0  # multiplications

    def add(self, name: Hashable, column: Column, cost: Number) -> None:
        self._columns.append((name, column, cost))

    def is_feasible(self) -> bool:
        return not any(y and x[1][0] for x, y in zip(self._basis, self._amounts, strict=True))

    def solution(self) -> dict[Hashable, Number]:
        return {
            x[0]: y
            for x, y in zip(self._basis, self._amounts, strict=True)
            if x[0] is not None and y
        }

    def duals(self, phase: int) -> Column:
        """What a unit of each row is worth, in that part of the price."""
        found: Column = {}
        for (_, price), inverse in zip(self._basis, self._inverse, strict=True):
            for row, value in inverse.items() if price[phase] else ():
                found[row] = found.get(row, 0) + price[phase] * value
            self.work += len(inverse)
        return found

    def pivot(self, first: bool = False) -> bool:
        """Returns whether a column has entered: the most promising, or the `first` that will do."""
        short, costly = self.duals(0), self.duals(1)
        gains = [
            (
                sum(short.get(x, 0) * y for x, y in column.items()),
                sum(costly.get(x, 0) * y for x, y in column.items()) - cost,
            )
            for _, column, cost in self._columns
        ]
        self.work += 2 * sum(len(x[1]) + 1 for x in self._columns)
        better = [i for i, gain in enumerate(gains) if gain > (0, 0)]
        if not better:
            return False
        name, column, cost = self._columns[
            better[0] if first else max(better, key=gains.__getitem__)
        ]
        steps = [sum(row.get(x, 0) * y for x, y in column.items()) for row in self._inverse]
        limits = [
            (Fraction(self._amounts[i]) / x, -self._basis[i][1][0], i)
            for i, x in enumerate(steps)
            if x > 0
        ]
        if not limits:
            return False
        amount, _, leaving = min(limits)
        own = {x: whole(y / Fraction(steps[leaving])) for x, y in self._inverse[leaving].items()}
        for i, step in enumerate(steps):
            if step:
                row = self._inverse[i]
                changed = {x: whole(row.get(x, 0) - step * y) for x, y in own.items()}
                self._inverse[i] = {x: y for x, y in (row | changed).items() if y}
                self._amounts[i] = whole(self._amounts[i] - step * amount)
                self.work += 3 * len(own)
        self._inverse[leaving], self._amounts[leaving] = own, whole(amount)
        self._basis[leaving] = name, (0, cost)
        return True
