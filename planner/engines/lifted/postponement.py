"""Action elimination (Nakhost and Müller, 2010) on a lifted task's steps.

Drop each step in turn, and keep that if the goal is still reached at a lower cost. In a first try
the steps that then fail are dropped too. In a second, such a step starts from where the dropped
ones would have, or else waits until it applies, which merges two trips into one.

Layout: `before` and `state` have a flag for each atom. `last` has, for each literal, the last place
in the plan that brings it about. `stranded` has the atoms that dropped steps would have deleted.

Invariant: `plan` is valid, and `before` is its state at the place `at`.
"""

from collections.abc import Callable

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.lifted.join import Query
from cython.cimports.planner.engines.lifted.relations import is_true
from cython.cimports.planner.engines.lifted.space import Space
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Span,
    contains,
    count,
    fill,
    i32,
    i64,
    row,
    view,
)

from planner.engines.lifted.task import NumberedTask, Words
from translate.model.expressions import Number
from translate.support.checkpoint import checkpoint

MAX_STRANDED = cython.declare(i32, 8)
MAX_WAITING = cython.declare(i32, 256)  # both keep a failing trial from taking the whole plan


@cython.final
@cython.cclass
class Postponement:
    space: Space
    cost_of: Callable[[Words], Number]
    costs: vector[cython.double]  # by step
    goal: Ints
    plan: Ints
    rest: Ints
    waiting: Ints
    stranded: Ints
    last: Ints
    awaited: Ints  # by literal: the try in which a waiting step last needed it
    is_goal: Flags  # by literal
    before: Flags
    state: Flags
    tries: i32

    def __init__(self, space: Space, task: NumberedTask) -> None:
        self.space, self.cost_of, self.goal = space, task.cost, space.goal

    def shorten(self, steps: list[int], budget: i64) -> list[int]:
        """One pass over a plan from the space's state, or as much of one as `budget` allows."""
        space = self.space
        self.plan = steps
        self.grow()
        for atom in range(self.before.size()):
            self.before[atom] = is_true(space.state, atom)
        for step in self.plan:
            space.possible.at(step)
        self.note_last()
        end = space.join.work + budget
        at: cython.size_t = 0
        while at < self.plan.size() and space.join.work < end:
            if not at & 63:
                checkpoint()
            if self.can_drop(at, False) or self.can_drop(at, True):
                self.plan.resize(at)
                for step in self.rest:
                    self.plan.push_back(step)
                self.note_last()
            else:
                for literal in row(space.effects, self.plan[at]):
                    self.before[literal >> 1] = 1 - (literal & 1)
                at += 1
        return self.plan

    @cython.cfunc
    def grow(self) -> cython.void:
        atoms = count(self.space.atoms.rows)
        self.before.resize(atoms, 0)
        self.state.resize(atoms, 0)
        self.is_goal.resize(2 * atoms, 0)
        self.awaited.resize(2 * atoms, 0)
        self.last.resize(2 * atoms, -1)
        for step in range(self.costs.size(), count(self.space.needs)):
            possible: cython.bint = self.space.possible[step]
            self.costs.push_back(self.cost_of(self.space.steps.rows[step]) if possible else 0)
            self.space.join.work += 200

    @cython.cfunc
    def note_last(self) -> cython.void:
        for literal in self.goal:
            self.is_goal[literal] = 1
        fill(self.last, self.is_goal.size(), -1)
        for at in range(self.plan.size()):
            for literal in row(self.space.effects, self.plan[at]):
                self.last[literal] = at
        self.space.join.work += 3 * self.plan.size()

    @cython.cfunc
    def can_drop(self, at: i32, mend: cython.bint) -> cython.bint:
        """Leaves what would follow in `rest`."""
        space = self.space
        if self.is_vital(at):
            return False
        self.state = self.before
        self.rest.clear()
        self.waiting.clear()
        self.stranded.clear()
        self.tries += 1
        self.strand(self.plan[at])
        saved: cython.double = self.costs[self.plan[at]]
        space.join.work += self.state.size() // 64
        for place in range(at + 1, self.plan.size()):
            step: i32 = self.plan[place]
            space.join.work += 4
            if not self.all_hold(row(space.needs, step)):
                if not mend and self.is_vital(place):
                    return False
                saved += self.costs[step]
                step = self.mended(step) if mend else -1
                if self.waiting.size() > MAX_WAITING:
                    return False
                if step < 0:
                    continue
                saved -= self.costs[step]
            if self.take(step):
                saved -= self.release()
        return saved >= 0 and self.all_hold(view(self.goal)) and self.is_affordable(at)

    @cython.cfunc
    def is_affordable(self, at: i32) -> cython.bint:
        """Whether the resources allow the plan up to that place, and then the `rest`."""
        if self.space.numbers is None:
            return True
        whole: Ints = self.plan
        whole.resize(at)
        for step in self.rest:
            whole.push_back(step)
        return self.space.affords_all(view(whole))

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_vital(self, place: i32) -> cython.bint:
        """Whether it is the last chance of a goal that was false where the try began."""
        for literal in row(self.space.effects, self.plan[place]):
            if self.is_goal[literal] and self.last[literal] == place:
                if self.before[literal >> 1] == literal & 1:
                    return True
        return False

    @cython.cfunc
    def mended(self, step: i32) -> i32:
        """A step to take in place of one that fails, or -1."""
        space = self.space
        idle: cython.bint = True
        for literal in row(space.effects, step):
            idle &= (literal & 1 | self.state[literal >> 1]) != 0
        if idle:
            return -1
        for atom in self.stranded:
            other = self.restarted(step, atom) if self.state[atom] else -1
            if other >= 0:
                return other
        self.strand(step)
        self.waiting.push_back(step)
        for literal in row(space.needs, step):
            self.awaited[literal] = self.tries
        return -1

    @cython.cfunc
    def restarted(self, step: i32, atom: i32) -> i32:
        """The step with the atom for one of its preconditions, if it then applies and still adds
        the same; or -1."""
        space, join = self.space, self.space.join
        schema: i32 = row(space.steps.rows, step)[0]
        query: Query = space.queries[schema]
        for position in range(query.positives):
            if row(query.body, position)[0] != row(space.atoms.rows, atom)[0]:
                continue
            join.start(query)
            if not join.bind(row(query.body, position), row(space.atoms.rows, atom)):
                continue
            same = True
            for variable in query.variables:
                old: i32 = row(space.steps.rows, step)[variable + 1]
                if join.values[variable] < 0:
                    join.values[variable] = old
                for add in range(query.adds if join.values[variable] != old else 0):
                    same = same and not contains(row(query.heads, add), ~variable)
            if same:
                other = space.step(schema, join.values.data())
                self.grow()
                if space.possible[other] and self.all_hold(row(space.needs, other)):
                    return other
        return -1

    @cython.cfunc
    def strand(self, step: i32) -> cython.void:
        for literal in row(self.space.effects, step):
            if literal & 1 and self.stranded.size() < MAX_STRANDED:
                self.stranded.push_back(literal >> 1)

    @cython.cfunc
    def take(self, step: i32) -> cython.bint:
        """Returns whether a waiting step may apply now."""
        self.rest.push_back(step)
        news = False
        for literal in row(self.space.effects, step):
            self.state[literal >> 1] = 1 - (literal & 1)
            news = news or self.awaited[literal] == self.tries
        return news

    @cython.cfunc
    def release(self) -> cython.double:
        """Take the waiting steps that apply. Returns their cost."""
        cost: cython.double = 0
        kept: cython.size_t = 0
        self.space.join.work += 3 * self.waiting.size()
        for step in self.waiting:
            if self.all_hold(row(self.space.needs, step)):
                self.take(step)
                cost += self.costs[step]
            else:
                self.waiting[kept] = step
                kept += 1
        self.waiting.resize(kept)
        return cost

    @cython.cfunc
    @cython.exceptval(check=False)
    def all_hold(self, literals: Span) -> cython.bint:
        for literal in literals:
            if self.state[literal >> 1] == literal & 1:
                return False
        return True
