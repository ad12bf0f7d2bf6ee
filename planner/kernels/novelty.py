"""The novelty of a state among those in its partition (Lipovetzky and Geffner, 2017).

`Novelty` is exact, and is for SAS+ states. `HashedNovelty` is for states whose features cannot be
numbered beforehand.

Only facts that something needs are *features*; in most tasks, that leaves out nearly all negations.

Layout: `rows[partition][feature]` is the number of a row of bits: those that it has been seen
with. `bits` has the features of the last state, which is `current`, so that only changes are set.

Invariant: the rows are symmetric. Once they have used up their memory, further facts count singly
only; that changes the order of a complete search, and nothing else.
"""

import cython
from cython.cimports.libcpp.bit import countr_zero
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.rows import Flags, Rows, bit_of, fill, i32, i64, mix, u64

MAX_WORDS = cython.declare(i64, 1 << 25)
BLOCK_BITS = cython.declare(i32, 8)  # rows are allocated 256 at a time
UNSEEN = cython.declare(i32, -2)
NO_ROW = cython.declare(i32, -1)


@cython.cclass
class Novelty:
    def __init__(self, space: StateSpace, pairs: bool) -> None:
        self.space = space
        needed = Flags(space.facts, 0)
        for fact in space.goal:
            needed[fact] = 1
        facts: Rows
        for facts in (space.operators.pre, space.operators.conditions, space.axioms.pre):
            for fact in facts.items:
                needed[fact] = 1
        for fact in range(space.facts):
            self.feature_of.push_back(self.features if needed[fact] else -1)
            self.features += needed[fact]
        self.feature_of.push_back(-1)
        self.words = self.features // 64 + 1
        self.used, self.spare = 0, MAX_WORDS // self.words if pairs else 0
        self.bits.resize(self.words, 0)
        self.current.resize(space.variables, space.facts)  # no fact

    @cython.cfunc
    def width(self, state: cython.p_int, known: cython.p_int, partition: i32) -> i32:
        """1 if the state has a new fact, 2 if a new pair, else 3. Records the state.

        `known` is a state recorded in the same partition, or null; only what differs can be new.
        """
        if partition >= self.rows.size():
            self.rows.resize(partition + 1)
        if self.rows[partition].empty():
            fill(self.rows[partition], self.features, UNSEEN)
            self.space.work += self.features
        rows, bits, current = self.rows[partition].data(), self.bits.data(), self.current.data()
        feature_of = self.feature_of.data()
        result: i32 = 3
        words: i32 = self.words
        self.changed.clear()
        for variable in range(self.space.variables):
            fact: i32 = feature_of[state[variable]]
            if state[variable] != current[variable]:
                old: i32 = feature_of[current[variable]]
                if old >= 0:
                    bits[old >> 6] &= ~bit_of(old)
                if fact >= 0:
                    bits[fact >> 6] |= bit_of(fact)
                current[variable] = state[variable]
            if fact >= 0 and (not known or known[variable] != state[variable]):
                self.changed.push_back(fact)
                if rows[fact] == UNSEEN:
                    rows[fact], result = self.new_row(), 1
        work: i64 = self.space.variables
        for fact in self.changed:
            if rows[fact] == NO_ROW:
                continue
            seen = _row(self, rows[fact])
            work += 6 + words // 4
            unseen: u64 = 0
            for word in range(words):  # The compiler turns this one into vector instructions.
                unseen |= bits[word] & ~seen[word]
            for word in range(words if unseen else 0):
                fresh: u64 = bits[word] & ~seen[word]
                if fresh:
                    seen[word] |= fresh
                    result = min(result, 2)
                # The rows of the changed facts see to themselves.
                while fresh and known:
                    other = rows[64 * word + countr_zero(fresh)]
                    fresh &= fresh - 1
                    work += 4
                    if other >= 0:
                        _row(self, other)[fact >> 6] |= bit_of(fact)
        self.space.work += work
        return result

    @cython.cfunc
    def new_row(self) -> i32:
        if self.used == self.spare:
            return NO_ROW
        if self.used >> BLOCK_BITS == self.blocks.size():
            self.blocks.resize(self.blocks.size() + 1)
            self.blocks.back().resize(self.words << BLOCK_BITS, 0)
        self.space.work += 2 * self.words
        self.used += 1
        return self.used - 1


@cython.final
@cython.cclass
class HashedNovelty:
    """It has a bit for the hash of each feature with its partition. A collision makes a feature
    look old, which only spoils the order of a search."""

    def __init__(self, bits: i32) -> None:
        self.bits = max(bits, 6)
        self.seen.resize(1 << self.bits - 6, 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_new(self, partition: i32, feature: u64) -> cython.bint:
        """Records it."""
        index: i32 = mix(mix(1, partition), feature) >> 64 - self.bits
        new = not self.seen[index >> 6] & bit_of(index)
        self.seen[index >> 6] |= bit_of(index)
        return new


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _row(novelty: Novelty, index: i32) -> cython.pointer[u64]:
    block = novelty.blocks[index >> BLOCK_BITS].data()
    return block + (index & ((1 << BLOCK_BITS) - 1)) * novelty.words
