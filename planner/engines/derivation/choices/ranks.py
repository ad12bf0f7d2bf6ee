"""Orders moves by how much must make way for them, as a causal graph orders variables in
Jonsson's class IR (JAIR 36, 2009). Mutexes stand in for variables, so the encoding is moot.

A fact *waits for* another if each move that changes it tests the other, or if each is mutex with
the other. A fact's depth is the longest chain of waiting below it, where a cycle counts once.
A move's rank is the greatest depth among the facts that it changes.

Layout: `node` maps both values of a binary variable to one fact, as they change together. `rivals`,
`tested` and `excluded` have a row of `words` words for each fact; the last two are intersections
over the moves seen so far.
"""

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.bit import countr_zero
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import Operators
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    bit_of,
    count,
    end_row,
    i32,
    i64,
    row,
    u64,
)

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class Ranker:
    space: StateSpace
    moves: Operators
    words: i64
    node: Ints
    relevant: Ints  # nodes that some move or the goal tests
    changed: Ints  # nodes that some move changes
    fatal: Ints  # facts that rule a goal out for good
    changes: Rows  # by move
    rivals: vector[u64]
    tested: vector[u64]
    excluded: vector[u64]
    tests: vector[u64]  # these two are for one move
    excludes: vector[u64]

    def __init__(self, space: StateSpace, moves: Operators, rivals: list[int]) -> None:
        moves.check(space.facts)
        if len(rivals) != space.facts:
            raise ValueError("there must be rivals for each fact")
        self.space, self.moves, self.changes = space, moves, Rows()
        self.words = space.facts // 64 + 1
        data: bytes = b"".join([facts.to_bytes(8 * self.words, "little") for facts in rivals])
        self.rivals.resize(space.facts * self.words + 1)
        memcpy(self.rivals.data(), cython.cast(cython.p_char, data), len(data))
        self.tested.resize(self.rivals.size(), ~cython.cast(u64, 0))
        self.excluded.resize(self.rivals.size(), ~cython.cast(u64, 0))
        self.tests.resize(self.words)
        self.excludes.resize(self.words)
        for fact in range(space.facts):
            first = space.first[space.variable_of[fact]]
            binary = space.first[space.variable_of[fact] + 1] == first + 2
            self.node.push_back(first if binary else fact)
        self.relevant.resize(space.facts, 0)
        self.changed.resize(space.facts, 0)
        for fact in moves.pre.items:
            self.relevant[self.node[fact]] = 1
        for fact in space.goal:
            self.relevant[self.node[fact]] = 1
        space.work += 6 * self.rivals.size()
        self.find_fatal()

    def run(self, budget: i64) -> list[int] | None:
        """The ranks; or None after `budget` ticks. A move that is of no use has rank -1."""
        end = self.space.work + budget
        checkpoint()
        while count(self.changes) < count(self.moves.pre):
            if self.space.work >= end:
                return None
            self.add(count(self.changes))
        depth, ranks = _depths(self.waits()), Ints(count(self.changes), -1)
        for move in range(ranks.size()):
            for fact in row(self.changes, move):
                if depth[fact] > ranks[move]:
                    ranks[move] = depth[fact]
        return ranks

    @cython.cfunc
    def find_fatal(self) -> cython.void:
        space = self.space
        self.fatal.resize(space.facts, 0)
        for goal in space.goal:
            for fact in range(space.facts):
                self.fatal[fact] |= self.are_rivals(goal, fact)
        for move in range(count(self.moves.pre)):
            pre = row(self.moves.pre, move)
            for effect in row(self.moves.effects, move):
                variable = space.variable_of[effect]
                first, end = space.first[variable], space.first[variable + 1]
                for fact in pre:
                    if space.variable_of[fact] == variable:
                        first, end = fact, fact + 1
                for fact in range(first, end):
                    if self.fatal[fact] and fact != effect:
                        for other in pre:
                            if self.are_rivals(fact, other):
                                break
                        else:
                            self.fatal[fact] = 0
                space.work += pre.size() + end - first

    @cython.cfunc
    @cython.exceptval(check=False)
    def are_rivals(self, fact: i32, other: i32) -> cython.bint:
        return self.rivals[fact * self.words + (other >> 6)] & bit_of(other) != 0

    @cython.cfunc
    def add(self, move: i32) -> cython.void:
        pre = row(self.moves.pre, move)
        for word in range(self.words):
            self.tests[word] = self.excludes[word] = 0
        for fact in pre:
            self.tests[self.node[fact] >> 6] |= bit_of(self.node[fact])
            for word in range(self.words):
                self.excludes[word] |= self.rivals[fact * self.words + word]
        self.space.work += 20 + (pre.size() + 2) * self.words // 2
        useless = self.excludes_any(pre)
        for fact in row(self.moves.effects, move):
            useless = useless or self.fatal[fact] != 0
        if not useless:
            for fact in row(self.moves.effects, move):
                if self.may_be_false(fact):
                    self.note(self.node[fact])
                    for other in pre:
                        if self.space.variable_of[other] == self.space.variable_of[fact]:
                            self.note(self.node[other])
        end_row(self.changes)

    @cython.cfunc
    @cython.exceptval(check=False)
    def excludes_any(self, facts: Span) -> cython.bint:
        for fact in facts:
            if self.excludes[fact >> 6] & bit_of(fact):
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def may_be_false(self, fact: i32) -> cython.bint:
        variable = self.space.variable_of[fact]
        for other in range(self.space.first[variable], self.space.first[variable + 1]):
            if other != fact and not self.excludes[other >> 6] & bit_of(other):
                return True
        return False

    @cython.cfunc
    def note(self, node: i32) -> cython.void:
        if self.relevant[node]:
            self.changed[node] = 1
            self.changes.items.push_back(node)
            for word in range(self.words):
                self.tested[node * self.words + word] &= self.tests[word]
                self.excluded[node * self.words + word] &= self.excludes[word]
            self.space.work += self.words

    @cython.cfunc
    def waits(self) -> Rows:
        edges: Rows = Rows()
        for fact in range(self.space.facts):
            if not fact & 0xFF:
                checkpoint()
            for word in range(self.words * self.changed[fact]):
                bits: u64 = self.tested[fact * self.words + word]
                bits |= self.excluded[fact * self.words + word]
                # What its own values exclude says nothing, unless a value is out of reach.
                for value in range(fact, min(fact + 2, self.space.facts)):
                    rivals = self.rivals.data() + value * self.words
                    if self.node[value] == fact and not rivals[value >> 6] & bit_of(value):
                        bits &= ~rivals[word]
                while bits:
                    other = self.node[64 * word + countr_zero(bits)]
                    bits &= bits - 1
                    if other != fact and self.changed[other]:
                        edges.items.push_back(other)
            end_row(edges)
        self.space.work += self.rivals.size() + 6 * edges.items.size()
        return edges


