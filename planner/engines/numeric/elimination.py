"""Shortens a numeric plan by leaving out repetitions, and whatever then fails.

A step that moves a number is seldom of no use by itself: a later one moves it back. So two runs
of steps that pull a variable in opposite directions are also cut down together.
"""

import cython
from cython.cimports.libc.math import floor
from cython.cimports.planner.engines.numeric.space import NumericSpace, Reals
from cython.cimports.translate.tables.rows import Ints, i32, i64, row, view

from planner.run import progress
from translate.support.checkpoint import checkpoint

SLICE = cython.declare(i64, progress.SLICE)

PARTNERS = cython.declare(i32, 4)  # the nearest opposite runs that are tried with each
MAX_TIMES = 2**53  # Beyond this, a double cannot count repetitions.


@cython.final
@cython.cclass
class Elimination:
    space: NumericSpace
    goal: Ints
    start: Reals
    operators: Ints
    times: Reals
    trial: Reals
    before: Reals  # the state before the run that is being cut
    state: Reals
    cost: cython.double  # from there on
    end: i64

    def __init__(self, space: NumericSpace, start: list[float], goal: list[int]) -> None:
        space.check(start, goal)
        self.space, self.start, self.goal = space, start, goal

    def shorten(self, plan: list[tuple[int, int]], budget: i64) -> list[tuple[int, int]]:
        """One pass, or as much of it as the budget allows."""
        space = self.space
        if [times for _, times in plan if times > MAX_TIMES]:
            return plan
        self.operators = [operator for operator, _ in plan]
        self.times = [times for _, times in plan]
        for operator in self.operators:
            if not 0 <= operator < space.operators:
                raise ValueError("there is no such operator")
        self.before, self.end = self.start, space.work + budget
        for at in range(self.operators.size()):
            checkpoint()
            if space.work >= self.end:
                break
            self.trial = self.times
            self.cost = self.execute(at)
            self.cut(at, -1)
            left: i32 = PARTNERS
            for later in range(at + 1, self.operators.size()):
                if left and self.times[at] and self.times[later] and self.opposed(at, later):
                    left -= 1
                    self.cut(at, later)
            self.state = self.before
            self.repeat(self.operators[at], self.times[at])
            self.before = self.state
        kept = [at for at in range(self.times.size()) if self.times[at]]
        return [(self.operators[at], int(self.times[at])) for at in kept]

    @cython.cfunc
    def cut(self, first: i32, second: i32) -> cython.void:
        """By all, or else by one, and then by twice as many for as long as that works."""
        size: cython.double = self.most(first, second)
        if not size or self.is_cheaper(first, second, size) or size == 1:
            return
        size = 1
        while size >= 1 and self.space.work < self.end:
            fits: cython.bint = size <= self.most(first, second)
            size = 2 * size if fits and self.is_cheaper(first, second, size) else floor(size / 4)

    @cython.cfunc
    def most(self, first: i32, second: i32) -> cython.double:
        size: cython.double = self.times[first]
        if second >= 0 and self.times[second] < size:
            size = self.times[second]
        return size

    @cython.cfunc
    def is_cheaper(self, first: i32, second: i32, size: cython.double) -> cython.bint:
        self.trial = self.times
        self.trial[first] -= size
        if second >= 0:
            self.trial[second] -= size
        cost = self.execute(first)
        if not cost <= self.cost:
            return False
        self.cost, self.times = cost, self.trial
        return True

    @cython.cfunc
    def execute(self, first: i32) -> cython.double:
        """The cost of the `trial` from there on, which loses the steps that fail; or infinity."""
        space = self.space
        self.state = self.before
        total: cython.double = 0
        for at in range(first, self.operators.size()):
            if self.trial[at]:
                self.trial[at] = self.repeat(self.operators[at], self.trial[at])
                total += space.cost
        space.judge(self.state.data())
        return total if space.all_hold(view(self.goal)) else float("inf")

    @cython.cfunc
    def repeat(self, operator: i32, times: cython.double) -> cython.double:
        """How often it could be taken. Leaves the cost of that in the space."""
        space, state = self.space, self.state.data()
        done: cython.double = 0
        total: cython.double = 0
        pause: i64 = space.work + SLICE
        while done < times and space.allows(operator, state):
            if space.work >= pause:
                checkpoint()
                pause = space.work + SLICE
            size = space.repeats(operator, state, times - done)
            space.advance(operator, state, size)
            done, total = done + size, total + space.cost
        space.cost = total
        return done

    @cython.cfunc
    def opposed(self, first: i32, second: i32) -> cython.bint:
        """Whether the two runs move some fluent in opposite directions."""
        space, state = self.space, self.state.data()
        space.work += 10
        for one in row(space.effects, self.operators[first]):
            if space.targets[one] < space.atoms or not space.additive[one]:
                continue
            for other in row(space.effects, self.operators[second]):
                if space.targets[other] == space.targets[one] and space.additive[other]:
                    step = space.value(space.sources[one], state)
                    if step * space.value(space.sources[other], state) < 0:
                        return True
        return False
