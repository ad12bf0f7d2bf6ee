"""Lazy greedy best-first search with the lifted FF heuristic, preferred steps and lookahead.

Layout: a node's state is the atoms in which it differs from the start. An edge has its source's
estimate for a key. Step -1 stands for all the node's successors, which may be millions, and so are
listed only when that edge is taken.

Within a focus, states are cheap and the search is short. So it spreads more widely there: novel
states go first, and preferred steps earn no extra turns.

Invariant: each node that is no relaxed dead end has its edge -1 in the plain list. So an exhausted
search has seen every state on a path to the target.
"""

import cython
from cython.cimports.planner.engines.lifted.lookahead import Lookahead
from cython.cimports.planner.engines.lifted.relaxation import Relaxation
from cython.cimports.planner.engines.lifted.space import Space, add_node, all_hold, holds
from cython.cimports.planner.kernels.nodes import Search, one_step, state_of
from cython.cimports.planner.kernels.queues import EdgeLists
from cython.cimports.translate.tables.rows import Ints, Span, count, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

PATIENCE = cython.declare(i32, 4)  # lookaheads in a row that need not pay
BEHIND_THE_NOVEL = cython.declare(i64, 1 << 30)


@cython.final
@cython.cclass
class GreedySearch(Search):
    """Searches from the space's state for one with all of `all_of` and, if given, one of `any_of`.

    It leaves the space in that state.
    """

    space: Space
    relaxation: Relaxation
    lookahead: Lookahead
    all_of: Ints
    any_of: Ints
    open: EdgeLists
    seen: TupleTable
    best: i32
    patience: i32
    found: i32
    stuck: i32  # the first dead end or, for want of one, the best node
    has_dead_end: cython.bint
    evaluating: i32  # these two are the nodes whose work is paused, or -1
    expanding: i32
    key: i64

    def __init__(self, lookahead: Lookahead, all_of: list[int], any_of: list[int]) -> None:
        self.lookahead, self.relaxation = lookahead, lookahead.relaxation
        self.space, self.all_of, self.any_of = lookahead.space, all_of, any_of
        self.space.check_literals(view(self.all_of))
        self.space.check_literals(view(self.any_of))
        self.space.delta.clear()
        self.open, self.seen = EdgeLists(), TupleTable()
        self.best = 0x7FFFFFFF
        self.found = self.evaluating = self.expanding = -1
        self.reach(-1, view(self.all_of).first(0))

    def run(self, budget: i64) -> list[int] | None:
        """The path to the target, or None after `budget` ticks or once `exhausted`."""
        space = self.space
        end = space.join.work + budget
        while self.found < 0 and not self.exhausted and space.join.work < end:
            if self.evaluating >= 0:
                if not self.relaxation.proceed(end):
                    self.conclude(self.evaluating)
            elif self.expanding >= 0:
                if not space.more_successors(end):
                    for step in space.applicable:
                        self.open.push(self.expanding, step, self.key, False, True)
                    self.generated += space.applicable.size()
                    space.join.work += 10 * space.applicable.size()
                    self.expanding = -1
            else:
                self.take_edge()
        return self.nodes.path(self.found) if self.found >= 0 else None

    def go_to_where_it_stuck(self) -> None:
        self.space.go_to(state_of(self.nodes, self.stuck))

    @cython.cfunc
    def take_edge(self) -> cython.void:
        if not self.open.pop():
            self.exhausted = True
            return
        node: i32 = self.open.node
        step: i32 = self.open.step
        self.space.go_to(state_of(self.nodes, node))
        if step < 0:
            self.expanding, self.key = node, self.open.key
            self.space.start_successors()
        else:
            self.space.apply(step)
            self.reach(node, one_step(cython.address(step)))

    @cython.cfunc
    def reach(self, parent: i32, steps: Span) -> cython.void:
        node = add_node(self.space, self.nodes, parent, steps)
        if node < 0:
            self.patience = 0
        elif self.is_target():
            self.found = node
        else:
            self.evaluating = node
            self.relaxation.start(view(self.all_of), view(self.any_of))

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_target(self) -> cython.bint:
        for literal in self.any_of:
            if holds(self.space, literal):
                return all_hold(self.space, view(self.all_of))
        return self.any_of.empty() and all_hold(self.space, view(self.all_of))

    @cython.cfunc
    def is_novel(self, estimate: i32) -> cython.bint:
        """Whether it has changed an atom that no state with this estimate has."""
        known, pair = count(self.seen.rows), Ints(2, estimate)
        for atom in self.space.delta:
            pair[1] = atom
            if row(self.space.atoms.rows, atom)[0] < self.space.focus.relations:
                self.seen.intern(view(pair))
        self.space.join.work += 10 * self.space.delta.size()
        return count(self.seen.rows) > known or self.space.delta.empty()

    @cython.cfunc
    def conclude(self, node: i32) -> cython.void:
        space, estimate = self.space, self.relaxation.estimate()
        self.evaluating = -1
        self.evaluated += 1
        if not self.has_dead_end and estimate < self.best:
            self.stuck, self.has_dead_end = node, estimate < 0
        if estimate < 0:
            self.dead_ends += 1
            self.patience = 0
            return
        key: i64 = estimate
        if not (space.focus.is_whole or self.is_novel(estimate)):
            key = BEHIND_THE_NOVEL + estimate // 2
        self.open.push(node, -1, key, False, True)
        for step in self.relaxation.plan:
            if space.allows(step):
                self.open.push(node, step, key, True, False)
                self.generated += 1
        if estimate < self.best:
            self.best, self.patience = estimate, PATIENCE
            if space.focus.is_whole:
                self.open.boost()
            if self.any_of.empty():  # Nearer to a part of the goal is no news for the scheduler.
                self.nearer = True
                self.goals = max(self.goals, self.all_of.size() - self.relaxation.goals.size())
        if self.patience:
            self.patience -= 1
            self.lookahead.follow()
            self.reach(node, view(self.lookahead.path))
