"""A plan that is being followed. A step is taken, and taken back, at the cost of what it changes.

Layout: `truth` has all nodes in the present `state`, and `holding` the number of each gate's parts
that hold. A conjunction that is only a precondition `is_lazy`: it is looked into when asked for.
The trail has each change of a variable with its old value; `marks` and `prices` have its
size and the price before each step of the `path`. The *observer* is an operator that follows every
step, and is not in the path. `fresh` has the conditions of its effects that have become true.

An operator *turns* the atoms that it tests and changes, as a drive does the truck's place. It is
*ripe* if those are all as it needs them. Its *purpose* is the rarest of the atoms that it adds.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.planner.engines.numeric.space import AND, TEST, NumericSpace, Reals, form_of
from cython.cimports.planner.engines.numeric.subgoaling import Subgoaling
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    contains,
    end_row,
    i32,
    row,
    view,
)


@cython.final
@cython.cclass
class Course:
    """The `closers` follow the last step, and only their prices count. Operators of one action have
    the same number in `actions`."""

    space: NumericSpace
    state = cython.declare(Reals, visibility="readonly")
    path = cython.declare(Ints, visibility="readonly")
    purposes = cython.declare(Ints, visibility="readonly")
    spent = cython.declare(cython.double, visibility="readonly")
    observer: i32
    closers: Ints
    actions: Ints
    truth: Flags
    is_lazy: Flags
    holding: Ints
    readers: Rows  # by variable, the tests
    gates: Rows  # by node, those that it is a part of
    observations: Rows  # by node, the observer's effects under that condition
    turned: Rows  # by operator, the tests
    adders: Rows  # by variable
    trail: Ints
    old_values: Reals
    marks: Ints
    prices: Reals
    fresh: Ints
    flipped: Ints
    firing: Ints
    amounts: Reals

    def __init__(
        self,
        space: NumericSpace,
        start: list[float],
        actions: list[int],
        observer: int,
        closers: list[int],
    ) -> None:
        space.check(start, [])
        known = range(space.operators)
        if len(actions) != len(known) or observer >= len(known) or set(closers) - set(known):
            raise ValueError("these are not operators of this task")
        self.space, self.state, self.actions = space, start, actions
        self.observer, self.closers = observer, closers
        self._index_conditions()
        self._index_operators()
        space.judge(self.state.data())
        self.truth = space.truth
        self.holding.resize(space.kinds.size(), 0)
        for node in range(space.kinds.size()):
            for part in row(space.parts, node):
                self.holding[node] += self.truth[part]
            self.fresh.push_back(node)
        self.observe()

    def _index_conditions(self) -> None:
        space, read = self.space, Rows()
        for node in range(space.kinds.size()):
            if space.kinds[node] == TEST:
                for form in row(space.programs, space.tests[node]):
                    if form >= 0:
                        for variable in row(space.terms, form):
                            read.items.push_back(variable)
            end_row(read)
        self.readers = read.transposed(space.variables)
        self.is_lazy.resize(space.kinds.size(), 0)
        for node in space.preconditions:
            self.is_lazy[node] = space.kinds[node] == AND
        for node in space.parts.items:
            self.is_lazy[node] = 0
        for node in space.conditions:
            self.is_lazy[node] = 0
        nodes = range(space.kinds.size())
        parts = Rows([() if self.is_lazy[each] else space.parts[each] for each in nodes])
        self.gates = parts.transposed(space.kinds.size())
        conditions: list[list[int]] = [[] for _ in range(space.targets.size())]
        for effect in space.effects[self.observer] if self.observer >= 0 else ():
            conditions[effect].append(space.conditions[effect])
        self.observations = Rows(conditions).transposed(space.kinds.size())

    def _index_operators(self) -> None:
        space, added, written = self.space, Rows(), Ints()
        self.turned = Rows()
        for operator in range(space.operators):
            written.clear()
            for effect in row(space.effects, operator):
                variable: i32 = space.targets[effect]
                if 0 <= variable < space.atoms and not space.conditions[effect]:
                    is_add: cython.bint = space.value(space.sources[effect], self.state.data()) > 0
                    written.push_back(2 * variable + is_add)
                    if is_add:
                        added.items.push_back(variable)
            for need in self.needs(operator):
                literal = self.literal(need)
                if literal >= 0 and contains(view(written), literal ^ 1):
                    self.turned.items.push_back(need)
            end_row(added)
            end_row(self.turned)
        self.adders = added.transposed(space.variables)
        for operator in range(space.operators):
            rarest: i32 = -1
            for variable in row(added, operator):
                rivals = row(self.adders, variable).size()
                if rarest < 0 or rivals < row(self.adders, rarest).size():
                    rarest = variable
            self.purposes.push_back(rarest)

    def __len__(self) -> int:
        return self.path.size()

    def back(self, size: i32) -> None:
        """Takes steps back until the path has that size."""
        if 0 <= size < cython.cast(i32, self.path.size()):
            self.undo(self.marks[size])
            self.spent = self.prices[size]
            self.path.resize(size)
            self.marks.resize(size)
            self.prices.resize(size)

    def begin(self, sketch: list[int]) -> int:
        """Goes back to where the path and the sketch part. Returns that position."""
        shared: cython.Py_ssize_t = 0
        for operator in self.path:
            if shared == len(sketch) or sketch[shared] != operator:
                break
            shared += 1
        self.back(shared)
        return shared

    def follow(
        self, sketch: list[int], first: i32, flexibly: cython.bint
    ) -> tuple[int, int] | None:
        """Takes the sketch's steps from that position on. A step that does not apply is replaced
        if it may go `flexibly`, and is left out unless it is ripe.

        It stops at a negative item, or at a ripe step that it cannot prepare for. The result has
        the next position, and that item or step; or it is None, at the end."""
        for at in range(max(first, 0), len(sketch)):
            operator: i32 = sketch[at]
            if operator < 0:
                return at + 1, operator
            if self.take(operator):
                continue
            if flexibly:
                operator = self.stand_in(operator)
            if self.is_ripe(operator) and not self.allows(operator) and not self.prepare(operator):
                return at + 1, operator
            self.take(operator)
        return None

    @cython.ccall
    def take(self, operator: i32) -> cython.bint:
        """Returns whether it could be taken. One that changes nothing and gains nothing is not."""
        if not 0 <= operator < self.space.operators:
            raise ValueError("there is no such operator")
        if not self.allows(operator):
            return False
        mark: i32 = self.trail.size()
        price = self.apply(operator, False)
        is_idle: cython.bint = self.trail.size() == mark and not price < 0
        if is_idle or not (self.observer < 0 or self.allows(self.observer)):
            self.undo(mark)
            return False
        self.observe()
        self.path.push_back(operator)
        self.marks.push_back(mark)
        self.prices.push_back(self.spent)
        self.spent += price
        return True

    def price(self) -> float:
        """Of the path as a plan."""
        mark: i32 = self.trail.size()
        total: cython.double = self.spent
        for operator in self.closers:
            total += self.apply(operator, True)
        self.undo(mark)
        return total if total == total else INFINITY

    def failing(self, nodes: list[int]) -> list[int]:
        """The positions of those that do not hold."""
        found = []
        for at in range(len(nodes)):
            node: cython.size_t = nodes[at]
            if node >= self.truth.size():
                raise ValueError("there is no such condition")
            if not self.holds(node):
                found.append(at)
        self.space.work += 4 * len(nodes)
        return found

    def relaxed_plan(self, heuristic: Subgoaling, goal: list[int], most: i32) -> list[int] | None:
        """With at `most` so many repeated steps; or None if there is none. The heuristic may be
        for another space, with the same variables and operators."""
        space, plan = heuristic.space, []
        if space.variables != self.space.variables or space.operators != self.space.operators:
            raise ValueError("the heuristic is for another task")
        nodes: Ints = goal
        for node in nodes:
            if not 0 <= node < cython.cast(i32, space.kinds.size()):
                raise ValueError("there is no such condition")
        space.judge(self.state.data())
        if heuristic.estimate(self.state.data(), view(nodes)) == INFINITY:
            return None
        for at in range(heuristic.plan.size()):
            again: cython.double = heuristic.times[at] - 1
            repeats: i32 = cython.cast(i32, again) if again < most else most
            if heuristic.plan[at] != self.observer:
                plan += [heuristic.plan[at]] * (1 + repeats)
                most -= repeats
        return plan

    def applicable(self) -> list[int]:
        found = []
        for operator in range(self.space.operators):
            if self.allows(operator) and operator != self.observer:
                found.append(operator)
        self.space.work += self.space.operators
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, operator: i32) -> cython.bint:
        return self.holds(self.space.preconditions[operator])

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds(self, node: i32) -> cython.bint:
        if not self.is_lazy[node]:
            return self.truth[node]
        for part in row(self.space.parts, node):
            if not self.truth[part]:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def needs(self, operator: i32) -> Span:
        """The conjuncts of its precondition."""
        node: i32 = self.space.preconditions[operator]
        if self.space.kinds[node] == AND:
            return row(self.space.parts, node)
        return Span(self.space.preconditions.data() + operator, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def literal(self, node: i32) -> i32:
        """Twice the atom that the node tests, plus 1 if that must be true; or else -1."""
        space = self.space
        form = form_of(space, space.tests[node]) if space.kinds[node] == TEST else -1
        if form < 0 or row(space.terms, form).size() != 1:
            return -1
        variable: i32 = row(space.terms, form)[0]
        is_positive: cython.bint = space.weights[space.terms.start[form]] > 0
        return 2 * variable + is_positive if variable < space.atoms else -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_ripe(self, operator: i32) -> cython.bint:
        for node in row(self.turned, operator):
            if not self.truth[node]:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def stand_in(self, operator: i32) -> i32:
        """The ripe operator of the same action and purpose that lacks least; of equals, the one
        that is most like it. Where counts are atoms, a step differs from place to place."""
        purpose: i32 = self.purposes[operator]
        if purpose < 0 or self.state[purpose]:
            return operator
        best: i32 = operator
        highest: i32 = -(2**30)
        for other in row(self.adders, purpose):
            if self.actions[other] == self.actions[operator] and self.is_ripe(other):
                merit: i32 = 0
                for need in self.needs(other):
                    if contains(self.needs(operator), need):
                        merit += 1
                    if not self.truth[need]:
                        merit -= 8
                if merit > highest:
                    best, highest = other, merit
        self.space.work += 4 * row(self.adders, purpose).size()
        return best

    @cython.cfunc
    def prepare(self, operator: i32) -> cython.bint:
        """If it lacks one atom, tries a step that adds that. This saves most searches."""
        lacking: i32 = -1
        for need in self.needs(operator):
            if not self.truth[need]:
                if lacking >= 0 or self.literal(need) < 0 or not self.literal(need) & 1:
                    return False
                lacking = self.literal(need) >> 1
        only: i32 = -1
        if lacking >= 0:
            for other in row(self.adders, lacking):
                if self.allows(other):
                    if only >= 0:  # The choice is for a search to make.
                        return False
                    only = other
        if only < 0 or not self.take(only):
            return False
        if not self.allows(operator):
            self.back(self.path.size() - 1)
            return False
        return True

    @cython.cfunc
    def apply(self, operator: i32, leaves_atoms: cython.bint) -> cython.double:
        """Returns its price."""
        space = self.space
        for effect in row(space.effects, operator):
            if self.truth[space.conditions[effect]]:
                if not (leaves_atoms and 0 <= space.targets[effect] < space.atoms):
                    self.firing.push_back(effect)
        space.work += 30 + row(space.effects, operator).size()
        return self.fire()

    @cython.cfunc
    def observe(self) -> cython.void:
        """Its effects change nothing when they are repeated, so only the fresh ones matter."""
        for node in self.fresh:
            if self.truth[node]:
                for effect in row(self.observations, node):
                    self.firing.push_back(effect)
        self.fire()
        self.fresh.clear()

    @cython.cfunc
    def fire(self) -> cython.double:
        """All effects that are `firing` read the old state. Returns their price."""
        space = self.space
        price: cython.double = 0
        self.amounts.clear()
        for effect in self.firing:
            self.amounts.push_back(space.value(space.sources[effect], self.state.data()))
        for at in range(self.firing.size()):
            variable: i32 = space.targets[self.firing[at]]
            value: cython.double = self.amounts[at]
            if variable < 0:
                price += value
                continue
            if space.additive[self.firing[at]]:
                value += self.state[variable]
            if value != self.state[variable]:
                self.trail.push_back(variable)
                self.old_values.push_back(self.state[variable])
                self.assign(variable, value + 0.0)
                if not -space.largest <= value <= space.largest:
                    space.exact = False
        space.work += 6 * self.firing.size()
        self.firing.clear()
        return price

    @cython.cfunc
    def undo(self, mark: i32) -> cython.void:
        while self.trail.size() > mark:
            self.assign(self.trail.back(), self.old_values.back())
            self.trail.pop_back()
            self.old_values.pop_back()
        self.fresh.clear()

    @cython.cfunc
    def assign(self, variable: i32, value: cython.double) -> cython.void:
        """An entry of `flipped` is twice a node, plus its new truth."""
        space = self.space
        self.state[variable] = value
        for node in row(self.readers, variable):
            holds: cython.bint = space.value(space.tests[node], self.state.data()) >= 0
            if holds != self.truth[node]:
                self.truth[node] = holds
                self.flipped.push_back(2 * node + holds)
        space.work += 10 + 4 * row(self.readers, variable).size()
        while not self.flipped.empty():
            node, holds = self.flipped.back() >> 1, self.flipped.back() & 1
            self.flipped.pop_back()
            if holds and row(self.observations, node).size():
                self.fresh.push_back(node)
            for gate in row(self.gates, node):
                self.holding[gate] += 1 if holds else -1
                needed: i32 = row(space.parts, gate).size() if space.kinds[gate] == AND else 1
                if (self.holding[gate] >= needed) != self.truth[gate]:
                    self.truth[gate] = not self.truth[gate]
                    self.flipped.push_back(2 * gate + self.truth[gate])
            space.work += 2 + row(self.gates, node).size()
