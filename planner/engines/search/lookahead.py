"""Executes as much of a relaxed plan as the real task allows (after Vidal, 2004).

The relaxation uses one hand for everything, and never comes back for more. So a step may be handed
to a like resource that is free, and a fact that a long plan has used up may be restored.

Layout: `left` has a window on the relaxed plan's operators, by `depth`: the additive cost of the
`purpose` that each is there for. One that is done with is -1. `coming` has the goals outside the
window, the nearest last, as -(depth << 32 | index in the plan). `readers` counts, for each
variable, the ready operators that need it, and `due` flags the purposes that are left.
Both are all zero between calls.

Invariant: `path` is applicable in the real task, so a lookahead adds edges and removes none.
"""

import cython
from cython.cimports.libcpp.algorithm import sort, upper_bound
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.kernels.space import StateSpace, holds, satisfied
from cython.cimports.translate.tables.rows import Ints, Span, contains, i32, i64, row

WINDOW = cython.declare(i32, 500)  # Each step looks at all of it, and a plan may be very long.
HANDED = cython.declare(i32, 2)  # stuck operators that each step tries to hand over


@cython.cclass
class Lookahead:
    def __init__(self, space: StateSpace) -> None:
        self.space = space
        self.readers = Ints(space.variables, 0)
        self.due.resize(space.facts, 0)
        self.is_goal.resize(space.facts, 0)
        for fact in space.goal:
            self.is_goal[fact] = 1

    @cython.cfunc
    def follow(self, ff: FFHeuristic, state: cython.p_int) -> cython.void:
        """Advance the state that `ff` has just estimated. Leaves the operators in `path`."""
        self.left.clear()
        self.path.clear()
        self.coming.clear()
        for index in range(ff.plan.size()):
            if not index or (self.is_goal[ff.purpose[index]] and ff.plan.size() > WINDOW):
                self.coming.push_back(
                    -(cython.cast(i64, ff.distance[ff.purpose[index]]) << 32 | index)
                )
        sort(self.coming.begin(), self.coming.end())
        while True:
            self.refill(ff)
            self.hand_over(state)
            if self.apply_ready(state) or self.repair(state):
                continue
            # A new estimate makes fewer detours, but one for each step takes quadratic time.
            if ff.plan.size() <= WINDOW or not self.restore(state):
                if self.coming.empty():
                    return
                self.left.clear()

    @cython.cfunc
    def refill(self, ff: FFHeuristic) -> cython.void:
        """With all that a goal needs at once. That follows the goal's own operator in the plan."""
        kept: cython.size_t = 0
        for place in range(self.left.size()):
            if self.left[place] >= 0:
                self.left[kept], self.purpose[kept] = self.left[place], self.purpose[place]
                self.depth[kept] = self.depth[place]
                kept += 1
        self.left.resize(kept)
        self.purpose.resize(kept)
        self.depth.resize(kept)
        while not self.coming.empty() and self.left.size() < WINDOW:
            first = cython.cast(i32, -self.coming.back())
            self.coming.pop_back()
            for index in range(first, ff.plan.size()):
                purpose: i32 = ff.purpose[index]
                if index > first and self.is_goal[purpose] and ff.plan.size() > WINDOW:
                    break
                depth: i32 = ff.distance[purpose]
                begin = self.depth.begin()
                at: i64 = upper_bound(begin, self.depth.end(), depth) - begin
                self.depth.insert(begin + at, depth)
                self.purpose.insert(self.purpose.begin() + at, purpose)
                self.left.insert(self.left.begin() + at, ff.plan[index])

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
        for place in range(self.left.size()):
            if self.left[place] < 0 or holds(space, state, self.purpose[place]):
                continue
            best = self.achiever(state, self.purpose[place])
            if best >= 0:
                self.take(place, best, state)
                return True
        return False

    @cython.cfunc
    def restore(self, state: cython.p_int) -> cython.bint:
        """Bring about the one fact that an operator lacks, if no other is going to. The last comes
        first, as more has been done for it."""
        space, done = self.space, False
        for fact in self.purpose:
            self.due[fact] = 1
        space.work += 4 * self.left.size()
        for place in range(cython.cast(i32, self.left.size()) - 1, -1, -1):
            if self.left[place] < 0 or holds(space, state, self.purpose[place]):
                continue
            needs = row(space.operators.pre, self.left[place])
            lacking = self.lacking(state, needs, needs.first(0))
            other = self.achiever(state, lacking) if lacking >= 0 and not self.due[lacking] else -1
            if other >= 0 and not self.spoils(other, needs):
                space.advance(space.operators, other, state)
                self.path.push_back(other)
                if satisfied(space, state, needs):  # Derived facts may have changed.
                    self.take(place, self.left[place], state)
                self.left[place], done = -1, True
                break
        for fact in self.purpose:
            self.due[fact] = 0
        return done

    @cython.cfunc
    def hand_over(self, state: cython.p_int) -> cython.void:
        """Replace a stuck operator and the one that it is for by two, of which one applies."""
        space, pre, tries = self.space, self.space.operators.pre, 0
        for place in range(self.left.size()):
            if self.is_goal[self.purpose[place]] or satisfied(
                space, state, row(pre, self.left[place])
            ):
                continue
            tries += 1
            if tries > HANDED:
                return
            user: cython.size_t = place + 1
            while user < self.left.size() and not contains(
                row(pre, self.left[user]), self.purpose[place]
            ):
                user += 1
            space.work += user - place
            if user == self.left.size() or holds(space, state, self.purpose[place]):
                continue
            for effect in row(space.achievers, self.purpose[user]):
                second = space.owner[effect]
                lacking = self.lacking(state, row(pre, second), row(pre, self.left[user]))
                space.work += 3
                if lacking < 0 or contains(row(pre, second), self.purpose[place]):
                    continue
                first = self.achiever(state, lacking)
                if first >= 0 and row(space.operators.conditions, effect).empty():
                    self.left[place], self.purpose[place], self.left[user] = first, lacking, second
                    return

    @cython.cfunc
    @cython.exceptval(check=False)
    def lacking(self, state: cython.p_int, facts: Span, granted: Span) -> i32:
        """The one that is false and not granted; or -1 if there are none, or more."""
        found: i32 = -1
        for fact in facts:
            if not holds(self.space, state, fact) and not contains(granted, fact):
                if found >= 0:
                    return -1
                found = fact
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def spoils(self, operator: i32, facts: Span) -> cython.bint:
        variable_of = self.space.variable_of.data()
        for effect in row(self.space.operators.effects, operator):
            for fact in facts:
                if fact != effect and variable_of[fact] == variable_of[effect]:
                    return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def achiever(self, state: cython.p_int, fact: i32) -> i32:
        """The cheapest that applies, or -1."""
        space, table = self.space, self.space.operators
        best: i32 = -1
        space.work += 2 * row(space.achievers, fact).size()
        for effect in row(space.achievers, fact):
            operator = space.owner[effect]
            if (
                satisfied(space, state, row(table.pre, operator))
                and satisfied(space, state, row(table.conditions, effect))
                and (best < 0 or table.costs[operator] < table.costs[best])
            ):
                best = operator
        return best

    @cython.cfunc
    def take(self, place: i32, operator: i32, state: cython.p_int) -> cython.void:
        self.space.advance(self.space.operators, operator, state)
        self.path.push_back(operator)
        self.left[place] = -1
