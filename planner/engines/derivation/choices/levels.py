"""How hard each fact is in a state: the lowest rank of move that can bring it about.

This is relaxed reachability in which a move may rely only on moves of lower rank; or on one of its
own rank that spoils none of its preconditions, which is how a variable goes by way of another
value. A true fact has level 0, and one that rank r reaches first has level r + 1.

A fact that is out of reach in this way is *late*: it must wait for a higher rank than its own.
It gets the level of that rank, by plain relaxed reachability.

Layout: `by_rank` has a row of moves for each rank. `viable` flags the moves that fired. `delay` is
0, or for a late fact the number of late moves that lead to it.

Invariant: `measure` stops after the rank that reaches the last fact asked for. The levels and
flags are final up to there.
"""

import cython
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import Operators
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    contains,
    count,
    end_row,
    fill,
    i32,
    row,
    view,
)

from translate.support.checkpoint import checkpoint

UNREACHED = cython.declare(i32, 0x7FFFFFFF)


@cython.final
@cython.cclass
class Levels:
    space: StateSpace
    moves: Operators
    ranks: Ints
    rivals: bytes  # a row of `width` bytes for each fact
    width: cython.size_t
    by_rank: Rows
    achievers: Rows
    shared: Rows  # by rank: what all its moves need
    level: Ints
    delay: Ints
    viable: Ints

    def __init__(
        self, space: StateSpace, moves: Operators, ranks: list[int], rivals: list[int]
    ) -> None:
        moves.check(space.facts)
        if len(ranks) != len(moves) or len(rivals) != space.facts:
            raise ValueError("there must be a rank for each move, and rivals for each fact")
        self.width = space.facts // 8 + 1
        self.rivals = b"".join([facts.to_bytes(self.width, "little") for facts in rivals])
        self.space, self.moves, self.ranks = space, moves, ranks
        rank_of = Rows()
        for rank in self.ranks:
            if rank >= 0:
                rank_of.items.push_back(rank)
            end_row(rank_of)
        self.by_rank = rank_of.transposed(max(ranks, default=0) + 1)
        self.shared = Rows()
        for index in range(count(self.by_rank)):
            group = row(self.by_rank, index)
            if group.size():
                for fact in row(moves.pre, group[0]):
                    for move in group:
                        if not contains(row(moves.pre, move), fact):
                            break
                    else:
                        self.shared.items.push_back(fact)
            end_row(self.shared)
        self.achievers = moves.effects.transposed(space.facts)
        self.level.resize(space.facts, UNREACHED)
        self.delay.resize(space.facts, 0)
        self.viable.resize(self.ranks.size(), 0)

    def effects(self) -> list[list[int]]:
        """For each rank, the facts that no lower one makes true."""
        found: list[list[int]] = [[] for _ in range(count(self.by_rank))]
        seen = Ints(self.space.facts, 0)
        for move in self.by_rank.items:
            for fact in row(self.moves.effects, move):
                if not seen[fact]:
                    seen[fact] = 1
                    found[self.ranks[move]].append(fact)
        return found

    def measure(self, true: list[int], facts: list[int]) -> list[tuple[int, bool]] | None:
        """Each fact's level and whether it is on time; or None if one is out of reach."""
        self.space.check_facts(true + facts)
        wanted: Ints = facts
        fill(self.level, self.space.facts, UNREACHED)
        fill(self.delay, self.space.facts, 0)
        fill(self.viable, self.ranks.size(), 0)
        self.space.work += self.ranks.size() // 8
        for fact in true:
            self.level[fact] = 0
        for rank in range(count(self.by_rank)):
            if self.highest(view(wanted)) < UNREACHED:
                break
            while self.fire(rank):
                pass
        if self.highest(view(wanted)) == UNREACHED:
            while self.fire_late():
                checkpoint()
        if self.highest(view(wanted)) == UNREACHED:
            return None
        return [(self.level[fact], not self.delay[fact]) for fact in wanted]

    def ways_to(self, fact: i32) -> list[tuple[int, bool]]:
        """After `measure`: the moves that reach the fact on its level, and which are detours."""
        self.space.check_facts([fact])
        found = []
        level = self.level[fact]
        for move in row(self.achievers, fact):
            pre = row(self.moves.pre, move)
            hardest, delay = self.highest(pre), self.latest(pre)
            worthy: cython.bint = self.viable[move] and self.ranks[move] + 1 == level
            if self.delay[fact]:
                worthy = max(hardest, self.ranks[move] + 1) <= level and delay < self.delay[fact]
            if worthy and self.ranks[move] >= 0:
                found.append((move, hardest == level))
        return found

    @cython.cfunc
    @cython.exceptval(check=False)
    def fire(self, rank: i32) -> cython.bint:
        """Returns whether a move fired for the first time."""
        fired = False
        for move in row(self.by_rank, rank):
            if self.viable[move]:
                continue
            ready = True
            for fact in row(self.moves.pre, move):
                if self.level[fact] == UNREACHED:
                    ready = False
                    break
            if ready and self.has_detours(move, rank + 1):
                self.viable[move], fired = 1, True
                for fact in row(self.moves.effects, move):
                    self.level[fact] = min(self.level[fact], rank + 1)
        self.space.work += 2 * row(self.by_rank, rank).size()
        return fired

    @cython.cfunc
    @cython.exceptval(check=False)
    def fire_late(self) -> cython.bint:
        """Returns whether a late fact got a lower level."""
        lowered = False
        for move in self.by_rank.items:
            pre = row(self.moves.pre, move)
            level: i32 = max(self.highest(pre), self.ranks[move] + 1)
            for fact in row(self.moves.effects, move):
                if level < self.level[fact] and (self.delay[fact] or self.level[fact] == UNREACHED):
                    self.level[fact], self.delay[fact] = level, self.latest(pre) + 1
                    lowered = True
        self.space.work += 3 * (self.moves.pre.items.size() + self.moves.effects.items.size())
        return lowered

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_detours(self, move: i32, level: i32) -> cython.bint:
        pre = row(self.moves.pre, move)
        for fact in pre:
            found: cython.bint = self.level[fact] < level
            for other in row(self.achievers, fact):
                if found:
                    break
                found = self.viable[other] != 0 and not self.spoils(other, pre)
                self.space.work += 1 + 6 * self.viable[other]
            if not found:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def spoils(self, move: i32, facts: Span) -> cython.bint:
        """What every move of its rank needs does not count: lower ranks set that up each time."""
        shared = row(self.shared, self.ranks[move])
        rivals: cython.p_const_uchar = self.rivals
        for effect in row(self.moves.effects, move):
            for fact in facts:
                if rivals[effect * self.width + (fact >> 3)] >> (fact & 7) & 1:
                    if not contains(shared, fact):
                        return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def highest(self, facts: Span) -> i32:
        level: i32 = 0
        for fact in facts:
            level = max(level, self.level[fact])
        return level

    @cython.cfunc
    @cython.exceptval(check=False)
    def latest(self, facts: Span) -> i32:
        delay: i32 = 0
        for fact in facts:
            delay = max(delay, self.delay[fact])
        return delay
