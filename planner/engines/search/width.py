"""Best-first width search (Lipovetzky and Geffner, 2017).

States are partitioned by their number of wrong goals, and by how many facts of the last relaxed
plan have been made true on the way. A relaxed plan is computed only where a goal is gained, so a
state costs far less than in the greedy search.

Layout: node i is `nodes[i]` (see width.pxd) and row i of `states`; node 0 is the start. A heap
entry is the negation of key << 32 | node, so the lowest key and then the oldest node come first.

Invariant: with `keep_all`, each successor of a state that is no relaxed dead end is queued once.
Without, states with no new pair of facts are dropped, and running out of states proves nothing.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap, reverse
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.engines.search.width import Node
from cython.cimports.planner.kernels.novelty import Novelty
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

from planner.run.progress import Progress
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class WidthSearch:
    exhausted = cython.declare(cython.bint, visibility="readonly")
    space: StateSpace
    ff: FFHeuristic
    novelty: Novelty
    states: TupleTable
    partitions: TupleTable
    plans: Rows  # the facts that each relaxed plan makes true
    nodes: vector[Node]
    heap: vector[i64]
    awaited: Ints  # per fact, the last node at which it was still to be made true
    state: Ints
    successor: Ints
    packed: Ints
    applicable: Ints
    key: Ints
    keep_all: cython.bint
    fewest_wrong: i32
    nearer: cython.bint
    expanding: i32  # the node whose `applicable` operators are being followed, from the back
    expanded: i64
    reported: i64  # nodes

    def __init__(self, ff: FFHeuristic, start: list[int], keep_all: bool) -> None:
        self.keep_all = keep_all
        self.space, self.ff = ff.space, ff
        self.space.check_state(start)
        self.novelty = Novelty(self.space, pairs=True)
        self.states, self.partitions, self.plans = TupleTable(), TupleTable(), Rows()
        self.awaited.resize(self.space.facts, -1)
        self.key.resize(2)
        self.successor = start
        self.fewest_wrong = self.space.goal.size()
        self.add(Node(-1, -1, self.count_wrong(), -1, 0), cython.NULL)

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
            pop_heap(self.heap.begin(), self.heap.end())
            node = cython.cast(i32, -self.heap.back())
            self.heap.pop_back()
            if self.nodes[node].wrong:
                self.expand(node)
                self.expanded += 1
            else:
                found = node
        checkpoint()
        if found < 0:
            return None
        operators = []
        while found:
            operators.append(self.nodes[found].step)
            found = self.nodes[found].parent
        operators.reverse()
        return operators

    def progress(self) -> Progress:
        """Since the last call."""
        goals, generated = self.space.goal.size() - self.fewest_wrong, self.nodes.size()
        told = Progress(self.nearer, goals, 0, self.expanded, generated - self.reported)
        self.nearer, self.expanded, self.reported = False, 0, generated
        return told

    @cython.cfunc
    def expand(self, index: i32) -> cython.void:
        space = self.space
        space.unpack(row(self.states.rows, index), cython.address(self.state))
        if self.nodes[index].plan < 0 and not self.replan(index):
            return
        node: Node = self.nodes[index]
        if node.wrong < self.fewest_wrong:
            self.fewest_wrong, self.nearer = node.wrong, True
        self.mark_awaited(index)
        space.applicable(self.state.data(), cython.address(self.applicable))
        reverse(self.applicable.begin(), self.applicable.end())
        self.expanding = index
        space.work += 100

    @cython.cfunc
    def follow(self, index: i32, operator: i32) -> cython.void:
        space = self.space
        node: Node = self.nodes[index]
        copy(self.successor, view(self.state))
        space.advance(space.operators, operator, self.successor.data())
        child = Node(index, operator, self.count_wrong(), node.plan, node.progress)
        for fact in row(space.operators.effects, operator):
            child.progress += self.awaited[fact] == index
        if child.wrong < node.wrong:
            child.progress, child.plan = 0, -1
        same = child.wrong == node.wrong and child.progress == node.progress
        self.add(child, self.state.data() if same else cython.NULL)
        space.work += 30

    @cython.cfunc
    def add(self, node: Node, known: cython.p_int) -> cython.void:
        """Queue `successor` if it is novel."""
        self.key[0], self.key[1] = node.wrong, node.progress
        partition = self.partitions.intern(view(self.key))
        width: i64 = self.novelty.width(self.successor.data(), known, partition)
        if width > 2 and node.wrong and not self.keep_all:
            return
        self.space.pack(self.successor.data(), cython.address(self.packed))
        index = self.states.intern(view(self.packed))
        self.space.work += 60
        if index == self.nodes.size():
            self.nodes.push_back(node)
            key: i64 = 0  # A goal state goes first. The caps only blur the order.
            if node.wrong:
                key = (
                    width << 28 | min(node.wrong, 0xFFFF) << 12 | 0xFFF - min(node.progress, 0xFFF)
                )
            self.heap.push_back(-(key << 32 | index))
            push_heap(self.heap.begin(), self.heap.end())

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
        self.nodes[index].plan = count(self.plans)
        end_row(self.plans)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark_awaited(self, index: i32) -> cython.void:
        """Stamp the facts of the node's relaxed plan that its path has not made true yet."""
        plan = self.nodes[index].plan
        for fact in row(self.plans, plan):
            self.awaited[fact] = index
        self.space.work += row(self.plans, plan).size()
        while index and self.nodes[self.nodes[index].parent].plan == plan:
            for fact in row(self.space.operators.effects, self.nodes[index].step):
                self.awaited[fact] = -1
            index = self.nodes[index].parent
            self.space.work += 10
