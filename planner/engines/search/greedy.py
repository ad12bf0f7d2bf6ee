"""Lazy greedy best-first search, which can be paused and resumed.

It alternates between open lists for the FF heuristic and the landmark count, the same two for
preferred operators only (LAMA: Richter and Westphal, 2010), and one that puts novel states first
(NOLAN: Corrêa and Seipp, 2025).

Layout: `partitions`, the open lists' edges and the stored landmarks have one entry for each node.
A successor is built only when its edge is taken, in `state`; `parent_state` then has its source.

Invariant: every edge of a node that is no relaxed dead end is in the plain FF list until it is
taken. So with no width or walker, an exhausted search has seen all states on paths to the target.
"""

import cython
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.engines.search.heuristics.landmark_count import LandmarkCount
from cython.cimports.planner.engines.search.lookahead import Lookahead
from cython.cimports.planner.engines.search.walker import Walker
from cython.cimports.planner.kernels.nodes import Search, node_count, state_of
from cython.cimports.planner.kernels.novelty import Novelty, novel_first
from cython.cimports.planner.kernels.queues import OpenLists
from cython.cimports.planner.kernels.space import goals_in, holds, satisfied
from cython.cimports.translate.tables.operators import Operators
from cython.cimports.translate.tables.rows import (
    Span,
    copy,
    count,
    i32,
    i64,
    row,
    view,
)

from planner.engines.search.heuristics.landmark_graph import LandmarkGraph
from planner.run.progress import SLICE
from translate.support.checkpoint import checkpoint

NO_BOUND = cython.declare(i32, 0x7FFFFFFF)
# The open lists.
FF_PREFERRED = cython.declare(i32, 0)
FF = cython.declare(i32, 1)
NOVELTY = cython.declare(i32, 2)
LANDMARKS_PREFERRED = cython.declare(i32, 3)
LANDMARKS = cython.declare(i32, 4)


