"""Which facts must precede which in every relaxed plan (Zhu and Givan, 2003).

Layout: each node of the relaxed graph has a label, a row of `words` words in `labels`. Its bits
stand for the `candidates`: the facts of one relaxed plan, as no other fact can be a landmark.

Invariant: a label is the intersection over the ways to its node found so far, so it only shrinks.
Leaving candidates out to save memory loses landmarks, and makes no false one.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import Operators
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Span,
    contains,
    count,
    i32,
    i64,
    row,
    u64,
    view,
)

from translate.support.checkpoint import checkpoint

MAX_WORDS = cython.declare(i64, 1 << 23)


@cython.final
@cython.cclass
class LandmarkLabels:
    space: StateSpace
    graph: RelaxedGraph
    candidates: Ints
    bit_of: Ints
    words: i64
    labels: vector[u64]
    merged: vector[u64]
    reached: Flags
    queued: Flags
    queue: Ints
    uses: Ints
    watched: Flags

    def __init__(self, ff: FFHeuristic, initial: list[int], watched: list[int]) -> None:
        """Of an operator's effects, only the `watched` facts are reported."""
        self.space, self.graph = ff.space, ff.graph
        self.space.check_facts(watched)
        self.watched.resize(self.space.facts, 0)
        for number in watched:
            self.watched[number] = 1
        self.space.check_state(initial)
        state: Ints = initial
        ff.estimate(state.data(), view(self.space.goal), view(state).first(0))
        self.bit_of.resize(self.graph.nodes, -1)
        # Extracting a relaxed plan clears the supporters of exactly the nodes that it needs.
        for fact in range(self.space.facts):
            needed = 0 < ff.distance[fact] < 0x7FFFFFFF and ff.supporter[fact] == -1
            if needed and self.candidates.size() // 64 * self.graph.nodes < MAX_WORDS:
                self.bit_of[fact] = self.candidates.size()
                self.candidates.push_back(fact)
        self.words = self.candidates.size() // 64 + 1
        self.labels.resize(self.words * self.graph.nodes, 0)
        self.merged.resize(self.words, 0)
        self.reached.resize(self.graph.nodes, 0)
        self.queued.resize(self.graph.nodes, 0)
        self.uses.resize(self.space.facts, 0)
        for fact in state:
            self.offer(fact)
        for fact in self.space.defaults:
            self.offer(fact)
        for unit in ff.free_units:
            self.fire(unit)
        self.propagate()

    def preceding(self, facts: list[int]) -> list[int]:
        """The facts, false at the start, that must become true for all these to."""
        self.space.check_facts(facts)
        nodes: Ints = facts
        if not self.merge(view(nodes)):
            return []
        return [
            self.candidates[bit]
            for bit in range(self.candidates.size())
            if self.merged[bit >> 6] >> (bit & 63) & 1
        ]

    def first_achievers(
        self, facts: list[int], kinds: list[int], limit: i32
    ) -> tuple[list[int], list[int], list[list[int]]]:
        """Of the operators that can be the first to make one of the facts true: the conditions
        and the effects that they all have, and the sets of at most `limit` facts of one kind of
        which each needs one."""
        self.space.check_facts(facts)
        if len(kinds) != self.space.facts:
            raise ValueError("there must be a kind for each fact")
        landmark: Ints = facts
        effects = Ints()
        table = self.space.operators
        for fact in landmark:
            for effect in row(self.space.achievers, fact):
                pre = row(table.pre, self.space.owner[effect])
                if self.avoids(pre, view(landmark)) and self.avoids(
                    row(table.conditions, effect), view(landmark)
                ):
                    effects.push_back(effect)
        if effects.empty():
            return [], [], []
        needs = self.tally(table, view(effects), True)
        gives = self.tally(table, view(effects), False)
        by_kind: dict[int, list[int]] = {}
        for needed, uses in needs.items():
            if uses < effects.size() and kinds[needed] >= 0:
                by_kind.setdefault(kinds[needed], []).append(needed)
        return (
            [needed for needed, uses in needs.items() if uses >= effects.size()],
            [given for given, uses in gives.items() if uses >= effects.size()],
            [
                sorted(options)
                for options in by_kind.values()
                if len(options) <= limit and self.covers(options, view(effects))
            ],
        )

    @cython.cfunc
    def covers(self, facts: list[int], effects: Span) -> cython.bint:
        options: Ints = facts
        table = self.space.operators
        for effect in effects:
            found = False
            for fact in options:
                found = found or contains(row(table.pre, self.space.owner[effect]), fact)
                found = found or contains(row(table.conditions, effect), fact)
            if not found:
                return False
        return True

    @cython.cfunc
    def tally(self, table: Operators, effects: Span, conditions: cython.bint) -> dict[int, int]:
        seen = Ints()
        for effect in effects:
            operator = self.space.owner[effect]
            if conditions:
                self.count_facts(row(table.pre, operator), cython.address(seen))
                self.count_facts(row(table.conditions, effect), cython.address(seen))
            elif table.conditions.items.empty():
                self.count_facts(row(table.effects, operator), cython.address(seen))
        found = {}
        for fact in seen:
            if conditions or self.watched[fact]:
                found[fact] = self.uses[fact]
            self.uses[fact] = 0
        return found

    @cython.cfunc
    def count_facts(self, facts: Span, seen: cython.pointer[Ints]) -> cython.void:
        self.space.work += 2 * facts.size()
        for fact in facts:
            if not self.uses[fact]:
                seen.push_back(fact)
            self.uses[fact] += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def avoids(self, conditions: Span, landmark: Span) -> cython.bint:
        """Whether the conditions can be reached before any fact of the landmark."""
        for needed in conditions:
            if not self.reached[needed]:
                return False
            for fact in landmark:
                bit = self.bit_of[fact]
                if needed == fact or (
                    bit >= 0 and self.labels[needed * self.words + (bit >> 6)] >> (bit & 63) & 1
                ):
                    return False
        return True

    @cython.cfunc
    def propagate(self) -> cython.void:
        # In rounds, so that a unit fires once for all the inputs that changed together.
        units, listed = Ints(), Flags(count(self.graph.inputs), 0)
        while not self.queue.empty():
            units.clear()
            for node in self.queue:
                self.queued[node] = 0
                for unit in row(self.graph.needed_by, node):
                    if not listed[unit]:
                        listed[unit] = 1
                        units.push_back(unit)
            self.queue.clear()
            for unit in units:
                if not unit & 0xFFF:
                    checkpoint()
                listed[unit] = 0
                self.fire(unit)

    @cython.cfunc
    def fire(self, unit: i32) -> cython.void:
        if self.merge(row(self.graph.inputs, unit)):
            for node in row(self.graph.outputs, unit):
                self.offer(node)

    @cython.cfunc
    @cython.exceptval(check=False)
    def merge(self, nodes: Span) -> cython.bint:
        for node in nodes:
            if not self.reached[node]:
                return False
        for word in range(self.words):
            self.merged[word] = 0
        for node in nodes:
            for word in range(self.words):
                self.merged[word] |= self.labels[node * self.words + word]
        self.space.work += self.words * nodes.size()
        return True

    @cython.cfunc
    def offer(self, node: i32) -> cython.void:
        """One more way to the node, which passes through `merged`."""
        label = self.labels.data() + node * self.words
        bit = self.bit_of[node]
        changed = not self.reached[node]
        for word in range(self.words):
            new: u64 = self.merged[word]
            if bit >= 0 and bit >> 6 == word:
                new |= cython.cast(u64, 1) << (bit & 63)
            if self.reached[node]:
                new &= label[word]
            changed = changed or new != label[word]
            label[word] = new
        self.reached[node] = 1
        if changed and not self.queued[node]:
            self.queued[node] = 1
            self.queue.push_back(node)
