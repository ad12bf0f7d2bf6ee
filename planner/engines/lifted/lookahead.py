"""Executes as much of a lifted relaxed plan as the real task allows (after Vidal, 2004).

Layout: `left` has the relaxed plan's steps in its order; one that is done with is -1. `openings`
has schemas and positions in turn (see `openings`).

Invariant: `path` is applicable in the real task, so a lookahead adds edges and removes none.
"""

import cython
from cython.cimports.planner.engines.lifted.join import FOUND, Query
from cython.cimports.planner.engines.lifted.relaxation import Relaxation
from cython.cimports.planner.engines.lifted.space import holds
from cython.cimports.translate.tables.rows import clash, contains, i32, i64, row

OPENING_WORK = cython.declare(i64, 100_000)  # ticks for finding one
WINDOW = cython.declare(i32, 500)  # how many later steps are asked whether they should go first


@cython.final
@cython.cclass
class Lookahead:
    """If it `repairs`, it replaces a failing step by one with the same purpose, or skips it.
    Otherwise it stops there: that takes more evaluations, but makes fewer detours."""

    def __init__(
        self, relaxation: Relaxation, openings: list[tuple[int, int]], repairs: bool
    ) -> None:
        self.relaxation, self.space, self.repairs = relaxation, relaxation.space, repairs
        self.openings = [number for opening in openings for number in opening]

    @cython.cfunc
    def follow(self) -> cython.void:
        """Advance the state that has just been estimated. Leaves the steps in `path`."""
        space, purpose = self.space, self.relaxation.purpose.data()
        self.left = self.relaxation.plan
        self.path.clear()
        long = self.repairs and self.left.size() > WINDOW
        for turn in range((3 if self.repairs else 1) + long):
            for place in range(self.left.size()):
                if self.left[place] < 0 or holds(space, 2 * purpose[place]):
                    continue
                if not self.is_ready(place) and (self.repairs or self.path.empty()):
                    other = space.achiever(purpose[place])
                    if other >= 0:
                        self.left[place] = other
                if turn == 3 and not self.is_ready(place):
                    self.restore(self.left[place])
                if self.is_ready(place):
                    self.take(place)
                elif not self.repairs:
                    return

    @cython.cfunc
    def restore(self, step: i32) -> cython.void:
        """Bring about the one atom that it lacks. A new estimate would do that with fewer detours,
        but one for each step of a long plan takes quadratic time."""
        space = self.space
        lacking: i32 = -1
        for literal in row(space.needs, step):
            if not holds(space, literal):
                if lacking >= 0 or literal & 1:
                    return
                lacking = literal >> 1
        other = space.achiever(lacking) if lacking >= 0 else -1
        if other >= 0 and not clash(row(space.effects, other), row(space.needs, step)):
            space.apply(other)
            self.path.push_back(other)

    @cython.cfunc
    def is_ready(self, place: i32) -> cython.bint:
        space, step = self.space, self.left[place]
        if step < 0 or holds(space, 2 * self.relaxation.purpose[place]):
            return False
        return space.allows(step)

    @cython.cfunc
    def take(self, place: i32) -> cython.void:
        """A later step goes first if this one would disable it and it can do no harm to this one,
        or in its stead if it serves both."""
        space = self.space
        end: i32 = min(cython.cast(i32, self.left.size()), place + WINDOW)
        space.join.work += 3 * (end - place)
        for later in range(place + 1, end):
            if self.is_ready(later):
                step: i32 = self.left[place]
                other: i32 = self.left[later]
                if contains(row(space.effects, other), 2 * self.relaxation.purpose[place]):
                    self.left[place] = other
                elif clash(row(space.effects, step), row(space.needs, other)):
                    if not clash(row(space.effects, other), row(space.needs, step)):
                        space.apply(other)
                        self.path.push_back(other)
                        self.left[later] = -1
        self.use_openings(self.left[place])
        if self.is_ready(place):
            space.apply(self.left[place])
            self.path.push_back(self.left[place])
        self.left[place] = -1

    @cython.cfunc
    def use_openings(self, step: i32) -> cython.void:
        """Those that the step would close."""
        space, join = self.space, self.space.join
        query: Query
        for index in range(row(space.effects, step).size()):
            literal: i32 = row(space.effects, step)[index]
            for i in range(self.openings.size() // 2 * (literal & 1)):
                query = space.queries[self.openings[2 * i]]
                # Each one uses something up for good, so this ends.
                while holds(space, literal ^ 1):
                    join.start(query)
                    if not join.assume(self.openings[2 * i + 1], literal >> 1):
                        break
                    if join.next(join.work + OPENING_WORK) != FOUND:
                        break
                    other = space.step(self.openings[2 * i], join.values.data())
                    space.apply(other)
                    self.path.push_back(other)
