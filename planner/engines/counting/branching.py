"""Branch and bound (Land and Doig, 1960), best bound first. Its bounds are exact."""

from heapq import heappop, heappush
from itertools import count
from math import ceil, floor, inf

from planner.engines.counting.highs import Relaxation
from planner.engines.counting.program import Program, Region, common_unit
from planner.run.progress import Work
from translate.model.expressions import Number, whole

NEARLY = 1e-6  # A value so near to a whole number is taken for it.

Bound = Number | float
Solution = dict[int, int]  # by column, without the zeros


class Branching:
    """It passes over the regions that cannot go below the `ceiling`, which its user may lower."""

    def __init__(self, program: Program) -> None:
        self._program, self._relaxation = program, Relaxation(program)
        self._unit, self._numbers = common_unit(program.costs), count()
        # Of two regions with one bound, the newer goes first.
        self._open: list[tuple[Bound, int, Region]] = [(-inf, 0, Region({}, ()))]
        self._settled: Bound = inf  # the lowest bound of a region that is not to be split
        self.ceiling: Bound = inf

    @property
    def lower(self) -> Bound:
        """No solution costs less."""
        return min(self._settled, self._open[0][0] if self._open else inf)

    @property
    def is_done(self) -> bool:
        return not self._open or self._open[0][0] >= self.ceiling

    def step(self) -> Work[Solution | None]:
        """Looks into one region. Gives its cheapest solution, if that is whole."""
        known, _, region = self._open[0]
        relaxed, values = yield from self._relaxation.solve(region)
        heappop(self._open)
        if not isinstance(relaxed, float):
            relaxed = whole(ceil(relaxed / self._unit) * self._unit)
        bound = max(known, relaxed)
        parts = self._split(region, values) if values is not None and bound < self.ceiling else []
        for part in parts:
            heappush(self._open, (bound, -next(self._numbers), part))
        if parts:
            return None
        self._settled = min(self._settled, bound)
        return _rounded(values) if values is not None and bound < self.ceiling else None

    def _split(self, region: Region, values: dict[int, float]) -> list[Region]:
        """Parts that hold all its solutions, but not these values. The likeliest is the last."""
        errors = {column: abs(value - round(value)) for column, value in values.items()}
        if broken := [column for column, error in errors.items() if error > NEARLY]:
            column = max(broken, key=lambda x: (x in self._program.surpluses, errors[x]))
            least, most = self._program.bounds(column, region)
            below = floor(values[column])
            halves = [(below + 1, most), (least, below)]
            if values[column] - below > 1 / 2:
                halves.reverse()
            return [region._replace(bounds={**region.bounds, column: half}) for half in halves]
        solution = _rounded(values)
        for choice in self._program.choices:
            if not any(row in region.rows or self._program.holds(row, solution) for row in choice):
                return [region._replace(rows=(*region.rows, row)) for row in choice]
        return []


def _rounded(values: dict[int, float]) -> Solution:
    return {column: round(value) for column, value in values.items() if round(value)}
