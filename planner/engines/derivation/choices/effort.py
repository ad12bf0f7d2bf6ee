"""Which achiever of a fact looks easiest in a given state."""

import cython
from cython.cimports.planner.engines.derivation.choices.achievers import Achievers
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    contains,
    count,
    end_row,
    i32,
    i64,
    row,
)

# Effort, where a step in a variable's domain transition graph is 100. To lose a fact of the
# target costs steps to get it back; to gain a goal only breaks ties. Without any one, plans grow.
STEP = cython.declare(i32, 100)
LOSES_HELD = cython.declare(i32, 300)
LOSES_GOAL = cython.declare(i32, 100)
GAINS_GOAL = cython.declare(i32, 10)
# Above this many achievers, only those that remove what blocks the fact are rated.
FEW = cython.declare(i32, 64)


@cython.final
@cython.cclass
class Effort:
    space: StateSpace
    achievers: Achievers
    shortlists: Rows  # effect, count and conditions in turn, so that rating stays in the cache
    dearest: i64
    most_damage: i64

    def __init__(self, achievers: Achievers) -> None:
        self.achievers, self.space, self.shortlists = achievers, achievers.space, Rows()
        self.dearest = self.most_damage = 1
        for operator in range(self.space.damage.size()):
            self.dearest = max(self.dearest, self.space.operators.costs[operator])
            self.most_damage = max(self.most_damage, self.space.damage[operator])

    def shortlist(self, fact: i32, blockers: list[int]) -> int:
        """A handle for the achievers worth rating while `blockers` are true."""
        space = self.space
        space.check_facts([fact])
        effects = row(space.achievers, fact)
        rivals: Ints = blockers
        space.work += effects.size()
        for selective in range(effects.size() > FEW, -1, -1):
            for effect in effects:
                wanted: cython.bint = self.achievers.usable[space.owner[effect]]
                for rival in rivals:
                    if selective and wanted:
                        wanted = contains(row(space.operators.pre, space.owner[effect]), rival)
                if wanted:
                    self.achievers.conditions(effect)
                    self.shortlists.items.push_back(effect)
                    self.shortlists.items.push_back(self.achievers.facts.size())
                    for needed in self.achievers.facts:
                        self.shortlists.items.push_back(needed)
            if self.shortlists.items.size() > self.shortlists.start.back():
                break
        end_row(self.shortlists)
        return count(self.shortlists) - 1

    def easiest(
        self, shortlist: i32, state: int, held: int, pending: int, ready: int
    ) -> tuple[int, list[int]] | None:
        """That operator, with its conditions."""
        if not 0 <= shortlist < count(self.shortlists):
            raise ValueError("there is no such shortlist")
        size = self.space.facts // 8 + 1
        data: bytes = b"".join([x.to_bytes(size, "little") for x in (state, held, pending, ready)])
        sets: cython.p_const_uchar = data
        best: i64 = -1  # effort and effect
        entries = row(self.shortlists, shortlist)
        at: cython.size_t = 0
        while at < entries.size():
            effect, needs = entries[at], entries.subspan(at + 2, entries[at + 1])
            at += 2 + needs.size()
            effort = self.setup_effort(needs, sets, sets + 2 * size)
            if effort < 0 or (best >= 0 and effort >= best >> 32):
                continue
            effort += self.side_effort(effect, sets, sets + size, sets + 3 * size)
            rated: i64 = min(effort, 0x7FFFFFFF) << 32 | effect
            if best < 0 or rated < best:
                best = rated
        self.space.work += 4 * entries.size()
        if best < 0:
            return None
        self.achievers.conditions(cython.cast(i32, best))
        return self.space.owner[cython.cast(i32, best)], self.achievers.facts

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
            self.achievers.find_needs(fact)
            for earlier in self.achievers.needed[fact]:
                if _has(pending, earlier) and not _has(state, earlier):
                    return -1
            first = self.space.first[self.space.variable_of[fact]]
            steps = self.achievers.distances_to(fact)[_next(state, first) - first]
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
        ready: cython.p_const_uchar,
    ) -> i64:
        """For the operator's cost and for what else it changes. Never negative."""
        space = self.space
        operator = space.owner[effect]
        total: i64 = GAINS_GOAL + STEP // 4 * space.operators.costs[operator] // self.dearest
        total += STEP // 2 * cython.cast(i64, space.damage[operator]) // self.most_damage
        loses_held: i32 = 0
        loses_goal: i32 = 0
        gains: i32 = 0
        for fact in row(space.operators.effects, operator):
            lost = _next(state, space.first[space.variable_of[fact]])
            if lost != fact:
                loses_held |= _has(held, lost)
                loses_goal |= self.achievers.is_goal[lost] & ~_has(held, lost)
            gains |= _has(ready, fact)
            total += 1 + (self.achievers.is_goal[fact] & ~_has(ready, fact))
        total += LOSES_HELD * loses_held + LOSES_GOAL * loses_goal
        return total - GAINS_GOAL * gains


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
