"""A puzzle as a subject."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.arrangement import Arrangement
from planner.engines.tables.entries import as_macros
from planner.engines.tables.groups.loops import by_loops
from planner.engines.tables.groups.orbits import by_orbits
from planner.plans.definitions import numbered
from planner.plans.plan import Plan
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.run.attempt import Subject
from planner.run.findings import Candidate
from planner.run.progress import Progress, Work
from planner.run.record import Record

# A brief phase may take this many times the work for the first plan, within these bounds.
PATIENCE, LEAST, MOST = 4, 20_000_000, 450_000_000
TRAINED = 200_000_000
STEP_WORK = 10_000  # ticks, to make macros of a solution


class Tables(Subject):
    kind, note = "puzzle", "The plan was made from a macro table."
    adoptable = 200  # Beyond that, the ground attempts gain little, and would lose the entries.

    def __init__(self, record: Record, puzzle: Puzzle) -> None:
        super().__init__(record)
        self.puzzle, self.whole = puzzle, puzzle.whole
        self.trained = False  # whether the library has a table for it
        self._arrangement: Arrangement | None = None
        self._arranging = self._arrange()

    def patience(self, spent: int) -> float:
        # A table that was at hand has cost no work, and its beam is what shortens the plan.
        return TRAINED if self.trained else min(max(PATIENCE * spent, LEAST), MOST)

    def _arrange(self) -> Iterator[Progress | None]:
        if not self.puzzle.gaps:
            self._arrangement = yield from by_orbits(self.puzzle)
        elif found := (yield from by_loops(self.puzzle)):
            self._arrangement, self.whole = found[0], self.whole and found[1]

    def arrangement(self) -> Work[Arrangement | None]:
        yield from chain(self._arranging)  # Closing a chain leaves it open for the others.
        return self._arrangement

    def found(self, entries: list[list[int]]) -> Iterator[Progress | Candidate]:
        """The plan that the moves make. It is checked at once where a move may differ from its
        step, in what it does or in what it costs."""
        yield Progress(work=STEP_WORK * sum(map(len, entries)), priority=float("inf"))
        if made := as_macros(self.puzzle, entries):
            parts, price = made
            unit_cost = self.lifted.has_unit_costs()
            plan = Plan(*numbered(parts), None, unit_cost, "mph")
            candidate = self.priced(plan, "mph", price, plan.length)
            exact = all(way.family.exact for move in self.puzzle.moves for way in move.ways)
            with suppress(InvalidPlan, TooHardToCheck):
                yield candidate if exact and unit_cost else candidate.checked()
