"""The linear relaxation of a program, solved with doubles by HiGHS (Huangfu and Hall, 2018).

Each bound that comes out has been worked out again with fractions, from the solver's dual values.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from math import inf
from typing import NamedTuple

import highspy

from planner.engines.counting.program import Program, Region, Terms
from planner.run.progress import Progress, Work
from translate.model.expressions import Number

LARGEST = 10**14  # HiGHS refuses entries from 10^15 on.
PIVOTS = 500  # between two pauses
TINY, DENOMINATOR = 1e-9, 10**6
SOLVING_WORK, COLUMN_WORK = 100_000, 200  # ticks
_OPTIONS = {"output_flag": False, "presolve": "off", "solver": "simplex", "threads": 1}


class Relaxed(NamedTuple):
    """No solution costs less than `bound`. The `values` are a guess, and lack the zeros."""

    bound: Number | float
    values: dict[int, float] | None = None


def fits(program: Program) -> bool:
    entries = [entry for row in program.rows for entry in (row.least, *row.terms.values())]
    return all(-LARGEST < number < LARGEST for number in (*entries, *program.costs))


class Relaxation:
    """Each region is solved from the basis of the last."""

    def __init__(self, program: Program) -> None:
        self._program, self._region = program, Region({}, ())
        self._costs = {column: cost for column, cost in enumerate(program.costs) if cost}
        self._solver = solver = highspy.Highs()
        for name, value in (_OPTIONS | {"simplex_iteration_limit": PIVOTS}).items():
            solver.setOptionValue(name, value)
        rows, columns = program.rows, len(program.costs)
        solver.addVars(columns, [0.0] * columns, list(map(float, program.most)))
        solver.changeColsCost(columns, list(range(columns)), list(map(float, program.costs)))
        least = [-inf if at in program.optional else float(x.least) for at, x in enumerate(rows)]
        starts = list(accumulate([len(row.terms) for row in rows], initial=0))
        indices = [column for row in rows for column in row.terms]
        entries = [float(entry) for row in rows for entry in row.terms.values()]
        solver.addRows(len(rows), least, [inf] * len(rows), starts.pop(), starts, indices, entries)
        self._size = len(rows) + columns

    def solve(self, region: Region) -> Work[Relaxed]:
        solver, statuses = self._solver, highspy.HighsModelStatus
        self._enter(region)
        while True:
            solver.run()
            pivots = max(solver.getInfo().simplex_iteration_count, 0)
            yield Progress(work=SOLVING_WORK + self._size * (COLUMN_WORK + 2 * pivots))
            if (status := solver.getModelStatus()) != statuses.kIterationLimit:
                break
        if status == statuses.kInfeasible:
            ray = solver.getDualRay()[2]
            return Relaxed(inf if self._certified(ray, region, {}, TINY) > 0 else -inf)
        if status != statuses.kOptimal:
            return Relaxed(-inf)
        solution, value = solver.getSolution(), solver.getInfo().objective_function_value
        bound = self._certified(solution.row_dual, region, self._costs, value - 1e-6)
        return Relaxed(bound, {at: x for at, x in enumerate(solution.col_value) if x > TINY})

    def _enter(self, region: Region) -> None:
        program, old = self._program, self._region
        for column in old.bounds.keys() | region.bounds.keys():
            if old.bounds.get(column) != region.bounds.get(column):
                self._solver.changeColBounds(column, *map(float, program.bounds(column, region)))
        for row in set(old.rows).symmetric_difference(region.rows):
            least = program.rows[row].least if row in region.rows else -inf
            self._solver.changeRowBounds(row, float(least), inf)
        self._region = region

    def _certified(
        self, duals: Sequence[float], region: Region, costs: Terms, hoped: float
    ) -> Number | float:
        best: Number | float = -inf
        for weights in _roundings({row: float(x) for row, x in enumerate(duals) if x > TINY**2}):
            best = max(best, self._program.bound(weights, region, costs))
            if best >= hoped:
                break
        return best


def _roundings(duals: dict[int, float]) -> Iterator[dict[int, Number]]:
    """The true values are mostly simple fractions. If not, the least error in the wrong direction
    makes an unbounded column seem to gain, so they are also tried a little smaller and larger."""
    yield {row: Fraction(value).limit_denominator(DENOMINATOR) for row, value in duals.items()}
    for factor in (1 - 1e-12, 1 + 1e-12, 1 - TINY, 1 + TINY):
        yield {row: Fraction(value * factor) for row, value in duals.items()}
