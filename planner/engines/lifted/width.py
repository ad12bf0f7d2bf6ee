"""Best-first width search without grounding (Corrêa and Seipp, ICAPS 2022).

States go by novelty, then by wrong goals, then by how many atoms of the first relaxed plan hold.
Novelty is measured among states that agree on those two counts.

Layout: a state's features are the atoms in which it differs from the start. `seen` has a bit for
the hash of each feature, and each pair, with its counts; a collision only spoils the order.
`heap` holds -(key << 32 | node). `roles` marks atoms, with a bit for each literal of the goal.

Invariant: no state is dropped, so an exhausted search has seen them all.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.lifted.nodes import Nodes
from cython.cimports.planner.engines.lifted.relaxation import Relaxation
from cython.cimports.planner.engines.lifted.space import Space, holds
from cython.cimports.translate.tables.rows import (
    Ints,
    Span,
    bit_of,
    count,
    i32,
    i64,
    mix,
    row,
    u64,
    view,
)

from planner.run.progress import Progress

HASH_BITS = cython.declare(i32, 27)
USEFUL = cython.declare(i32, 4)
MAX_PAIRED = cython.declare(i32, 200)  # features of a state


@cython.final
@cython.cclass
class WidthSearch:
    """Searches from the space's state for the goal. It does without the relaxed plan if that takes
    more than `patience` ticks."""

    exhausted = cython.declare(cython.bint, visibility="readonly")
    space: Space
    relaxation: Relaxation
    patience: i64
    nodes: Nodes
    roles: Ints
    goals: i32
    wrong_at_start: i32
    fewest: i32
    partitions: Ints
    seen: vector[u64]
    heap: vector[i64]
    expanding: i32
    cursor: i32  # into the applicable steps, or -1 while they are being listed
    found: i32
    nearer: cython.bint
    evaluated: i64
    generated: i64

    def __init__(self, relaxation: Relaxation, patience: i64) -> None:
        space = self.space = relaxation.space
        self.relaxation, self.patience = relaxation, space.join.work + patience
        goal: Ints = space.goal
        self.roles.resize(count(space.atoms.rows), 0)
        for literal in goal:
            self.roles[literal >> 1] |= 1 << (literal & 1)
            self.wrong_at_start += not holds(space, literal)
        self.goals, self.fewest = goal.size(), self.wrong_at_start
        self.nodes = Nodes(space)
        self.found = self.expanding = -1
        relaxation.start(view(goal), view(self.partitions))

    def run(self, budget: i64) -> list[int] | None:
        """The path to the goal, or None after `budget` ticks or once `exhausted`."""
        space = self.space
        end = space.join.work + budget
        while self.found < 0 and not self.exhausted and space.join.work < end:
            if self.relaxation is not None:
                self.prepare(end)
            elif self.expanding < 0:
                self.pop()
            elif self.cursor < 0:
                self.cursor = -space.more_successors(end)
            elif self.cursor < space.applicable.size():
                self.nodes.visit(self.expanding)
                space.apply(space.applicable[self.cursor])
                self.reach(self.expanding, view(space.applicable).subspan(self.cursor, 1))
                self.cursor += 1
            else:
                self.expanding = -1
        return self.nodes.path(self.found) if self.found >= 0 else None

    def progress(self) -> Progress:
        """Since the last call."""
        told = Progress(self.nearer, self.goals - self.fewest, 0, self.evaluated, self.generated)
        self.nearer, self.evaluated, self.generated = False, 0, 0
        return told

    @cython.cfunc
    def prepare(self, end: i64) -> cython.void:
        paused = self.relaxation.proceed(end)
        if paused and self.space.join.work < self.patience:
            return
        if not paused:
            self.exhausted = self.relaxation.estimate() < 0
            self.roles.resize(count(self.space.atoms.rows), 0)
            for atom in self.relaxation.purpose:
                self.roles[atom] |= USEFUL
        self.relaxation = None
        self.seen.resize(1 << HASH_BITS - 6, 0)
        self.space.join.work += self.seen.size()
        self.reach(-1, view(self.partitions))

    @cython.cfunc
    def pop(self) -> cython.void:
        if self.heap.empty():
            self.exhausted = True
            return
        self.expanding, self.cursor = cython.cast(i32, -self.heap.front()), -1
        pop_heap(self.heap.begin(), self.heap.end())
        self.heap.pop_back()
        self.evaluated += 1
        self.nodes.visit(self.expanding)
        self.space.start_successors()

    @cython.cfunc
    def reach(self, parent: i32, steps: Span) -> cython.void:
        space = self.space
        self.generated += 1
        node = self.nodes.add(parent, steps)
        if node < 0:
            return
        wrong: i32 = self.wrong_at_start
        useful: i32 = 0
        for atom in space.delta:
            if atom < self.roles.size() and self.roles[atom]:
                true: i32 = holds(space, 2 * atom)
                wrong += (self.roles[atom] & 1) * (1 - 2 * true)
                wrong += (self.roles[atom] >> 1 & 1) * (2 * true - 1)
                useful += self.roles[atom] >= USEFUL
        if not wrong:
            self.found = node
        if wrong < self.fewest:
            self.fewest, self.nearer = wrong, True
        partition: i32 = min(wrong, 0xFFFF) << 12 | 0xFFF - min(useful, 0xFFF)
        self.partitions.push_back(partition)
        same = space.plain and parent >= 0 and self.partitions[parent] == partition
        key: i64 = self.novelty(partition, steps[0] if same else -1) << 28 | partition
        self.heap.push_back(-(key << 32 | node))
        push_heap(self.heap.begin(), self.heap.end())

    @cython.cfunc
    @cython.exceptval(check=False)
    def novelty(self, partition: i32, step: i32) -> i32:
        """1, 2, or 3 for neither. Given a step, only what it has changed can be new."""
        features = view(self.space.delta)
        fresh = row(self.space.effects, step) if step >= 0 else features
        novelty: i32 = 3
        for item in fresh:
            literal: i32 = item if step >= 0 else 2 * item + (not holds(self.space, 2 * item))
            if self.is_new(partition, literal, literal):
                novelty = 1
            if features.size() <= MAX_PAIRED and not literal & 1:
                for atom in features:
                    if holds(self.space, 2 * atom) and self.is_new(partition, literal, 2 * atom):
                        novelty = min(novelty, 2)
                self.space.join.work += 3 * features.size()
        return novelty

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_new(self, partition: i32, one: i32, other: i32) -> cython.bint:
        pair: u64 = cython.cast(u64, min(one, other)) << 32 | max(one, other)
        index: i32 = mix(mix(1, partition), pair) >> 64 - HASH_BITS
        new = not self.seen[index >> 6] & bit_of(index)
        self.seen[index >> 6] |= bit_of(index)
        return new