@cython.cfunc
def _depths(edges: Rows) -> Ints:
    """Longest paths between strongly connected components (Tarjan, 1972)."""
    size = count(edges)
    depth, low, cursor = Ints(size, -1), Ints(size, -1), Ints(size, 0)
    place, below = Ints(size, 0), Ints(size, 0)
    path, stack = Ints(), Ints()
    for root in range(size):
        if low[root] < 0:
            stack.push_back(root)
        while not stack.empty():
            node: i32 = stack.back()
            if low[node] < 0:
                low[node] = place[node] = path.size()
                path.push_back(node)
            if cursor[node] < row(edges, node).size():
                other: i32 = row(edges, node)[cursor[node]]
                if low[other] < 0:
                    stack.push_back(other)  # The edge is looked at again on the way back.
                    continue
                if depth[other] >= 0:
                    below[node] = max(cython.cast(i32, below[node]), depth[other] + 1)
                elif low[other] < low[node]:
                    low[node] = low[other]
                cursor[node] += 1
                continue
            stack.pop_back()
            if low[node] == place[node]:
                deepest: i32 = 0
                for i in range(place[node], path.size()):
                    deepest = max(deepest, below[path[i]])
                for i in range(place[node], path.size()):
                    depth[path[i]] = deepest
                path.resize(place[node])
    return depth
