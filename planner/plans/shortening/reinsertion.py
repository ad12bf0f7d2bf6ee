"""Takes one variable's steps out of a plan, and puts the cheapest journey for it back in.

That is the relocation of vehicle routing, on any task with `routes`. A plan is held as its steps
without the moves, which follow from them. The search goes along the other steps, and keeps one
state for each value of the variable: the one with the least detour. A step that no longer applies
may be replaced by a like one, as when a vehicle's load has changed.

Layout: by value, `states` has the state, `extra` the weight on top of the other steps' own, and
`ends` the last entry of its steps in `trail`, which has a step and the entry before it in turn.
`due` has, for each root, the value that the other steps need of it next, or -1.
"""

import cython
from cython.cimports.libcpp.algorithm import reverse
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.space import StateSpace, holds
from cython.cimports.planner.plans.shortening.routes import Routes
from cython.cimports.translate.tables.rows import Ints, Span, contains, fill, i32, i64, row, view

from translate.support.checkpoint import checkpoint

FAR = cython.declare(i64, 1 << 56)  # as in `routes`
MAX_JOURNEY = cython.declare(i32, 8)  # steps; a variable with more serves many others


@cython.final
@cython.cclass
class Reinsertion:
    space: StateSpace
    routes: Routes
    start: Ints
    goal: Ints
    plan: Ints
    others: Ints
    path: Ints
    due: Ints
    trail: Ints
    ends: Ints
    queue: Ints
    states: vector[Ints]
    leaving: vector[Ints]  # the variable's operators, by the value that they need
    likes: vector[Ints]  # by operator, once it has been asked about
    extra: vector[i64]
    bound: i64

    def __init__(self, space: StateSpace) -> None:
        self.space, self.routes = space, Routes(space)

    def __call__(
        self,
        space: StateSpace,
        start: list[int],
        operators: list[int],
        facts: list[int],
        budget: i64,
    ) -> list[int]:
        """As those of `shortcuts`."""
        if space is not self.space or not set(facts).issubset(space.result(start, operators)):
            raise ValueError("the operators do not reach the facts")
        if not self.routes.any_root:
            return operators
        self.start, self.goal = start, facts
        self.plan = [x for x in operators if not self.routes.is_move[x]]
        self.likes.resize(self.routes.is_move.size())
        end, failures = space.work + budget, 0
        variable: i32 = 0
        while failures < space.variables and space.work < end:
            checkpoint()
            failures = 0 if self.relocate(variable, end) else failures + 1
            variable = (variable + 1) % space.variables
        return self.path if self.weigh(view(self.plan)) < FAR else operators

    @cython.cfunc
    def weigh(self, steps: Span) -> i64:
        """With their moves, which it leaves in `path`."""
        table, state = self.space.operators, self.start
        total: i64 = 0
        self.path.clear()
        for step in steps:
            total += self.routes.go(state.data(), row(table.pre, step), cython.address(self.path))
            total = min(total + 2 * table.costs[step] + 1, FAR)
            self.path.push_back(step)
        total += self.routes.go(state.data(), view(self.goal), cython.address(self.path))
        self.space.work += 6 * self.path.size()
        return min(total, FAR)

    @cython.cfunc
    def relocate(self, variable: i32, end: i64) -> cython.bint:
        """Returns whether the plan has become cheaper."""
        space = self.space
        self.others.clear()
        for step in self.plan:
            if _value(space, row(space.operators.effects, step), variable) < 0:
                self.others.push_back(step)
        space.work += 3 * self.plan.size()
        if not 0 < self.plan.size() - self.others.size() <= MAX_JOURNEY:
            return False
        whole = self.weigh(view(self.plan))
        self.bound = whole - self.weigh(view(self.others))
        if whole >= FAR or self.bound <= 0:
            return False
        self.begin(variable)
        for place in range(self.others.size() + 1):
            if space.work >= end:
                return False
            self.insert(variable)
            if place < self.others.size():
                self.follow(place)
        best: i32 = -1
        for value in range(self.extra.size()):
            if self.extra[value] < self.bound and self.allows(value, view(self.goal)):
                best, self.bound = value, self.extra[value]
        if best < 0:
            return False
        self.plan.clear()
        entry: i32 = self.ends[best]
        while entry >= 0:
            self.plan.push_back(self.trail[entry])
            entry = self.trail[entry + 1]
        reverse(self.plan.begin(), self.plan.end())
        return self.weigh(view(self.plan)) < whole

    @cython.cfunc
    def begin(self, variable: i32) -> cython.void:
        space = self.space
        first: i32 = space.first[variable]
        size: i32 = space.first[variable + 1] - first
        self.leaving.clear()
        self.leaving.resize(size)
        for fact in range(first, first + size):
            for effect in row(space.achievers, fact):
                operator: i32 = space.owner[effect]
                needed = _value(space, row(space.operators.pre, operator), variable)
                for value in range(max(needed, 0), needed + 1 if needed >= 0 else size):
                    self.leaving[value].push_back(operator)
                    space.work += 4
        self.states.resize(size)
        self.extra.clear()
        self.extra.resize(size, FAR)
        self.trail.clear()
        fill(self.ends, size, -1)
        self.states[self.start[variable] - first] = self.start
        self.extra[self.start[variable] - first] = 0
        fill(self.due, space.variables, -1)
        for root in range(space.variables):
            if self.routes.is_root[root]:
                self.look_ahead(root, 0)

    @cython.cfunc
    def look_ahead(self, root: i32, place: cython.size_t) -> cython.void:
        space = self.space
        value: i32 = -1
        while value < 0 and place < self.others.size():
            value = _value(space, row(space.operators.pre, self.others[place]), root)
            place += 1
            space.work += 2
        value = value if value >= 0 else _value(space, view(self.goal), root)
        self.due[root] = space.first[root] + value if value >= 0 else -1

    @cython.cfunc
    def insert(self, variable: i32) -> cython.void:
        """Any steps of the variable's, before the next of the others."""
        space, routes = self.space, self.routes
        for value in range(self.extra.size()):
            if self.extra[value] < self.bound:
                self.queue.push_back(value)
        while not self.queue.empty():
            source: i32 = self.queue.back()
            self.queue.pop_back()
            space.work += 3 * self.leaving[source].size()
            for operator in self.leaving[source]:
                needs = row(space.operators.pre, operator)
                if not self.allows(source, needs):
                    continue
                extra: i64 = self.extra[source] + 2 * space.operators.costs[operator] + 1
                for fact in needs:
                    root: i32 = space.variable_of[fact]
                    if routes.is_root[root] and extra < FAR:
                        extra += routes.distance(self.states[source][root], fact)
                        if self.due[root] >= 0 and extra < FAR:
                            extra += routes.distance(fact, self.due[root])
                            extra -= routes.distance(self.states[source][root], self.due[root])
                target = _value(space, row(space.operators.effects, operator), variable)
                space.work += 6
                if target != source and extra < self.bound and extra < self.extra[target]:
                    self.states[target] = self.states[source]
                    self.extra[target], self.ends[target] = extra, self.ends[source]
                    self.take(target, operator)
                    self.queue.push_back(target)
                    space.work += space.variables // 4

    @cython.cfunc
    def follow(self, place: i32) -> cython.void:
        """The next of the other steps, or a like one, in each state."""
        space = self.space
        step: i32 = self.others[place]
        for value in range(self.extra.size()):
            if self.extra[value] >= self.bound:
                continue
            chosen = step
            if not self.allows(value, row(space.operators.pre, step)):
                chosen = self.like(value, step)
            if chosen < 0:
                self.extra[value] = FAR
                continue
            self.extra[value] += 2 * (space.operators.costs[chosen] - space.operators.costs[step])
            self.take(value, chosen)
        for fact in row(space.operators.pre, step):
            if self.routes.is_root[space.variable_of[fact]]:
                self.look_ahead(space.variable_of[fact], place + 1)

    @cython.cfunc
    def like(self, value: i32, step: i32) -> i32:
        """One that applies, needs the same of the roots and has the step's rarest effect; or -1."""
        space, table = self.space, self.space.operators
        if self.likes[step].empty():
            rarest = row(space.achievers, row(table.effects, step)[0])
            for fact in row(table.effects, step):
                if row(space.achievers, fact).size() < rarest.size():
                    rarest = row(space.achievers, fact)
            for effect in rarest:
                other: i32 = space.owner[effect]
                if self.agree(step, other) and self.agree(other, step):
                    self.likes[step].push_back(other)
            space.work += 6 * rarest.size()
        for other in self.likes[step]:
            space.work += 3
            if self.allows(value, row(table.pre, other)) and self.same_variables(step, other):
                return other
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def agree(self, one: i32, other: i32) -> cython.bint:
        for fact in row(self.space.operators.pre, one):
            if self.routes.is_root[self.space.variable_of[fact]]:
                if not contains(row(self.space.operators.pre, other), fact):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def same_variables(self, step: i32, other: i32) -> cython.bint:
        """Whether the other changes only what the step does, and so not the variable in hand."""
        effects = self.space.operators.effects
        for fact in row(effects, other):
            if _value(self.space, row(effects, step), self.space.variable_of[fact]) < 0:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, value: i32, facts: Span) -> cython.bint:
        """But for the roots."""
        for fact in facts:
            if not self.routes.is_root[self.space.variable_of[fact]]:
                if not holds(self.space, self.states[value].data(), fact):
                    return False
        return True

    @cython.cfunc
    def take(self, value: i32, step: i32) -> cython.void:
        state = self.states[value].data()
        for fact in row(self.space.operators.pre, step):
            state[self.space.variable_of[fact]] = fact
        self.space.advance(self.space.operators, step, state)
        self.trail.push_back(step)
        self.trail.push_back(self.ends[value])
        self.ends[value] = self.trail.size() - 2


@cython.cfunc
@cython.exceptval(check=False)
def _value(space: StateSpace, facts: Span, variable: i32) -> i32:
    """The last that the facts give it, or -1."""
    value: i32 = -1
    for fact in facts:
        if space.variable_of[fact] == variable:
            value = fact - space.first[variable]
    return value
