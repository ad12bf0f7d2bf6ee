"""The operators that achieve each fact: what they have in common, and which looks easiest.

Operators are left out if their precondition is mutex, or if they give a goal variable a value
from which it cannot get to its goal.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.search.space import StateSpace
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    contains,
    count,
    end_row,
    fill,
    i32,
    i64,
    mix,
    row,
    view,
)

from planner.mph.instance import Instance
from translate.checkpoint import checkpoint

# Effort, where a step in a variable's domain transition graph is 100.
STEP = cython.declare(i32, 100)
LOSES_HELD = cython.declare(i32, 300)
LOSES_GOAL = cython.declare(i32, 100)
LOSES_PENDING = cython.declare(i32, 50)
GAINS_GOAL = cython.declare(i32, 10)
# Above this many achievers, only those that remove what blocks the fact are rated.
FEW = cython.declare(i32, 64)
SAMPLE = cython.declare(i32, 500)


@cython.final
@cython.cclass
class Achievers:
    space: StateSpace
    groups: Rows
    groups_of: Rows
    usable: Flags
    is_goal: Flags
    shortlists: Rows  # effect, count and conditions in turn, so that rating stays in the cache
    sources: vector[Ints]  # per fact, the values that its variable can have just before; -1: any
    distances: vector[Ints]  # per fact, the steps to it from each value of its variable
    needed: vector[Ints]
    known: Flags
    marks: Ints
    stamp: i32
    facts: Ints
    dearest: i64
    most_damage: i64

    def __init__(self, instance: Instance) -> None:
        space: StateSpace = instance.space
        self.space = space
        self.groups, self.groups_of = instance.groups, instance.groups_of
        self.shortlists = Rows()
        self.marks.resize(max(count(self.groups), space.facts), 0)
        self.sources.resize(space.facts)
        self.distances.resize(space.facts)
        self.needed.resize(space.facts)
        self.known.resize(space.facts, 0)
        self.is_goal.resize(space.facts, 0)
        self.dearest = self.most_damage = 1
        table = space.operators
        for operator in range(count(table.pre)):
            if not operator & 0xFFFF:
                checkpoint()
            self.stamp += 1
            self.usable.push_back(not self.mark_groups(row(table.pre, operator)))
            self.dearest = max(self.dearest, table.costs[operator])
            self.most_damage = max(self.most_damage, space.damage[operator])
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
        self.find_needs(fact)
        return self.needed[fact]

    def destroys(self, fact: i32, goals_only: cython.bint) -> list[int]:
        """The facts that are false after any achiever. Of very many, a sample stands for all."""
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
            self.space.work += 4 * left.size()
            kept = 0
            for i in range(left.size()):
                if self.is_lost(left[i], row(table.effects, operator)):
                    left[kept] = left[i]
                    kept += 1
            left.resize(kept)
            if left.empty():
                break
        return left

    def shortlist(self, fact: i32, blockers: list[int]) -> int:
        """A handle for the achievers worth rating while `blockers` are true."""
        space = self.space
        effects = row(space.achievers, fact)
        rivals: Ints = blockers
        space.work += effects.size()
        for selective in range(effects.size() > FEW, -1, -1):
            for effect in effects:
                wanted: cython.bint = self.usable[space.owner[effect]]
                for rival in rivals:
                    if selective and wanted:
                        wanted = contains(row(space.operators.pre, space.owner[effect]), rival)
                if wanted:
                    self.conditions(effect)
                    self.shortlists.items.push_back(effect)
                    self.shortlists.items.push_back(self.facts.size())
                    for needed in self.facts:
                        self.shortlists.items.push_back(needed)
            if self.shortlists.items.size() > self.shortlists.start.back():
                break
        end_row(self.shortlists)
        return count(self.shortlists) - 1

    def easiest(
        self, shortlist: i32, place: i32, state: int, held: int, pending: int, ready: int
    ) -> tuple[int, list[int]] | None:
        """The operator at this place, from 0, in the order of effort, with its conditions."""
        size = self.space.facts // 8 + 1
        data: bytes = b"".join([x.to_bytes(size, "little") for x in (state, held, pending, ready)])
        sets: cython.p_const_uchar = data
        best = vector[i64]()
        entries = row(self.shortlists, shortlist)
        at: cython.size_t = 0
        while at < entries.size():
            effect, needs = entries[at], entries.subspan(at + 2, entries[at + 1])
            at += 2 + needs.size()
            effort = self.setup_effort(needs, sets, sets + 2 * size)
            if effort < 0 or (best.size() > place and effort >= best.back() >> 32):
                continue
            effort += self.side_effort(effect, sets, sets + size, sets + 2 * size, sets + 3 * size)
            best.push_back(min(effort, 0x7FFFFFFF) << 32 | effect)
            sort(best.begin(), best.end())
            best.resize(min(best.size(), place + 1))
        self.space.work += 4 * entries.size()
        if best.size() <= place:
            return None
        self.conditions(cython.cast(i32, best.back()))
        return self.space.owner[cython.cast(i32, best.back())], self.facts

    @cython.cfunc
    def setup_effort(
        self, needs: Span, state: cython.p_const_uchar, pending: cython.p_const_uchar
    ) -> i64:
        """Or -1, if something needed is out of reach or is being worked on further up."""
        total: i64 = 0
        for fact in needs:
            if _has(state, fact):
                continue
            if _has(pending, fact):
                return -1
            self.find_needs(fact)
            for earlier in self.needed[fact]:
                if _has(pending, earlier) and not _has(state, earlier):
                    return -1
            first = self.space.first[self.space.variable_of[fact]]
            steps = self.distances_to(fact)[_next(state, first) - first]
            if steps < 0:
                return -1
            total += STEP * steps
        return total

    @cython.cfunc
    def side_effort(
        self,
        effect: i32,
        state: cython.p_const_uchar,
        held: cython.p_const_uchar,
        pending: cython.p_const_uchar,
        ready: cython.p_const_uchar,
    ) -> i64:
        """For the operator's cost and for what else it changes. Never negative."""
        space = self.space
        operator = space.owner[effect]
        total: i64 = GAINS_GOAL + STEP // 4 * space.operators.costs[operator] // self.dearest
        total += STEP // 2 * cython.cast(i64, space.damage[operator]) // self.most_damage
        loses_held: i32 = 0
        loses_goal: i32 = 0
        loses_pending: i32 = 0
        gains: i32 = 0
        for fact in row(space.operators.effects, operator):
            lost = _next(state, space.first[space.variable_of[fact]])
            if lost != fact:
                loses_held |= _has(held, lost)
                loses_goal |= self.is_goal[lost] & ~_has(held, lost)
                loses_pending |= _has(pending, lost)
            gains |= _has(ready, fact)
            total += 1 + (self.is_goal[fact] & ~_has(ready, fact))
        total += LOSES_HELD * loses_held + LOSES_GOAL * loses_goal + LOSES_PENDING * loses_pending
        return total - GAINS_GOAL * gains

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
    def is_lost(self, fact: i32, effects: Span) -> cython.bint:
        """Whether the fact is false after the operator whose `facts` have just been marked."""
        if contains(effects, fact):
            return False
        for other in effects:
            if self.space.variable_of[other] == self.space.variable_of[fact]:
                return contains(view(self.facts), other)
        for group in row(self.groups_of, fact):
            if self.marks[group] == self.stamp:
                return not contains(view(self.facts), fact)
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


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _has(facts: cython.p_const_uchar, fact: i32) -> i32:
    return facts[fact >> 3] >> (fact & 7) & 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _next(state: cython.p_const_uchar, fact: i32) -> i32:
    """The first true fact from this one on."""
    while not _has(state, fact):
        fact = fact + 1 if state[fact >> 3] >> (fact & 7) else (fact | 7) + 1
    return fact
