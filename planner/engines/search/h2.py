"""Finds operators that are in no plan, by h² forwards and backwards (Alcázar and Torralba, 2015).

A pair of facts is possible if it can be reached from the initial state and the goal can be reached
from it. Each direction uses what the other has ruled out, until neither rules out more. Only for
tasks without conditional effects and axioms.

Layout: `possible` and `reached` are symmetric bit matrices, with `words` words for each fact and a
last row for single facts. `reached` is what the present pass has found so far. `order` has the
operators that it has fired, as it fired them, and from `waiting` on the rest. They are fired again
only when no further one fires, and so a sweep in that order carries pairs far. Beside each that
waits, `awaited` has the bit of `reached` that it last lacked, or -1.

Invariant: `possible` and `alive` shrink only when a pass is at its fixed point. So they always
include the pairs and operators of every plan, and a search on the `usable` ones is complete.
"""

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.bit import countr_zero
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import Operators
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Span,
    bit_of,
    count,
    i32,
    i64,
    row,
    u64,
    view,
)

from translate.support.checkpoint import checkpoint

MAX_FACTS = 10_000  # it takes a bit for each pair


def suits(space: StateSpace) -> bool:
    plain = space.operators.conditions.items.empty() and space.defaults.empty()
    return plain and space.facts <= MAX_FACTS


