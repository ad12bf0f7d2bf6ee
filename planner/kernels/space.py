"""The transition system of a SAS+ task, with axioms in layers (Helmert, 2009).

Layout: a state is an array with the true fact of each variable. Packed, it holds the basic
variables only, in as few bits as their domains need. Effects are numbered through all operators:
`achievers` lists them by fact, and `owner` has the operator of each. Where many siblings in the
`tree` test one variable, the first has ~i to skip to, and `jumps` from i on a target by value.

Invariant: the derived variables of a state are up to date, as `advance` and `unpack` leave them.
C functions trust their arguments; whatever takes lists from Python calls a `check_` method first.

`work` counts what all kernels on this space have done, in ticks of a few nanoseconds. Budgets
are in ticks and not in seconds, so that the same input always gives the same plan.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.planner.kernels.prefix_tree import PrefixTree
from cython.cimports.planner.kernels.space import holds, satisfied
from cython.cimports.translate.tables.operators import Operators, first_effect
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    count,
    end_row,
    i32,
    row,
)

from translate.sas.task import BASIC, SASTask
from translate.support.checkpoint import checkpoint

NO_CEILING = 1 << 62  # a price that no plan reaches


@cython.cclass
class StateSpace:
    def __init__(self, task: SASTask) -> None:
        task.check()
        self.task, self.operators, self.axioms = task, task.operators, task.axioms
        self.first, self.variable_of, self.goal = task.first, task.variable_of, task.goal
        self.variables, self.facts = len(task.variables), task.first[len(task.variables)]
        self.work = 0
        self._lay_out(task)
        self._index_axioms(task)
        self._build_tree(task)
        single = Rows()
        for operator in range(count(self.operators.pre)):
            if not operator & 0xFFFF:
                checkpoint()
            for fact in row(self.operators.effects, operator):
                self.owner.push_back(operator)
                single.items.push_back(fact)
                end_row(single)
        self.achievers = single.transposed(self.facts)  # effects; `owner` has their operators
        self._assess_damage()

    def _build_tree(self, task: SASTask) -> None:
        """A variable with many values rules out the most, so the tree tests it first."""
        first = task.first
        order = sorted(range(self.variables), key=lambda each: first[each] - first[each + 1])
        fact_at: Ints = [fact for each in order for fact in range(first[each], first[each + 1])]
        rank = Ints(self.facts, 0)
        for place in range(self.facts):
            rank[fact_at[place]] = place
        sorted_pre = Rows()
        for operator in range(count(self.operators.pre)):
            if not operator & 0xFFFF:
                checkpoint()
            for fact in row(self.operators.pre, operator):
                sorted_pre.items.push_back(rank[fact])
            end_row(sorted_pre)
            sort(sorted_pre.items.begin() + sorted_pre.start[operator], sorted_pre.items.end())
        self.tree = PrefixTree(sorted_pre)
        for node in range(self.tree.labels.size()):
            if self.tree.labels[node] >= 0:
                self.tree.labels[node] = fact_at[self.tree.labels[node]]
        ends: Ints = self.tree.skips
        self.add_jumps(ends.data(), 0, ends.size())
        for node in range(ends.size()):
            self.add_jumps(ends.data(), node + 1, ends[node])

    @cython.cfunc
    def add_jumps(self, ends: cython.p_int, at: i32, end: i32) -> cython.void:
        """For the siblings from `at` on. Once one has held, the next fails and skips the rest."""
        labels, skips = self.tree.labels.data(), self.tree.skips.data()
        while at < end:
            start, at = at, ends[at]
            if labels[start] < 0:
                continue
            variable: i32 = self.variable_of[labels[start]]
            siblings: i32 = 1
            while at < end and self.variable_of[labels[at]] == variable:
                siblings, at = siblings + 1, ends[at]
            values: i32 = self.first[variable + 1] - self.first[variable]
            if siblings > 2 and 16 * siblings >= values:
                table: i32 = self.jumps.size()
                self.jumps.resize(table + values, at)
                node = start
                while node < at:
                    self.jumps[table + labels[node] - self.first[variable]] = node + 1
                    skips[node], node = at, ends[node]
                skips[start] = ~table

    def _assess_damage(self) -> None:
        """For each operator, how many need a fact that it uses up for good."""
        table = self.operators
        users = Ints(self.facts, 0)
        for fact in table.pre.items:
            users[fact] += row(self.achievers, fact).empty()
        self.damage.resize(count(table.pre), 0)
        for operator in range(count(table.pre)):
            for fact in row(table.pre, operator):
                if users[fact]:
                    for other in row(table.effects, operator):
                        if self.variable_of[other] == self.variable_of[fact]:
                            self.damage[operator] += users[fact]

    def _lay_out(self, task: SASTask) -> None:
        used: i32 = 0
        self.words = 1
        for index, variable in enumerate(task.variables):
            if variable.axiom_layer == BASIC:
                bits: i32 = (len(variable.values) - 1).bit_length()
                if used + bits > 31:  # Words are signed, and no value straddles two.
                    self.words, used = self.words + 1, 0
                self.basic.push_back(index)
                self.word_of.push_back(self.words - 1)
                self.shift_of.push_back(used)
                self.mask_of.push_back((1 << bits) - 1)
                used += bits

    def _index_axioms(self, task: SASTask) -> None:
        layers = [variable.axiom_layer for variable in task.variables]
        rank = {layer: index for index, layer in enumerate(sorted(set(layers) - {BASIC}))}
        self.layer_of = [rank.get(layer, BASIC) for layer in layers]
        self.defaults = [f for f, layer in zip(task.init, layers, strict=True) if layer != BASIC]
        by_axiom, same_layer = Rows(), Rows()
        for axiom in range(count(self.axioms.pre)):
            layer = self.layer_of[self.variable_of[self.axioms.effects.items[axiom]]]
            by_axiom.items.push_back(layer)
            end_row(by_axiom)
            for fact in row(self.axioms.pre, axiom):
                if self.layer_of[self.variable_of[fact]] == layer:
                    same_layer.items.push_back(fact)
            end_row(same_layer)
        self.layers = by_axiom.transposed(len(rank))
        self.waiting = same_layer.transposed(self.facts)
        self.unmet.resize(count(self.axioms.pre))
        self.support.resize(self.variables, -1)

    def check_facts(self, facts: list[int]) -> None:
        for fact in facts:
            if not 0 <= fact < self.facts:
                raise ValueError(f"the task has no fact {fact}")

    def check_state(self, facts: list[int]) -> None:
        state: Ints = facts
        whole: cython.bint = state.size() == self.variables
        for variable in range(self.variables * whole):
            whole &= self.first[variable] <= state[variable] < self.first[variable + 1]
        if not whole:
            raise ValueError("a state must give each variable exactly one value")

    def check_operators(self, operators: list[int]) -> None:
        for operator in operators:
            if not 0 <= operator < count(self.operators.pre):
                raise ValueError(f"the task has no operator {operator}")

    def derived(self, facts: list[int]) -> list[int]:
        """The state with its derived variables brought up to date."""
        self.check_state(facts)
        state: Ints = facts
        self.derive(state.data())
        return state

    def applicable_operators(self, facts: list[int]) -> list[int]:
        self.check_state(facts)
        state: Ints = facts
        found = Ints()
        self.applicable(state.data(), cython.address(found))
        return found

    def result(self, facts: list[int], operators: list[int]) -> list[int]:
        """The state after the operators, which must be applicable in turn."""
        self.check_state(facts)
        self.check_operators(operators)
        state: Ints = facts
        for operator in operators:
            self.advance(self.operators, operator, state.data())
        return state

    @cython.cfunc
    def applicable(self, state: cython.p_int, found: cython.pointer[Ints]) -> cython.void:
        """One pass over the trie, which skips each subtree whose fact is false."""
        found.clear()
        labels, skips = self.tree.labels.data(), self.tree.skips.data()
        at: i32 = 0
        end: i32 = self.tree.labels.size()
        visited: i32 = 0
        while at < end:
            visited += 1
            if labels[at] < 0:
                found.push_back(~labels[at])
                at += 1
            elif skips[at] < 0:
                variable: i32 = self.variable_of[labels[at]]
                at = self.jumps[~skips[at] + state[variable] - self.first[variable]]
                visited += 2
            else:
                at = at + 1 if holds(self, state, labels[at]) else skips[at]
        self.work += visited

    @cython.cfunc
    def advance(self, table: Operators, operator: i32, state: cython.p_int) -> cython.void:
        """Apply the operator in place."""
        self.firing.clear()  # All conditions are read before anything is written.
        for effect in range(first_effect(table, operator), first_effect(table, operator + 1)):
            if satisfied(self, state, row(table.conditions, effect)):
                self.firing.push_back(table.effects.items[effect])
        for fact in self.firing:
            state[self.variable_of[fact]] = fact
        self.work += 4 + 2 * row(table.effects, operator).size()
        if not self.defaults.empty():
            self.derive(state)

    @cython.cfunc
    def derive(self, state: cython.p_int) -> cython.void:
        """Compute the derived variables, layer by layer. `support` gets the axiom that set each."""
        for fact in self.defaults:
            state[self.variable_of[fact]] = fact
            self.support[self.variable_of[fact]] = -1
        heads = self.axioms.effects.items.data()
        for layer in range(count(self.layers)):
            self.queue.clear()
            for axiom in row(self.layers, layer):
                self.unmet[axiom] = 0
                for fact in row(self.axioms.pre, axiom):
                    self.unmet[axiom] += not holds(self, state, fact)
                if not self.unmet[axiom]:
                    self.queue.push_back(axiom)
            while not self.queue.empty():
                fired: i32 = self.queue.back()
                fact = heads[fired]
                self.queue.pop_back()
                if not holds(self, state, fact):
                    state[self.variable_of[fact]] = fact
                    self.support[self.variable_of[fact]] = fired
                    for axiom in row(self.waiting, fact):
                        self.unmet[axiom] -= 1
                        if not self.unmet[axiom]:
                            self.queue.push_back(axiom)
        self.work += self.axioms.pre.items.size() + self.defaults.size()

    @cython.cfunc
    def pack(self, state: cython.p_int, packed: cython.pointer[Ints]) -> cython.void:
        packed.resize(self.words)
        words = packed.data()
        word: i32 = 0
        at: i32 = 0
        for i in range(self.basic.size()):
            if self.word_of[i] != at:
                words[at], word, at = word, 0, at + 1
            variable = self.basic[i]
            word |= (state[variable] - self.first[variable]) << self.shift_of[i]
        words[at] = word
        self.work += 30 + self.basic.size()

    @cython.cfunc
    def unpack(self, packed: Span, state: cython.pointer[Ints]) -> cython.void:
        state.resize(self.variables)
        facts = state.data()
        for i in range(self.basic.size()):
            value = packed[self.word_of[i]] >> self.shift_of[i] & self.mask_of[i]
            facts[self.basic[i]] = self.first[self.basic[i]] + value
        self.work += self.basic.size()
        if not self.defaults.empty():
            self.derive(facts)
