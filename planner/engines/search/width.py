"""Best-first width search (Lipovetzky and Geffner, 2017).

States are partitioned by their number of wrong goals, and by how many facts of the last relaxed
plan have been made true on the way. A relaxed plan is computed only where a goal is gained, so a
state costs far less than in the greedy search.

Layout: `counts` has an entry for each node; see width.pxd.

Invariant: with `keep_all`, each successor of a state that is no relaxed dead end is queued once.
Without, states with no new pair of facts are dropped, and running out of states proves nothing.
"""

import cython
from cython.cimports.libcpp.algorithm import reverse
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.engines.search.width import Counts
from cython.cimports.planner.kernels.nodes import Search, last_step, one_step, state_of
from cython.cimports.planner.kernels.novelty import Novelty, novel_first, partition_of
from cython.cimports.planner.kernels.queues import Heap, pop, push
from cython.cimports.planner.kernels.space import StateSpace, goals_in, holds
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    copy,
    count,
    end_row,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class WidthSearch(Search):
    space: StateSpace
    ff: FFHeuristic
    novelty: Novelty
    partitions: TupleTable
    plans: Rows  # the facts that each relaxed plan makes true
    counts: vector[Counts]
    heap: Heap
    awaited: Ints  # per fact, the last node at which it was still to be made true
    state: Ints
    successor: Ints
    packed: Ints
    applicable: Ints
    key: Ints
    keep_all: cython.bint
    expanding: i32  # the node whose `applicable` operators are being followed, from the back

    def __init__(self, ff: FFHeuristic, start: list[int], keep_all: bool) -> None:
        self.keep_all = keep_all
        self.space, self.ff = ff.space, ff
        self.space.check_state(start)
        self.novelty = Novelty(self.space, pairs=True)
        self.partitions, self.plans = TupleTable(), Rows()
        self.awaited.resize(self.space.facts, -1)
        self.key.resize(2)
        self.successor = start
        self.add(-1, -1, Counts(self.count_wrong(), -1, 0), cython.NULL)

    def run(self, budget: i64) -> list[int] | None:
        """A plan, or None after `budget` ticks or once `exhausted`."""
        end = self.space.work + budget
        found: i32 = -1
        while found < 0 and self.space.work < end and not self.exhausted:
            if not self.applicable.empty():
                self.follow(self.expanding, self.applicable.back())
                self.applicable.pop_back()
                continue
            if self.heap.empty():
                self.exhausted = True
                break
            node = pop(self.heap)
            if self.counts[node].wrong:
                self.expand(node)
                self.evaluated += 1
            else:
                found = node
        checkpoint()
        return self.nodes.path(found) if found >= 0 else None

    @cython.cfunc
    def expand(self, index: i32) -> cython.void:
        space = self.space
        space.unpack(state_of(self.nodes, index), cython.address(self.state))
        if self.counts[index].plan < 0 and not self.replan(index):
            return
        goals: i32 = space.goal.size() - self.counts[index].wrong
        if goals > self.goals:
            self.goals, self.nearer = goals, True
        self.mark_awaited(index)
        space.applicable(self.state.data(), cython.address(self.applicable))
        reverse(self.applicable.begin(), self.applicable.end())
        self.expanding = index
        space.work += 100

    @cython.cfunc
    def follow(self, index: i32, operator: i32) -> cython.void:
        space = self.space
        node: Counts = self.counts[index]
        copy(self.successor, view(self.state))
        space.advance(space.operators, operator, self.successor.data())
        child = Counts(self.count_wrong(), node.plan, node.progress)
        for fact in row(space.operators.effects, operator):
            child.progress += self.awaited[fact] == index
        if child.wrong < node.wrong:
            child.progress, child.plan = 0, -1
        same = child.wrong == node.wrong and child.progress == node.progress
        self.add(index, operator, child, self.state.data() if same else cython.NULL)
        space.work += 30

    @cython.cfunc
    def add(self, parent: i32, operator: i32, node: Counts, known: cython.p_int) -> cython.void:
        """Queue `successor` if it is novel."""
        self.key[0], self.key[1] = node.wrong, node.progress
        partition = self.partitions.intern(view(self.key))
        width: i64 = self.novelty.width(self.successor.data(), known, partition)
        if width > 2 and node.wrong and not self.keep_all:
            return
        self.space.pack(self.successor.data(), cython.address(self.packed))
        index = self.nodes.add(view(self.packed), parent, one_step(cython.address(operator)))
        self.space.work += 60
        if index >= 0:
            self.generated += 1
            self.counts.push_back(node)
            key: i64 = 0  # A goal state goes first.
            if node.wrong:
                key = novel_first(width, partition_of(node.wrong, node.progress))
            push(self.heap, key, index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_wrong(self) -> i32:
        self.space.work += self.space.goal.size()
        return self.space.goal.size() - goals_in(self.space, self.successor.data())

    @cython.cfunc
    def replan(self, index: i32) -> cython.bint:
        """False if the state is a dead end."""
        goal = view(self.space.goal)
        if self.ff.estimate(self.state.data(), goal, goal.first(0)) < 0:
            return False
        for operator in self.ff.plan:
            for fact in row(self.space.operators.pre, operator):
                if not holds(self.space, self.state.data(), fact):
                    self.plans.items.push_back(fact)
        self.counts[index].plan = count(self.plans)
        end_row(self.plans)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark_awaited(self, index: i32) -> cython.void:
        """Stamp the facts of the node's relaxed plan that its path has not made true yet."""
        plan = self.counts[index].plan
        for fact in row(self.plans, plan):
            self.awaited[fact] = index
        self.space.work += row(self.plans, plan).size()
        while index and self.counts[self.nodes.parents[index]].plan == plan:
            for fact in row(self.space.operators.effects, last_step(self.nodes, index)):
                self.awaited[fact] = -1
            index = self.nodes.parents[index]
            self.space.work += 10
