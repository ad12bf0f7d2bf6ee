"""The few basic facts that decide what an operator does in a state.

An operator with conditional effects or derived conditions does the same in every state that has
these facts. The fewer they are, the more often a macro over it can be used again.

Layout: a variable is `known` once its value follows from the facts taken so far. An axiom is
`dead` once a known variable refutes it; `missing` counts its conditions that are not known to
hold, and `alive` counts a variable's axioms that are not dead.

Invariant: a refutation is chosen only when nothing else is left to take, and only if none is known
by then. True derived facts are traced along `space.support`, which has no cycles; false ones may
refute each other in a cycle, as a least fixed point allows.
"""

import cython
from cython.cimports.planner.kernels.space import StateSpace, holds, satisfied
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import Ints, Rows, Span, count, end_row, fill, i32, row


@cython.final
@cython.cclass
class Witness:
    space: StateSpace
    rules_of: Rows  # by variable: the axioms that set it
    readers: Rows  # by fact: the axioms that need it
    state: Ints
    known: Ints
    traced: Ints
    dead: Ints
    missing: Ints
    alive: Ints
    wanted: Ints  # variables whose value must follow
    doubts: Ints  # axioms that must be refuted
    news: Ints
    taken: Ints

    def __init__(self, space: StateSpace) -> None:
        self.space = space
        heads = Rows()
        for fact in space.axioms.effects.items:
            heads.items.push_back(space.variable_of[fact])
            end_row(heads)
        self.rules_of = heads.transposed(space.variables)
        self.readers = space.axioms.pre.transposed(space.facts)

    def of(self, operator: i32, facts: list[int]) -> tuple[list[int], list[int]]:
        """The deciding facts, and those of the effects that fire. `facts` is the state."""
        space, table = self.space, self.space.operators
        space.check_state(facts)
        space.check_operators([operator])
        self.begin(facts)
        state, fired = self.state.data(), Ints()
        self.want(row(table.pre, operator))
        first, end = first_effect(table, operator), first_effect(table, operator + 1)
        for effect in range(first, end):
            if satisfied(space, state, row(table.conditions, effect)):
                fired.push_back(table.effects.items[effect])
                self.want(row(table.conditions, effect))
        self.trace()
        for effect in range(first, end):
            self.refute(row(table.conditions, effect))
            self.trace()
        return self.taken, fired

    @cython.cfunc
    def begin(self, facts: list[int]) -> cython.void:
        space = self.space
        self.state = facts
        space.derive(self.state.data())
        self.taken.clear()
        fill(self.known, space.variables, 0)
        fill(self.traced, space.variables, 0)
        fill(self.dead, count(space.axioms.pre), 0)
        self.missing.resize(self.dead.size())
        self.alive.resize(space.variables)
        for axiom in range(self.dead.size()):
            self.missing[axiom] = row(space.axioms.pre, axiom).size()
            if not self.missing[axiom]:
                self.news.push_back(self.head(axiom))
        for fact in space.defaults:
            variable = space.variable_of[fact]
            self.alive[variable] = row(self.rules_of, variable).size()
            if not self.alive[variable]:
                self.news.push_back(variable)
        self.spread()

    @cython.cfunc
    def want(self, facts: Span) -> cython.void:
        for fact in facts:
            self.wanted.push_back(self.space.variable_of[fact])

    @cython.cfunc
    def refute(self, condition: Span) -> cython.void:
        """Want one false fact of the condition, unless it has a known one or none."""
        choice: i32 = -1
        for fact in condition:
            if not holds(self.space, self.state.data(), fact):
                choice = self.space.variable_of[fact]
                if self.known[choice] or self.traced[choice]:
                    return
        if choice >= 0:
            self.wanted.push_back(choice)

    @cython.cfunc
    def trace(self) -> cython.void:
        space = self.space
        while not self.wanted.empty() or not self.doubts.empty():
            if self.wanted.empty():
                self.refute(row(space.axioms.pre, self.doubts.back()))
                self.doubts.pop_back()
                continue
            variable = self.wanted.back()
            self.wanted.pop_back()
            if self.known[variable] or self.traced[variable]:
                continue
            self.traced[variable] = 1
            if space.layer_of[variable] < 0:
                self.taken.push_back(self.state[variable])
                self.news.push_back(variable)
                self.spread()
            elif space.support[variable] >= 0:
                self.want(row(space.axioms.pre, space.support[variable]))
            else:
                for axiom in row(self.rules_of, variable):
                    self.doubts.push_back(axiom)

    @cython.cfunc
    def spread(self) -> cython.void:
        """Make the variables in `news` known, and all that follow from them."""
        space = self.space
        while not self.news.empty():
            variable = self.news.back()
            self.news.pop_back()
            if self.known[variable]:
                continue
            self.known[variable] = 1
            for fact in range(space.first[variable], space.first[variable + 1]):
                for axiom in row(self.readers, fact):
                    if fact == self.state[variable]:
                        self.missing[axiom] -= 1
                    elif not self.dead[axiom]:
                        self.dead[axiom] = 1
                        self.alive[self.head(axiom)] -= 1
                    if not self.missing[axiom] or not self.alive[self.head(axiom)]:
                        self.news.push_back(self.head(axiom))

    @cython.cfunc
    @cython.exceptval(check=False)
    def head(self, axiom: i32) -> i32:
        return self.space.variable_of[self.space.axioms.effects.items[axiom]]
