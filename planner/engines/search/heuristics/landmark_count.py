"""The landmark count heuristic (Richter and Westphal, 2010).

It depends on the path: `restore` the parent's landmarks, `visit` the states since, then `store`.

Layout: bit sets over the landmarks, of which the goals are the first. `past` has those reached on
the path, `present` those true now and `future` those still needed.

Invariant: `store` is called once for each node, in order, so `stored` has node i's `past` at row i.
"""

import cython
from cython.cimports.libcpp.bit import countr_zero, popcount
from cython.cimports.planner.kernels.space import StateSpace, satisfied
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import Rows, bit_of, i32, row, u64

from planner.engines.search.heuristics.landmark_graph import LandmarkGraph


@cython.cclass
class LandmarkCount:
    def __init__(self, space: StateSpace, graph: LandmarkGraph) -> None:
        self.space = space
        self.size, self.goals = len(graph.facts), space.goal.size()
        self.words = self.size // 64 + 1
        self.landmarks_of = Rows(graph.facts).transposed(space.facts)
        self.needs, self.threatens = Rows(graph.needs), Rows(graph.threatens)
        self.needs.check(self.size)
        self.threatens.check(self.size)
        if not self.goals <= self.size == len(self.needs) == len(self.threatens):
            raise ValueError("the landmark graph is incomplete")
        self.past.resize(self.words, 0)
        self.present.resize(self.words, 0)
        self.future.resize(self.words, 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def restore(self, node: i32) -> cython.void:
        for word in range(self.words):
            # Not `stored[i] if ... else 0`, for which Cython keeps a reference to a dead temporary.
            self.past[word] = 0
            if node >= 0:
                self.past[word] = self.stored[node * self.words + word]

    @cython.cfunc
    @cython.exceptval(check=False)
    def visit(self, state: cython.p_int) -> cython.void:
        for word in range(self.words):
            self.present[word] = 0
        for variable in range(self.space.variables):
            for landmark in row(self.landmarks_of, state[variable]):
                self.present[landmark >> 6] |= bit_of(landmark)
        for word in range(self.words):
            self.past[word] |= self.present[word]
        self.space.work += 2 * self.space.variables

    @cython.cfunc
    def store(self) -> cython.void:
        for word in self.past:
            self.stored.push_back(word)

    @cython.cfunc
    @cython.exceptval(check=False)
    def estimate(self) -> i32:
        """The landmarks not yet reached, and those that are needed again."""
        for word in range(self.words):
            open_goals = _below(self.goals - 64 * word) & ~self.present[word]
            self.future[word] = _below(self.size - 64 * word) & ~self.past[word] | open_goals
        for word in range(self.words):
            unreached: u64 = _below(self.size - 64 * word) & ~self.past[word]
            while unreached:
                landmark = 64 * word + countr_zero(unreached)
                unreached &= unreached - 1
                for other in row(self.needs, landmark):
                    self.future[other >> 6] |= bit_of(other) & ~self.present[other >> 6]
                for other in row(self.threatens, landmark):
                    self.future[other >> 6] |= bit_of(other)
        total: i32 = 0
        for bits in self.future:
            total += popcount(bits)
        self.space.work += 6 * total
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def prefers(self, operator: i32, state: cython.p_int) -> cython.bint:
        """Whether the operator achieves a landmark that the last estimate counted."""
        table = self.space.operators
        for effect in range(first_effect(table, operator), first_effect(table, operator + 1)):
            for landmark in row(self.landmarks_of, table.effects.items[effect]):
                wanted = (
                    self.future[landmark >> 6] & ~self.present[landmark >> 6] & bit_of(landmark)
                )
                if wanted and satisfied(self.space, state, row(table.conditions, effect)):
                    return True
        return False


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _below(bits: i32) -> u64:
    """A word whose lowest `bits` bits are set."""
    if bits >= 64:
        return ~cython.cast(u64, 0)
    return bit_of(bits) - 1 if bits > 0 else 0
