"""Beam search with deferred evaluation, which puts novel states first.

A greedy search must fill a hollow of its heuristic before it gets out. This one goes a step deeper
with each *level* and forgets the edges that it did not take, so it climbs out instead. That loses
plans, and running out of edges proves nothing.

Layout: an edge is a node in `sources` and an operator in `steps`, and `order` ranks them. `present`
has those that lead to the level's states, and `coming` those that lead on from these.
"""

import cython
from cython.cimports.planner.engines.search.batches import BatchSearch
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.engines.search.heuristics.lanes import LANES
from cython.cimports.planner.kernels.nodes import node_count
from cython.cimports.planner.kernels.novelty import novel_first
from cython.cimports.planner.kernels.queues import Heap, pop, push
from cython.cimports.translate.tables.rows import Ints, Span, i32, i64, view

from planner.engines.search.heuristics.landmark_graph import LandmarkGraph

# The edges of one rank are spread over so many keys, or the first node's would fill the level.
TIES = cython.declare(i32, 16)
# It gives up when it has stalled for as many levels as it took to get there, and so many more.
PATIENCE = cython.declare(i32, 100)


@cython.final
@cython.cclass
class _Edges:
    sources: Ints
    steps: Ints
    order: Heap


@cython.final
@cython.cclass
class BeamSearch(BatchSearch):
    """A level has up to `breadth` states. A state's rank is the sum of its two estimates."""

    present: _Edges
    coming: _Edges
    breadth: i32
    first_of_level: i32
    depth: i32
    best_rank: i32
    depth_of_best: i32

    def __init__(
        self, ff: FFHeuristic, start: list[int], landmarks: LandmarkGraph, breadth: i32
    ) -> None:
        BatchSearch.__init__(self, ff, start, landmarks, seed=breadth, boosts=False)
        self.breadth, self.present, self.coming = breadth, _Edges(), _Edges()

    @cython.cfunc
    def proceed(self) -> cython.bint:
        edges = self.present
        if node_count(self.nodes) - self.first_of_level < self.breadth and not edges.order.empty():
            edge = pop(edges.order)
            self.follow(edges.sources[edge], edges.steps[edge])
            if self.batch.lanes == LANES:
                self.conclude_batch()
            return True
        self.conclude_batch()
        self.present, self.coming = self.coming, _Edges()
        self.first_of_level = node_count(self.nodes)
        self.depth += 1
        return not self.present.order.empty() and self.depth < 2 * self.depth_of_best + PATIENCE

    @cython.cfunc
    def enqueue(self, node: i32, estimate: i32, partition: i32, width: i64) -> cython.void:
        rank: i32 = min(estimate + partition, 1 << 20)  # The cap only blurs the order.
        if node == 0 or rank < self.best_rank:
            self.best_rank, self.depth_of_best = rank, self.depth
        self.offer(node, view(self.preferred), width, rank)
        self.offer(node, view(self.others), width, rank + 1)

    @cython.cfunc
    def offer(self, node: i32, operators: Span, width: i64, rank: i32) -> cython.void:
        edges = self.coming
        for operator in operators:
            push(edges.order, novel_first(width, rank * TIES + self.draw(TIES)), edges.steps.size())
            edges.sources.push_back(node)
            edges.steps.push_back(operator)
        self.space.work += 6 * operators.size()
