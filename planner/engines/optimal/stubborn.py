"""Compliant stubborn sets (Sievers and Wehrle, IJCAI 2021), over facts (Röger et al., SoCS 2020).

For plain operators only. They keep some order of each plan. After TRIAL states, they go on only if
they prune.

Layout: entry 2 * fact stands for the operators that make a fact true, and 2 * fact + 1 for those
that need it. `users` has the operators of each entry, and `marked` the entries that are in the set.
"""

import cython
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.planner.kernels.space import holds
from cython.cimports.translate.tables.rows import Ints, Rows, Span, count, end_row, i32, row, view

TRIAL = cython.declare(i32, 1000)  # states, after which it must have paid its way


@cython.final
@cython.cclass
class StubbornSets:
    def __init__(self, task: PricedTask) -> None:
        if not task.plain:
            raise ValueError("stubborn sets need plain operators")
        self.space, table, entries = task.space, task.space.operators, Rows()
        for operator in range(count(table.pre)):
            if task.usable[operator]:
                for fact in row(table.effects, operator):
                    entries.items.push_back(2 * fact)
                for fact in row(table.pre, operator):
                    entries.items.push_back(2 * fact + 1)
            end_row(entries)
        self.users = entries.transposed(2 * self.space.facts)

    @cython.cfunc
    def prune(self, state: cython.p_int, applicable: cython.pointer[Ints]) -> cython.void:
        """For a state that is no goal, and its usable applicable operators."""
        if self.calls >= TRIAL and self.after > 0.8 * self.before:
            return
        self.calls += 1
        self.marked.clear()
        self.marked.resize(2 * self.space.facts, 0)
        self.member.clear()
        self.member.resize(count(self.space.operators.pre), 0)
        self.space.work += 20 + (self.marked.size() + self.member.size()) // 32
        _enable(self, state, view(self.space.goal))
        while not self.queue.empty():
            operators = row(self.users, self.queue.back())
            self.queue.pop_back()
            self.space.work += 2 + operators.size()
            for operator in operators:
                if not self.member[operator]:
                    self.admit(state, operator)
        kept: cython.size_t = 0
        for operator in applicable[0]:
            if self.member[operator]:
                applicable[0][kept] = operator
                kept += 1
        self.before += applicable.size()
        self.after += kept
        applicable.resize(kept)

    @cython.cfunc
    def admit(self, state: cython.p_int, operator: i32) -> cython.void:
        space = self.space
        self.member[operator] = 1
        space.work += 3
        if _enable(self, state, row(space.operators.pre, operator)):
            return
        # It is applicable, so it can move ahead of all that it neither disables nor undoes.
        for fact in row(space.operators.effects, operator):
            variable: i32 = space.variable_of[fact]
            space.work += space.first[variable + 1] - space.first[variable]
            for other in range(space.first[variable], space.first[variable + 1]):
                if other != fact:
                    _mark(self, 2 * other)
                    _mark(self, 2 * other + 1)


@cython.cfunc
@cython.inline
def _enable(sets: StubbornSets, state: cython.p_int, facts: Span) -> cython.bint:
    """Add the achievers of one of the facts that is false. Returns whether there is one."""
    chosen: i32 = -1
    for fact in facts:
        if not holds(sets.space, state, fact):
            if sets.marked[2 * fact]:
                return True
            if chosen < 0:
                chosen = fact
    if chosen >= 0:
        _mark(sets, 2 * chosen)
    return chosen >= 0


@cython.cfunc
@cython.inline
def _mark(sets: StubbornSets, entry: i32) -> i32:
    if not sets.marked[entry]:
        sets.marked[entry] = 1
        sets.queue.push_back(entry)
    return 0
