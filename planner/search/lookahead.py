"""Executes as much of a relaxed plan as the real task allows (after Vidal, 2004).

Layout: `left` has the relaxed plan's operators, by the additive cost of the fact in `purpose`
that each is there for; one that is done with is -1. `readers` counts, for each variable, the
ready operators that need it, and is all zero between calls.

Invariant: `path` is applicable in the real task, so a lookahead adds edges and removes none.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.planner.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.search.space import StateSpace, holds, satisfied
from cython.cimports.translate.tables.rows import Ints, i32, i64, row


@cython.cclass
class Lookahead:
    def __init__(self, space: StateSpace) -> None:
        self.space = space
        self.readers = Ints(space.variables, 0)

    @cython.cfunc
    def follow(self, ff: FFHeuristic, state: cython.p_int) -> cython.void:
        """Advance the state that `ff` has just estimated. Leaves the operators in `path`."""
        self.order.clear()
        for i in range(ff.plan.size()):
            self.order.push_back(cython.cast(i64, ff.distance[ff.purpose[i]]) << 32 | i)
        sort(self.order.begin(), self.order.end())
        self.left.clear()
        self.purpose.clear()
        self.path.clear()
        for key in self.order:
            self.left.push_back(ff.plan[cython.cast(i32, key)])
            self.purpose.push_back(ff.purpose[cython.cast(i32, key)])
        while self.apply_ready(state) or self.repair(state):
            pass

    @cython.cfunc
    def apply_ready(self, state: cython.p_int) -> cython.bint:
        """Apply the applicable operators that disable no other such, or else the first one."""
        space = self.space
        pre = space.operators.pre
        self.ready.clear()
        for place in range(self.left.size()):
            operator = self.left[place]
            if operator >= 0 and satisfied(space, state, row(pre, operator)):
                if holds(space, state, self.purpose[place]):
                    self.left[place] = -1
                    continue
                self.ready.push_back(place)
                for fact in row(pre, operator):
                    self.readers[space.variable_of[fact]] += 1
        space.work += 2 * self.left.size()
        harmless = 0
        for i in range(self.ready.size()):
            if not self.disturbs(self.left[self.ready[i]]):
                self.ready[i], self.ready[harmless] = self.ready[harmless], self.ready[i]
                harmless += 1
        for place in self.ready:
            for fact in row(pre, self.left[place]):
                self.readers[space.variable_of[fact]] = 0
        for i in range(min(self.ready.size(), max(harmless, 1))):
            operator = self.left[self.ready[i]]
            if satisfied(space, state, row(pre, operator)):  # Derived facts may have changed.
                self.take(self.ready[i], operator, state)
        return not self.ready.empty()

    @cython.cfunc
    @cython.exceptval(check=False)
    def disturbs(self, operator: i32) -> cython.bint:
        variable_of = self.space.variable_of.data()
        for fact in row(self.space.operators.effects, operator):
            others: i32 = self.readers[variable_of[fact]]
            for needed in row(self.space.operators.pre, operator):
                others -= variable_of[needed] == variable_of[fact]
            if others:
                return True
        return False

    @cython.cfunc
    def repair(self, state: cython.p_int) -> cython.bint:
        """Replace one stuck operator by an applicable one that serves the same purpose."""
        space = self.space
        table = space.operators
        for place in range(self.left.size()):
            if self.left[place] < 0 or holds(space, state, self.purpose[place]):
                continue
            best: i32 = -1
            for effect in row(space.achievers, self.purpose[place]):
                operator = space.owner[effect]
                space.work += 2
                if (
                    satisfied(space, state, row(table.pre, operator))
                    and satisfied(space, state, row(table.conditions, effect))
                    and (best < 0 or table.costs[operator] < table.costs[best])
                ):
                    best = operator
            if best >= 0:
                self.take(place, best, state)
                return True
        return False

    @cython.cfunc
    def take(self, place: i32, operator: i32, state: cython.p_int) -> cython.void:
        self.space.advance(self.space.operators, operator, state)
        self.path.push_back(operator)
        self.left[place] = -1
