"""Random changes to a plan's sequence of moves. What they leave is a *sketch*, which may have gaps.

`lost` has the goals whose winners are gone, with the one to win first at its end. The `forced` move
has been put in a new place, and the `shunned` ones are to be replaced by others.
"""

import cython
from cython.cimports.libc.math import log
from cython.cimports.planner.engines.temporal.causes import Causes
from cython.cimports.planner.engines.temporal.course import Course
from cython.cimports.planner.engines.temporal.ruin import WIN
from cython.cimports.translate.tables.rows import Flags, contains, i32, mix, row, view

# What a move is needed for: by a later one that turns an atom of its making, or that relies on one.
TURNED = cython.declare(cython.char, 1)
RELIED_ON = cython.declare(cython.char, 2)


@cython.final
@cython.cclass
class Ruin:
    def __init__(self, course: Course) -> None:
        self.course, self.forced = course, -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def random(self) -> cython.double:
        """Strictly between 0 and 1."""
        self.seed = mix(self.seed + 0x9E3779B9, 1)
        return ((self.seed >> 11) + 0.5) / 9007199254740992.0

    @cython.cfunc
    @cython.exceptval(check=False)
    def below(self, count: i32) -> i32:
        return cython.cast(i32, self.random() * count)

    @cython.cfunc
    def vary(self, plan: Causes) -> cython.void:
        """The odds were tuned on the temporal list, where halving any changes little."""
        size: i32 = plan.moves.size()
        self.plan, self.forced = plan, -1
        self.dropped = Flags(size, 0)
        self.lost.clear()
        self.shunned.clear()
        choice = self.random()
        if size and choice < 0.45:
            self.replace()
        elif size and choice < 0.85:
            self.relocate()
        elif choice < 0.95:  # In the order of their starts, a position stands for a moment.
            starts: list[float] = plan.starts
            self.sketch = [plan.moves[at] for at in sorted(range(size), key=starts.__getitem__)]
        else:
            for at in range(self.below(size), size):
                self.dropped[at] = 1
            self.draw(WIN, size)

    @cython.cfunc
    @cython.exceptval(check=False)
    def some_position(self) -> i32:
        if self.plan.critical.size() and self.random() < 0.5:
            return self.plan.critical[self.below(self.plan.critical.size())]
        return self.below(self.plan.moves.size())

    @cython.cfunc
    def replace(self) -> cython.void:
        """Drops a few moves, mostly those that win goals, with all that serves only them."""
        size: i32 = self.plan.moves.size()
        shuns: cython.bint = self.random() < 0.5
        for _ in range(1 + cython.cast(i32, -log(self.random()))):
            at = self.some_position()
            if self.random() < 0.6:
                at = self.winner_after(at)
            self.drop(at, True)
            if shuns:
                self.shunned.push_back(self.plan.moves[at])
        self.draw(WIN, self.below(size + 1) if self.random() < 0.7 else size)

    @cython.cfunc
    def winner_after(self, at: i32) -> i32:
        """The first move that wins a goal, among those that this one leads to."""
        size: i32 = self.plan.moves.size()
        reached = Flags(size, 0)
        reached[at] = 1
        for later in range(at, size):
            for link in row(self.plan.links, later):
                reached[later] |= reached[link >> 1]
            if reached[later] and contains(view(self.plan.winners), later):
                return later
        return at

    @cython.cfunc
    def relocate(self) -> cython.void:
        """Mostly a move that others prepare for, and mostly to a place nearby."""
        size: i32 = self.plan.moves.size()
        at = self.some_position()
        for _ in range(3):
            if not self.is_prepared_for(at):
                at = self.some_position()
        self.drop(at, False)
        reach: i32 = 1 + cython.cast(i32, size * self.random() * self.random())
        place: i32 = at + self.below(2 * reach + 1) - reach
        self.forced = self.plan.moves[at]
        self.draw(self.forced, max(0, min(place, size)))

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_prepared_for(self, at: i32) -> cython.bint:
        for link in row(self.plan.links, at):
            if link & 1:
                return True
        return False

    @cython.cfunc
    def drop(self, first: i32, wholly: cython.bint) -> cython.void:
        """A move goes with it if a dropped one needed it more than any that stays. So the drive to
        a parcel goes with the loading, though the next drive sets out from there. Unless it goes
        `wholly`, the first move keeps what it turns."""
        size: i32 = self.plan.moves.size()
        by_dropped, by_kept = Flags(size, 0), Flags(size, 0)
        for at in self.plan.winners:
            if at >= 0:
                by_kept[at] = RELIED_ON
        self.dropped[first] = 1
        for at in range(size - 1, -1, -1):
            self.dropped[at] |= by_dropped[at] > by_kept[at]
            for link in row(self.plan.links, at):
                need: cython.char = RELIED_ON if link & 1 else TURNED
                if at == first and not wholly and need == TURNED:
                    by_kept[link >> 1] = RELIED_ON
                elif self.dropped[at] and need > by_dropped[link >> 1]:
                    by_dropped[link >> 1] = need
                elif not self.dropped[at] and need > by_kept[link >> 1]:
                    by_kept[link >> 1] = need

    @cython.cfunc
    def draw(self, item: i32, place: i32) -> cython.void:
        """The moves that are not dropped, with the item before that position."""
        size: i32 = self.plan.moves.size()
        self.sketch.clear()
        for at in range(size + 1):
            if at == place:
                self.sketch.push_back(item)
            if at < size and not self.dropped[at]:
                self.sketch.push_back(self.plan.moves[at])
        goals, urgencies = self.course.goal_variables, {}
        is_by_deadline: cython.bint = self.random() < 0.5
        for goal in range(self.course.goal.size()):
            for index in range(goals.start[goal], goals.start[goal + 1]):
                at = self.plan.winners[index]
                if at >= 0 and self.dropped[at]:
                    deadline = self.course.deadlines[self.plan.moves[at]] if is_by_deadline else 0.0
                    urgencies[self.course.goal[goal]] = -deadline, self.random()
        self.lost = sorted(urgencies, key=urgencies.__getitem__)
