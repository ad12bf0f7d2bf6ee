"""Best-first width search without grounding (Corrêa and Seipp, ICAPS 2022).

States go by novelty, then by wrong goals, then by how many atoms of the first relaxed plan hold.
Novelty is measured among states that agree on those two counts.

Layout: a state is the atoms in which it differs from the start. Its features are those, and their
pairs. `roles` has the flags of each atom.

Invariant: no state is dropped, so an exhausted search has seen them all.
"""

import cython
from cython.cimports.planner.engines.lifted.relaxation import Relaxation
from cython.cimports.planner.engines.lifted.space import Space, add_node, holds
from cython.cimports.planner.kernels.nodes import Search, state_of
from cython.cimports.planner.kernels.novelty import HashedNovelty, novel_first, partition_of
from cython.cimports.planner.kernels.queues import Heap, pop, push
from cython.cimports.translate.tables.rows import (
    Ints,
    Span,
    count,
    i32,
    i64,
    row,
    u64,
    view,
)

HASH_BITS = cython.declare(i32, 27)
# An atom's roles: the goal wants it true, the goal wants it false, the relaxed plan needs it.
WANTED_TRUE = cython.declare(i32, 1)
WANTED_FALSE = cython.declare(i32, 2)
USEFUL = cython.declare(i32, 4)
MAX_PAIRED = cython.declare(i32, 200)  # features of a state


@cython.final
@cython.cclass
class WidthSearch(Search):
    """Searches from the space's state for the goal. It does without the relaxed plan if that takes
    more than `patience` ticks."""

    space: Space
    relaxation: Relaxation
    patience: i64
    roles: Ints
    goal_count: i32
    wrong_at_start: i32
    partitions: Ints
    seen: HashedNovelty
    heap: Heap
    expanding: i32
    cursor: i32  # into the applicable steps, or -1 while they are being listed
    found: i32

    def __init__(self, relaxation: Relaxation, patience: i64) -> None:
        space = self.space = relaxation.space
        self.relaxation, self.patience = relaxation, space.join.work + patience
        goal: Ints = space.goal
        self.roles.resize(count(space.atoms.rows), 0)
        for literal in goal:
            self.roles[literal >> 1] |= WANTED_FALSE if literal & 1 else WANTED_TRUE
            self.wrong_at_start += not holds(space, literal)
        self.goal_count, self.goals = goal.size(), goal.size() - self.wrong_at_start
        space.delta.clear()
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
                self.take_node()
            elif self.cursor < 0:
                if not space.more_successors(end):
                    self.cursor = 0
            elif self.cursor < space.applicable.size():
                space.go_to(state_of(self.nodes, self.expanding))
                space.apply(space.applicable[self.cursor])
                self.reach(self.expanding, view(space.applicable).subspan(self.cursor, 1))
                self.cursor += 1
            else:
                self.expanding = -1
        return self.nodes.path(self.found) if self.found >= 0 else None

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
        self.seen = HashedNovelty(HASH_BITS)
        self.space.join.work += self.seen.seen.size()
        self.reach(-1, view(self.partitions))

    @cython.cfunc
    def take_node(self) -> cython.void:
        if self.heap.empty():
            self.exhausted = True
            return
        self.expanding, self.cursor = pop(self.heap), -1
        self.evaluated += 1
        self.space.go_to(state_of(self.nodes, self.expanding))
        self.space.start_successors()

    @cython.cfunc
    def reach(self, parent: i32, steps: Span) -> cython.void:
        """Queues the space's state, if it is new."""
        space = self.space
        self.generated += 1
        node = add_node(space, self.nodes, parent, steps)
        if node < 0:
            return
        wrong: i32 = self.wrong_at_start
        useful: i32 = 0
        for atom in space.delta:
            if atom < self.roles.size() and self.roles[atom]:
                # The atom differs from the start, so a goal on it has been gained or lost.
                true: cython.bint = holds(space, 2 * atom)
                if self.roles[atom] & WANTED_TRUE:
                    wrong += -1 if true else 1
                if self.roles[atom] & WANTED_FALSE:
                    wrong += 1 if true else -1
                if self.roles[atom] & USEFUL:
                    useful += 1
        if not wrong:
            self.found = node
        if self.goal_count - wrong > self.goals:
            self.goals, self.nearer = self.goal_count - wrong, True
        partition: i32 = partition_of(wrong, useful)
        self.partitions.push_back(partition)
        same = space.plain and parent >= 0 and self.partitions[parent] == partition
        width = self.novelty(partition, steps[0] if same else -1)
        push(self.heap, novel_first(width, partition), node)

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
        return self.seen.is_new(partition, pair)
