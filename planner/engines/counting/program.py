"""Integer programs with exact numbers. All columns are whole and at least 0, and all rows say that
a sum is at least something.

Any weights for the rows that are not negative give a lower bound, by weak duality. So a solver
with doubles may propose the weights, and nothing rests on its being right.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import ceil, floor, gcd, inf, lcm
from typing import NamedTuple

from translate.model.expressions import Number

Terms = dict[int, Number]  # by column


class Row(NamedTuple):
    terms: dict[int, int]
    least: int


class Region(NamedTuple):
    """A part of a program: with tighter bounds for some columns, and with some optional rows."""

    bounds: Mapping[int, tuple[int, int | float]]
    rows: tuple[int, ...]


class Program:
    """A row is `optional` if it belongs to one of the `choices`, of whose rows one must hold."""

    def __init__(self) -> None:
        self.costs: list[Number] = []
        self.most: list[int | float] = []
        self.rows: list[Row] = []
        self.choices: list[range] = []
        self.optional: set[int] = set()
        self.surpluses: set[int] = set()

    def column(self, cost: Number, most: int | float = inf) -> int:
        self.costs.append(cost)
        self.most.append(most)
        return len(self.costs) - 1

    def require(self, terms: Terms, least: Number, strict: bool = False) -> None:
        """It is scaled to whole numbers without a common factor, and then its bound is rounded."""
        unit = common_unit(terms.values())
        scaled = {column: int(weight / unit) for column, weight in terms.items() if weight}
        self.rows.append(Row(scaled, int(rounded_up(terms, least, strict) / unit)))

    def name_surplus(self) -> None:
        """Adds a column for how far the last row's sum lies above its bound."""
        terms, least = self.rows.pop()
        surplus = self.column(0)
        self.surpluses.add(surplus)
        self.require({**terms, surplus: -1}, least)
        self.require({**{column: -terms[column] for column in terms}, surplus: 1}, -least)

    def require_one_of(self, rows: list[tuple[Terms, Number, bool]]) -> None:
        self.choices.append(range(len(self.rows), len(self.rows) + len(rows)))
        self.optional.update(self.choices[-1])
        for row in rows:
            self.require(*row)

    def bounds(self, column: int, region: Region) -> tuple[int, int | float]:
        return region.bounds.get(column, (0, self.most[column]))

    def holds(self, row: int, values: Mapping[int, int]) -> bool:
        terms, least = self.rows[row]
        return sum(weight * values.get(column, 0) for column, weight in terms.items()) >= least

    def bound(self, weights: Mapping[int, Number], region: Region, costs: Terms) -> Number | float:
        """No solution in the region has lower `costs`. With no costs, a bound above 0 shows that
        it has no solution."""
        scale = lcm(*[weight.denominator for weight in weights.values()])
        reduced = {column: cost * scale for column, cost in costs.items()}
        total: Number = 0
        for row, weight in weights.items():
            if weight > 0 and (row not in self.optional or row in region.rows):
                factor = int(weight * scale)
                total += factor * self.rows[row].least
                for column, entry in self.rows[row].terms.items():
                    reduced[column] = reduced.get(column, 0) - factor * entry
        for column, cost in reduced.items():
            least, most = self.bounds(column, region)
            if cost >= 0:
                total += cost * least
            elif isinstance(most, float):
                return -inf
            else:
                total += cost * most
        return Fraction(total) / scale


def rounded_up(terms: Terms, least: Number, strict: bool) -> Fraction:
    """The terms' sum is a multiple of their unit. So if it reaches `least`, it reaches this."""
    unit = common_unit(terms.values())
    return unit * (floor(least / unit) + 1 if strict else ceil(least / unit))


def common_unit(numbers: Iterable[Number]) -> Fraction:
    """The greatest of which they are all whole multiples; or 1, if they are all 0."""
    given = list(numbers)
    above = gcd(*[number.numerator for number in given])
    return Fraction(above or 1, lcm(*[number.denominator for number in given]))
