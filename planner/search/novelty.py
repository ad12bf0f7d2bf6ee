"""The novelty of a state among those with its heuristic value (Lipovetzky and Geffner, 2017)."""

import cython
from cython.cimports.planner.search.space import StateSpace
from cython.cimports.translate.tables.rows import i32, i64, u64

# Pairs are tracked only while one table and all tables stay below these sizes, in 64-bit words.
MAX_TABLE = cython.declare(i64, 1 << 18)
MAX_TOTAL = cython.declare(i64, 1 << 25)


@cython.cclass
class Novelty:
    def __init__(self, space: StateSpace, pairs: bool) -> None:
        self.space = space
        self.spare_words = MAX_TOTAL if pairs else 0

    @cython.cfunc
    def width(self, state: cython.p_int, known: cython.p_int, partition: i32) -> i32:
        """1 if the state has a new fact, 2 if a new pair, else 3. Records the state.

        `known` is a state recorded in the same partition, or null; only what differs can be new.
        """
        size: i64 = self.space.facts
        if partition >= self.facts.size():
            self.facts.resize(partition + 1)
            self.pairs.resize(partition + 1)
        if self.facts[partition].empty():
            self.facts[partition].resize(size, 0)
            words = size * size // 128 + 1
            if words <= min(MAX_TABLE, self.spare_words):
                self.pairs[partition].resize(words, 0)
                self.spare_words -= words
                self.space.work += words
        seen, pairs = self.facts[partition].data(), self.pairs[partition].data()
        variables = self.space.variables
        result: i32 = 3
        for variable in range(variables):
            fact: i64 = state[variable]
            if known and known[variable] == fact:
                continue
            if not seen[fact]:
                seen[fact], result = 1, 1
            if self.pairs[partition].empty():
                continue
            fresh: u64 = 0
            for other in range(variable):
                fresh |= _mark(pairs, fact * (fact - 1) // 2 + state[other])
            if known:
                for other in range(variable + 1, variables):
                    high: i64 = state[other]
                    fresh |= _mark(pairs, high * (high - 1) // 2 + fact)
            self.space.work += variables
            if fresh:
                result = min(result, 2)
        return result


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _mark(bits: cython.pointer[u64], index: i64) -> u64:
    fresh: u64 = ~bits[index >> 6] & cython.cast(u64, 1) << (index & 63)
    bits[index >> 6] |= fresh
    return fresh