@cython.cclass
class GreedySearch(Search):
    """Searches from `start` for a state with all of `all_of` and, if given, one of `any_of`.

    `macros` are further operators, numbered after the task's. `width` keeps the search within
    that Hamming distance of the start.
    """

    def __init__(
        self,
        ff: FFHeuristic,
        start: list[int],
        all_of: list[int],
        any_of: list[int] | None = None,
        *,
        landmarks: LandmarkGraph | None = None,
        landmarks_prefer: bool = False,
        lookahead: bool = False,
        macros: Operators = None,
        width: int | None = None,
        walker: Walker = None,
    ) -> None:
        self.space, self.ff, self.macros, self.walker = ff.space, ff, macros, walker
        self.space.check_state(start)
        self.space.check_facts([*all_of, *(any_of or ())])
        if macros is not None:
            macros.check(self.space.facts)
        self.start, self.all_of, self.any_of = start, all_of, any_of or []
        self.width = NO_BOUND if width is None else min(width, len(start))
        if landmarks is not None:
            self.landmarks = LandmarkCount(self.space, landmarks)
        if lookahead:
            self.lookahead = Lookahead(self.space)
        # Pairs must not cost much more than the heuristic does.
        pairs = len(start) * (self.space.facts // 64) < 10_000 + 4 * ff.graph.inputs.items.size()
        self.novelty = Novelty(self.space, pairs and landmarks is not None)
        preferred_only = [True, False, False]
        if landmarks is not None:
            preferred_only += [True, False]
        self.open = OpenLists(preferred_only)
        self.best_ff = self.best_count = NO_BOUND
        self.found, self.boosts = -1, True
        self.landmarks_prefer = landmarks_prefer and landmarks is not None

    def run(self, budget: i64) -> list[int] | None:
        """The path to the next target state, or None after `budget` ticks or once `exhausted`."""
        space = self.space
        end = space.work + budget
        pause: i64 = space.work
        self.found = -1
        if not node_count(self.nodes):
            copy(self.state, view(self.start))
            self.reach(-1, view(self.start).first(0))
        while self.found < 0 and space.work < end:
            if space.work >= pause:
                checkpoint()
                pause = space.work + SLICE
            if not self.proceed():
                self.exhausted = True
                break
        return self.nodes.path(self.found) if self.found >= 0 else None

    def last_state(self) -> list[int]:
        return self.state

    @cython.cfunc
    def proceed(self) -> cython.bint:
        """Returns whether there was anything left to do."""
        operator = self.open.pop()
        if operator >= 0:
            self.follow(self.open.node, operator)
        return operator >= 0

    @cython.cfunc
    def follow(self, parent: i32, operator: i32) -> cython.void:
        """Takes an edge, and looks ahead from there for as long as that pays."""
        space = self.space
        space.unpack(state_of(self.nodes, parent), cython.address(self.parent_state))
        copy(self.state, view(self.parent_state))
        primitives = count(space.operators.pre)
        self.route.clear()
        if operator < primitives:
            if self.walker is not None:
                self.walker.lead(self.state.data(), operator, cython.address(self.route))
            space.advance(space.operators, operator, self.state.data())
        else:
            space.advance(self.macros, operator - primitives, self.state.data())
        if self.width != NO_BOUND:
            distance: i32 = 0
            for variable in space.basic:
                distance += self.state[variable] != self.start[variable]
            if distance > self.width:
                return
        self.route.push_back(operator)
        promising = self.reach(parent, view(self.route))
        while promising and self.lookahead is not None and self.found < 0:
            promising = self.look_ahead(node_count(self.nodes) - 1)

    @cython.cfunc
    def look_ahead(self, node: i32) -> cython.bint:
        copy(self.parent_state, view(self.state))
        self.lookahead.follow(self.ff, self.state.data())
        return self.lookahead.path.size() > 1 and self.reach(node, view(self.lookahead.path))

    @cython.cfunc
    def reach(self, parent: i32, operators: Span) -> cython.bint:
        """Evaluate and expand `state` if it is new. Returns whether it is the best so far."""
        space, state = self.space, self.state.data()
        space.pack(state, cython.address(self.packed))
        node = self.nodes.add(view(self.packed), parent, operators)
        if node < 0:
            return False
        if self.is_target(state):  # It is expanded all the same, so that the search can go on.
            self.found = node
        self.evaluated += 1
        space.work += 300
        return self.evaluate(node)

    @cython.cfunc
    def evaluate(self, node: i32) -> cython.bint:
        estimate = self.ff.estimate(self.state.data(), view(self.all_of), view(self.any_of))
        return self.conclude(node, estimate)

    @cython.cfunc
    def conclude(self, node: i32, estimate: i32) -> cython.bint:
        """Queues the edges of a node in `state`. Returns whether it is the best so far."""
        space, state, parent = self.space, self.state.data(), self.nodes.parents[node]
        partition = estimate
        if self.landmarks is not None:
            partition = self.count_landmarks(parent, row(self.nodes.steps, node))
        self.partitions.push_back(partition)
        self.preferred.clear()
        self.others.clear()
        if estimate < 0:
            self.dead_ends += 1
            self.open.add_node(view(self.preferred), view(self.others))
            return False
        self.expand(state)
        same = parent >= 0 and self.partitions[parent] == partition
        # Within one partition, only what changed since the parent can be novel.
        known: cython.p_int = self.parent_state.data() if same else cython.NULL
        self.enqueue(node, estimate, partition, self.novelty.width(state, known, partition))
        if estimate >= self.best_ff and partition >= self.best_count:
            return False
        self.best_ff, self.best_count = min(self.best_ff, estimate), min(self.best_count, partition)
        if self.boosts:
            self.open.boost()
        if self.any_of.empty():  # Nearer to a part of the goal is no news for the scheduler.
            self.nearer, self.goals = True, max(self.goals, goals_in(space, state))
        return True

    @cython.cfunc
    def enqueue(self, node: i32, estimate: i32, partition: i32, width: i64) -> cython.void:
        """Its edges are the operators in `preferred` and `others`."""
        self.open.add_node(view(self.preferred), view(self.others))
        key = self.key(node, estimate)
        self.open.push(FF_PREFERRED, node, key)
        self.open.push(FF, node, key)
        self.open.push(NOVELTY, node, novel_first(width, partition))
        if self.landmarks is not None:
            self.open.push(LANDMARKS_PREFERRED, node, partition)
            self.open.push(LANDMARKS, node, partition)

    @cython.cfunc
    def key(self, node: i32, estimate: i32) -> i64:
        return estimate

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_target(self, state: cython.p_int) -> cython.bint:
        if not satisfied(self.space, state, view(self.all_of)):
            return False
        for fact in self.any_of:
            if holds(self.space, state, fact):
                return True
        return self.any_of.empty()

    @cython.cfunc
    def count_landmarks(self, parent: i32, operators: Span) -> i32:
        self.landmarks.restore(parent)
        if operators.size() > 1:  # A lookahead passes states that are no nodes. `packed` is free.
            copy(self.packed, view(self.parent_state))
            for operator in operators:
                self.space.advance(self.space.operators, operator, self.packed.data())
                self.landmarks.visit(self.packed.data())
        self.landmarks.visit(self.state.data())
        self.landmarks.store()
        return self.landmarks.estimate()

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_helpful(self, operator: i32) -> cython.bint:
        return self.ff.in_plan[operator]

    @cython.cfunc
    def expand(self, state: cython.p_int) -> cython.void:
        space = self.space
        space.applicable(state, cython.address(self.applicable))
        if self.walker is not None:
            self.walker.widen(state, cython.address(self.applicable))
        for operator in self.applicable:
            if self.is_helpful(operator):
                self.preferred.push_back(operator)
        for operator in self.applicable:
            if self.is_helpful(operator) or not self.ff.graph.usable[operator]:
                continue
            if self.landmarks_prefer and self.landmarks.prefers(operator, state):
                self.preferred.push_back(operator)
            else:
                self.others.push_back(operator)
        if self.macros is not None:
            for macro in range(count(self.macros.pre)):
                if satisfied(space, state, row(self.macros.pre, macro)):
                    self.others.push_back(count(space.operators.pre) + macro)
            space.work += count(self.macros.pre)
        space.work += 4 * self.applicable.size()
        self.generated += self.preferred.size() + self.others.size()
