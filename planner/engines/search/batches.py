"""The greedy search, with up to 256 states to an evaluation.

That is many times as many states in a second, which pays on plateaus. Downhill, most would be
wasted, so a batch is the larger the longer the search has stalled.
Some lanes may go to the ends of short random walks, which leave a plateau that is too wide to be
searched (Xie, Müller and Holte, AAAI 2014).

Layout: the nodes from `partitions.size()` on wait for their estimates, each in a lane. `waiting`
has, for each lane, the state and then its parent's. `stalled` counts the states that were no nearer
to the goal, and `paid` has the price of each node's path. `classes` has the canonical states.
"""

import cython
from cython.cimports.planner.engines.search.greedy import GreedySearch
from cython.cimports.planner.engines.search.heuristics.batch_ff import BatchFF
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.engines.search.heuristics.lanes import LANES
from cython.cimports.planner.engines.search.symmetry import Symmetries
from cython.cimports.planner.engines.search.walker import Walker
from cython.cimports.translate.tables.rows import Span, copy, count, i32, i64, mix, row, u64, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.engines.search.heuristics.landmark_graph import LandmarkGraph

# A batch has so many states, and one more for each so many that were no nearer to the goal.
FEWEST = cython.declare(i64, 32)
GROWTH = cython.declare(i64, 64)


@cython.cclass
class BatchSearch(GreedySearch):
    """With a `seed` it walks. Unless it `boosts`, progress earns preferred operators no more turns,
    and so the other lists and the walks spread it more widely. With a `weight`, FF counts so many
    times as much as the price of the path, as in weighted A*: that spares what may run out."""

    def __init__(
        self,
        ff: FFHeuristic,
        start: list[int],
        landmarks: LandmarkGraph,
        seed: u64 = 0,
        boosts: bool = True,
        weight: float = 0,
        walker: Walker = None,
    ) -> None:
        goal = ff.space.task.goal
        GreedySearch.__init__(
            self, ff, start, goal, landmarks=landmarks, landmarks_prefer=not boosts, walker=walker
        )
        self.batch, self.code, self.boosts = BatchFF(ff), seed, boosts
        self.weight = weight
        self.waiting.resize(2 * LANES)

    def skip_images(self, symmetries: Symmetries) -> None:
        """From now on, it takes just the first of all states that differ only by swaps."""
        if symmetries is not None and len(symmetries) and symmetries.space is self.space:
            self.symmetries, self.classes = symmetries, TupleTable()

    @cython.cfunc
    def proceed(self) -> cython.bint:
        moved = GreedySearch.proceed(self)
        size: i64 = min(FEWEST + self.stalled // GROWTH, cython.cast(i64, LANES))
        if moved and self.code and self.batch.lanes < size and self.found < 0 and self.draw(2):
            self.wander(self.open.node)
        lanes = self.batch.lanes
        if lanes >= size or (lanes and not moved):
            self.conclude_batch()
        return moved or lanes

    @cython.cfunc
    def conclude_batch(self) -> cython.void:
        lanes = self.batch.lanes
        self.batch.evaluate(view(self.all_of))
        for lane in range(lanes):
            self.lane = lane
            self.state.swap(self.waiting[2 * lane])
            self.parent_state.swap(self.waiting[2 * lane + 1])
            is_best = self.conclude(self.partitions.size(), self.batch.estimates[lane])
            self.stalled = self.stalled // 2 if is_best else self.stalled + 1

    @cython.cfunc
    def reach(self, parent: i32, operators: Span) -> cython.bint:
        if self.symmetries is not None:
            copy(self.canonical, view(self.state))
            self.symmetries.canonicalise_afresh(self.canonical.data())
            self.space.pack(self.canonical.data(), cython.address(self.packed))
            known = count(self.classes.rows)
            if self.classes.intern(view(self.packed)) < known:
                return False
        return GreedySearch.reach(self, parent, operators)

    @cython.cfunc
    def evaluate(self, node: i32) -> cython.bint:
        copy(self.waiting[2 * self.batch.lanes], view(self.state))
        copy(self.waiting[2 * self.batch.lanes + 1], view(self.parent_state))
        self.batch.add(self.state.data())
        return False

    @cython.cfunc
    def key(self, node: i32, estimate: i32) -> i64:
        if not self.weight:
            return estimate
        self.paid.resize(node + 1, 0)
        if node:
            self.paid[node] = self.paid[self.nodes.parents[node]]
        for operator in row(self.nodes.steps, node):
            self.paid[node] += self.ff.prices[operator]
        total: i64 = cython.cast(i64, self.paid[node] + self.weight * estimate)
        # Of equal totals, the lower estimate comes first. The caps only blur the order.
        return min(total, (1 << 21) - 1) << 10 | min(estimate, 1023)

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_helpful(self, operator: i32) -> cython.bint:
        return self.batch.helpful[operator].has(self.lane)

    @cython.cfunc
    def wander(self, parent: i32) -> cython.void:
        """2, 4, 8 or 16 steps from the node whose edge was just followed."""
        space = self.space
        copy(self.state, view(self.parent_state))
        self.walk.clear()
        for _ in range(2 << self.draw(4)):
            space.applicable(self.state.data(), cython.address(self.applicable))
            if self.applicable.empty():
                return
            operator: i32 = self.applicable[self.draw(self.applicable.size())]
            if not self.ff.graph.usable[operator]:
                break
            space.advance(space.operators, operator, self.state.data())
            self.walk.push_back(operator)
        self.reach(parent, view(self.walk))

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(self, choices: u64) -> i32:
        self.code = mix(self.code, 1)
        return (self.code >> 20) % choices
