"""The operators that achieve each fact: what they have in common, and how far off they are.

Operators are left out if their precondition is mutex, or if they give a goal variable a value
from which it cannot get to its goal.
"""

import cython
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import (
    Ints,
    Span,
    contains,
    count,
    fill,
    i32,
    mix,
    row,
    view,
)

from planner.engines.derivation.moves.mutexes import Mutexes
from translate.support.checkpoint import checkpoint

SAMPLE = cython.declare(i32, 500)  # achievers that stand for all, where there are very many


@cython.cclass
class Achievers:
    def __init__(self, space: StateSpace, mutexes: Mutexes) -> None:
        self.space = space
        self.groups, self.groups_of = mutexes.groups, mutexes.groups_of
        self.marks.resize(max(count(self.groups), space.facts), 0)
        self.given_in.resize(space.facts, 0)
        self.true_in.resize(space.facts, 0)
        self.effect_on = space.first
        self.sources.resize(space.facts)
        self.distances.resize(space.facts)
        self.needed.resize(space.facts)
        self.known.resize(space.facts, 0)
        self.is_goal.resize(space.facts, 0)
        table = space.operators
        for operator in range(count(table.pre)):
            if not operator & 0xFFFF:
                checkpoint()
            self.stamp += 1
            self.usable.push_back(not self.mark_groups(row(table.pre, operator)))
        doomed = Ints()
        for goal in space.goal:
            self.is_goal[goal] = 1
            steps, first = self.distances_to(goal), space.first[space.variable_of[goal]]
            for value in range(steps.size()):
                if steps[value] < 0:
                    doomed.push_back(first + value)
        for fact in doomed:
            for effect in row(space.achievers, fact):
                if not row(table.conditions, effect).size():
                    self.usable[space.owner[effect]] = 0

    def needs(self, fact: i32) -> list[int]:
        """The conditions that all achievers share."""
        self.space.check_facts([fact])
        self.find_needs(fact)
        return self.needed[fact]

    def destroys(self, fact: i32, goals_only: cython.bint) -> list[int]:
        """The facts that are false after any achiever. Of very many, a sample stands for all."""
        self.space.check_facts([fact])
        table = self.space.operators
        left = Ints()
        first = True
        effects = row(self.space.achievers, fact)
        for place in range(effects.size()):
            effect = effects[place]
            operator = self.space.owner[effect]
            sampled = effects.size() <= SAMPLE or mix(fact, place) % effects.size() < SAMPLE
            if not sampled or not self.usable[operator]:
                continue
            self.conditions(effect)
            for other in range(first_effect(table, operator), first_effect(table, operator + 1)):
                if other == effect or not row(table.conditions, other).size():
                    self.facts.push_back(table.effects.items[other])
            if first:
                for known in self.facts:
                    for group in row(self.groups_of, known):
                        for rival in row(self.groups, group):
                            if self.is_goal[rival] or not goals_only:
                                left.push_back(rival)
                first = False
            self.stamp += 1
            self.mark_groups(view(self.facts))
            self.mark_effects(row(table.effects, operator))
            self.space.work += 4 * left.size()
            kept = 0
            for i in range(left.size()):
                if self.is_lost(left[i]):
                    left[kept] = left[i]
                    kept += 1
            left.resize(kept)
            if left.empty():
                break
        return left

    @cython.cfunc
    def conditions(self, effect: i32) -> cython.void:
        self.facts.clear()
        for fact in row(self.space.operators.pre, self.space.owner[effect]):
            self.facts.push_back(fact)
        for fact in row(self.space.operators.conditions, effect):
            self.facts.push_back(fact)

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark_groups(self, facts: Span) -> cython.bint:
        """Stamp the facts' groups. Returns whether two facts share one."""
        shared = False
        for fact in facts:
            for group in row(self.groups_of, fact):
                shared = shared or self.marks[group] == self.stamp
                self.marks[group] = self.stamp
        return shared

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark_effects(self, effects: Span) -> cython.void:
        for fact in self.facts:
            self.true_in[fact] = self.stamp
        for place in range(cython.cast(i32, effects.size()) - 1, -1, -1):
            self.given_in[effects[place]] = self.stamp
            self.effect_on[self.space.variable_of[effects[place]]] = effects[place]

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_lost(self, fact: i32) -> cython.bint:
        """Whether the fact is false after the operator that has just been marked."""
        if self.given_in[fact] == self.stamp:
            return False
        other: i32 = self.effect_on[self.space.variable_of[fact]]
        if self.given_in[other] == self.stamp:
            return self.true_in[other] == self.stamp
        for group in row(self.groups_of, fact):
            if self.marks[group] == self.stamp:
                return self.true_in[fact] != self.stamp
        return False

    @cython.cfunc
    def find_needs(self, fact: i32) -> cython.void:
        if self.known[fact]:
            return
        shared = cython.address(self.needed[fact])
        for effect in row(self.space.achievers, fact):
            if self.usable[self.space.owner[effect]]:
                self.conditions(effect)
                if not self.known[fact]:
                    shared.swap(self.facts)
                    self.known[fact] = 1
                    continue
                for i in range(cython.cast(i32, shared.size()) - 1, -1, -1):
                    if not contains(view(self.facts), shared[0][i]):
                        shared.erase(shared.begin() + i)
                if shared.empty():
                    break
        self.known[fact] = 1

    @cython.cfunc
    def distances_to(self, target: i32) -> Span:
        steps = cython.address(self.distances[target])
        if not steps.empty():
            return view(steps[0])
        variable = self.space.variable_of[target]
        first = self.space.first[variable]
        fill(steps[0], self.space.first[variable + 1] - first, -1)
        steps[0][target - first] = 0
        queue = Ints(1, target)
        done: cython.size_t = 0
        while done < queue.size() < steps.size():
            fact = queue[done]
            done += 1
            for source in self.sources_of(fact):
                low = 0 if source < 0 else source - first
                for value in range(low, steps.size() if source < 0 else low + 1):
                    self.space.work += 1
                    if steps[0][value] < 0:
                        steps[0][value] = steps[0][fact - first] + 1
                        queue.push_back(first + value)
        return view(steps[0])

    @cython.cfunc
    def sources_of(self, fact: i32) -> Span:
        found = cython.address(self.sources[fact])
        if found.empty():
            self.stamp += 1
            found.push_back(fact)
            for effect in row(self.space.achievers, fact):
                if not self.usable[self.space.owner[effect]]:
                    continue
                self.conditions(effect)
                source: i32 = -1
                for needed in self.facts:
                    if self.space.variable_of[needed] == self.space.variable_of[fact]:
                        source = needed
                if source < 0 or self.marks[source] != self.stamp:
                    found.push_back(source)
                if source < 0:
                    break
                self.marks[source] = self.stamp
        return view(found[0])