@cython.final
@cython.cclass
class PairPruning:
    space: StateSpace
    table: Operators
    both_ways: cython.bint
    words: i64
    possible: vector[u64]
    reached: vector[u64]
    context: vector[u64]
    alive: Flags
    order: Ints
    awaited: vector[i64]
    lacking: i64
    waiting = cython.declare(i32, visibility="readonly")
    newly: cython.bint
    after: Ints
    added: Ints
    backward: cython.bint
    growing: cython.bint
    quiet_passes: i32  # since one ruled something out, that one included
    cursor: i32

    def __init__(self, space: StateSpace, table: Operators = None) -> None:
        """With a `table` of other plain operators, it goes forwards only."""
        self.table, self.both_ways = space.operators if table is None else table, table is None
        self.table.check(space.facts)
        self.space, self.words = space, space.facts // 64 + 1
        self.possible.resize((space.facts + 1) * self.words, ~cython.cast(u64, 0))
        self.reached.resize(self.possible.size())
        self.context.resize(self.words)
        self.alive.resize(count(self.table.pre), 1)
        self.order = range(self.alive.size())
        for fact in range(space.facts):
            variable = space.variable_of[fact]
            for other in range(space.first[variable], space.first[variable + 1]):
                if other != fact:
                    self.possible[fact * self.words + (other >> 6)] &= ~bit_of(other)
        self.begin()

    def usable(self) -> bytes:
        """A flag for each operator."""
        return self.alive.data()[: self.alive.size()]

    def rivals(self) -> list[int]:
        """For each fact, the set of those that it cannot hold together with."""
        data: bytes = cython.cast(cython.p_char, self.possible.data())[: 8 * self.possible.size()]
        size, facts = 8 * self.words, self.space.facts
        everything = (1 << cython.cast(object, facts)) - 1
        rows = [data[fact * size : (fact + 1) * size] for fact in range(facts)]
        return [everything & ~int.from_bytes(bits, "little") for bits in rows]

    def run(self, budget: i64) -> bool:
        """Whether it has finished."""
        end = self.space.work + budget
        checkpoint()
        while self.quiet_passes < 2 and self.space.work < end:
            if self.cursor < self.order.size():
                self.visit(self.cursor)
                self.cursor += 1
            elif self.newly:
                self.cursor, self.newly = self.waiting, False
            elif self.growing:
                self.cursor, self.growing = 0, False
            else:
                self.conclude()
                self.quiet_passes += not self.both_ways
                self.backward = not self.backward
                self.begin()
        return self.quiet_passes >= 2

    @cython.cfunc
    def visit(self, at: i32) -> cython.void:
        operator: i32 = self.order[at]
        first: cython.bint = at >= self.waiting
        bit: i64 = self.awaited[at]
        self.space.work += 1
        if first and bit >= 0 and not self.reached[bit >> 6] & bit_of(bit & 63):
            return
        if self.alive[operator] and self.fire(operator, first) and first:
            self.order[at], self.awaited[at] = self.order[self.waiting], self.awaited[self.waiting]
            self.order[self.waiting] = operator
            self.waiting, self.newly = self.waiting + 1, True
        elif self.alive[operator]:
            self.awaited[at] = self.lacking

    @cython.cfunc
    def begin(self) -> cython.void:
        for word in range(self.reached.size()):
            self.reached[word] = 0
        self.cursor, self.waiting, self.growing = 0, 0, False
        self.awaited.clear()
        self.awaited.resize(self.order.size(), -1)
        self.added = self.space.task.init
        if self.backward:
            self.added.clear()
            if self.narrow(self.possible.data(), view(self.space.goal), True):
                for fact in range(self.space.facts):
                    if self.context[fact >> 6] & bit_of(fact):
                        self.added.push_back(fact)
        for word in range(self.words):
            self.context[word] = 0
        self.spread()

    @cython.cfunc
    def conclude(self) -> cython.void:
        self.quiet_passes += 1
        for word in range(self.reached.size()):
            if self.possible[word] & ~self.reached[word]:
                self.possible[word] &= self.reached[word]
                self.quiet_passes = 1
        for operator in view(self.order).subspan(self.waiting):
            if self.alive[operator]:
                self.alive[operator], self.quiet_passes = 0, 1
        self.space.work += self.reached.size()

    @cython.cfunc
    def fire(self, operator: i32, first: cython.bint) -> cython.bint:
        """Marks the pairs of facts that the operator reaches. Returns whether it can apply."""
        space = self.space
        pre, effects = row(self.table.pre, operator), row(self.table.effects, operator)
        self.after.clear()
        for fact in effects:
            self.after.push_back(fact)
        for fact in pre:
            if not _mentions(space, effects, fact):
                self.after.push_back(fact)
        source = view(self.after) if self.backward else pre
        target = pre if self.backward else view(self.after)
        # `reached` only grows, so what has fired in this pass needs no second thorough look.
        if not self.narrow(self.reached.data(), source, self.both_ways and first):
            return False
        # What the operator leaves alone must also go with what holds on its other side.
        self.added.clear()
        for fact in effects:
            variable = space.variable_of[fact]
            for value in range(space.first[variable], space.first[variable + 1]):
                if self.agrees(value, target):
                    self.added.push_back(value)
                self.context[value >> 6] &= ~bit_of(value)
            space.work += 2 * (space.first[variable + 1] - space.first[variable])
        for fact in target:
            _intersect(self.context.data(), self.possible.data() + fact * self.words, self.words)
        for fact in effects:
            if not _mentions(space, view(self.added), fact):
                return False
        self.spread()
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def narrow(self, table: cython.pointer[u64], facts: Span, thorough: cython.bint) -> cython.bint:
        """Set `context` to what goes with all the facts. False if they do not go with each other
        or, if `thorough`, leave some variable no value."""
        space = self.space
        space.work += 10
        self.lacking = -1
        for at in range(facts.size()):
            for other in facts.first(at + 1):
                bit: i64 = 64 * self.words * facts[at] + other
                if not table[bit >> 6] & bit_of(other):
                    self.lacking = bit
                    return False
        memcpy(self.context.data(), table + space.facts * self.words, 8 * self.words)
        for fact in facts:
            _intersect(self.context.data(), table + fact * self.words, self.words)
        space.work += facts.size() * (facts.size() + self.words) // 2
        if not thorough:
            return True
        space.work += 2 * space.variables
        for variable in range(space.variables):
            fact = space.first[variable]
            while fact < space.first[variable + 1] and not self.context[fact >> 6] >> (fact & 63):
                fact = (fact | 63) + 1  # The rest of this word is empty.
            if fact >= space.first[variable + 1]:
                return False
            if (
                fact + countr_zero(self.context[fact >> 6] >> (fact & 63))
                >= space.first[variable + 1]
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def agrees(self, fact: i32, others: Span) -> cython.bint:
        rest = self.possible.data() + fact * self.words
        for other in others:
            if not rest[other >> 6] & bit_of(other):
                return False
        return rest[fact >> 6] & bit_of(fact) != 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def spread(self) -> cython.void:
        """Each added fact goes with the other added ones and with the context."""
        for fact in self.added:
            self.context[fact >> 6] |= bit_of(fact)
            self.reached[self.space.facts * self.words + (fact >> 6)] |= bit_of(fact)
        words, context, reached = self.words, self.context.data(), self.reached.data()
        for fact in self.added:
            possible, known = self.possible.data() + fact * words, reached + fact * words
            for word in range(words):
                fresh: u64 = context[word] & possible[word] & ~known[word]
                while fresh:
                    other = 64 * word + countr_zero(fresh)
                    known[word] |= fresh
                    fresh &= fresh - 1
                    reached[other * words + (fact >> 6)] |= bit_of(fact)
                    self.growing = True
                    self.space.work += 4
        self.space.work += self.added.size() * words // 2


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _intersect(bits: cython.pointer[u64], others: cython.pointer[u64], words: i64) -> cython.void:
    for word in range(words):
        bits[word] &= others[word]


@cython.cfunc
@cython.exceptval(check=False)
def _mentions(space: StateSpace, facts: Span, fact: i32) -> cython.bint:
    for other in facts:
        if space.variable_of[other] == space.variable_of[fact]:
            return True
    return False
