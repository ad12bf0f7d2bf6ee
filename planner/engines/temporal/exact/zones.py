"""A zone: bounds on the differences of a few times, kept closed under addition (Dill, 1989).

It is a simple temporal network that has forgotten the times that nothing will refer to again. So
two paths to a state can be compared: one whose zone lies within the other's has nothing new.
"""

from math import inf
from typing import NamedTuple

from translate.model.expressions import Number

Bound = tuple[Number | float, bool]  # and whether it may be reached
ANY: Bound = inf, False
SAME: Bound = 0, True
ORIGIN, NOW = 0, 1


class Zone(NamedTuple):
    """`bounds[i][j]` is the most that time i can be after time j."""

    bounds: tuple[tuple[Bound, ...], ...] = ((SAME, SAME), (ANY, SAME))

    def earliest(self, time: int) -> Number | float:
        return -self.bounds[ORIGIN][time][0]

    def within(self, other: "Zone") -> bool:
        rows = zip(self.bounds, other.bounds, strict=True)
        return all(all(map(tuple.__le__, own, theirs)) for own, theirs in rows)

    def where(self, later: int, earlier: int, most: Bound) -> "Zone | None":
        """With one more bound; or None if no times fit then."""
        old = self.bounds
        if _sum(old[earlier][later], most) < SAME:
            return None
        if old[later][earlier] <= most:
            return self
        rows = []
        for row in old:
            to_earlier = _sum(row[later], most)
            onwards = [_sum(to_earlier, bound) for bound in old[earlier]]
            rows.append(tuple(map(min, row, onwards)))
        return Zone(tuple(rows))

    def later(self) -> "Zone":
        """NOW has moved on, by however little or much."""
        rows = [(*row[:NOW], (row[NOW][0], False), *row[NOW + 1 :]) for row in self.bounds]
        rows[NOW] = tuple([SAME if time == NOW else ANY for time in range(len(rows))])
        return Zone(tuple(rows))

    def with_times(self, times: list[int]) -> "Zone":
        """Those times, in that order. One may be left out, or be there twice."""
        return Zone(tuple([tuple([self.bounds[i][j] for j in times]) for i in times]))


def _sum(one: Bound, other: Bound) -> Bound:
    return one[0] + other[0], one[1] and other[1]
