"""A* in a projection of a board: a few tokens and gaps count, and all other tokens are alike.

Layout: a state is a sorted list of `colour << 16 | cell`, where gaps have colour 0. `distances` has
the moves that a token needs from each cell to each, on an empty board.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.planner.kernels.nodes import Nodes, node_count, one_step, state_of
from cython.cimports.planner.kernels.queues import Heap, pop, push
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    copy,
    i32,
    i64,
    row,
    view,
)

from translate.support.checkpoint import checkpoint

STEP = cython.declare(i32, 8)  # the cost of a move, so that a bias can be a part of it
# The moves to take a token one cell further: the gap must go round it. Four-sided cells need three.
STRIDE = cython.declare(i32, 3)
CELL = cython.declare(i32, 0xFFFF)


@cython.final
@cython.cclass
class Projection:
    work = cython.declare(i64, visibility="readonly")
    states = cython.declare(i64, visibility="readonly")  # in all searches
    size: i32
    beside: Rows  # where a gap can go from each cell
    distances: Ints

    def __init__(self, beside: list[list[int]]) -> None:
        self.size, self.beside = len(beside), Rows(beside)
        self.beside.check(
            min(self.size, CELL // 2)
        )  # A slide, which is two cells, must fit an int.
        n, queue = self.size, Ints()
        self.distances.resize(cython.cast(i64, n) * n, n)
        for end in range(n):
            near = self.distances.data() + cython.cast(i64, end) * n
            near[end] = 0
            queue.clear()
            queue.push_back(end)
            at: cython.size_t = 0
            while at < queue.size():
                for cell in row(self.beside, queue[at]):
                    if near[cell] == n:
                        near[cell] = near[queue[at]] + 1
                        queue.push_back(cell)
                at += 1
        self.work = 4 * n * self.beside.total()

    def distance(self, start: i32, end: i32) -> int:
        return self.distances.at(cython.cast(i64, end) * self.size + start)

    def search(
        self,
        tokens: list[tuple[int, int]],
        targets: list[tuple[int, int]],
        pinned: list[int],
        homes: list[int],
        bias: i32,
        most: i32,
    ) -> tuple[list[tuple[int, int]], bool]:
        """Where the gaps go, and whether that puts each target's colour on its cell. If not, it
        brings them as near as any of `most` states does. A token or target is a colour and a cell.

        `homes` says where the other tokens belong: a cell, -1 for anywhere, or -2 for a gap. To
        take one nearer is cheaper by the `bias`.
        """
        n, home, blocked = self.size, Ints(), Flags(self.size, 0)
        cells = [cell for _, cell in tokens + targets] + pinned + [max(cell, 0) for cell in homes]
        if len(homes) != n or not 0 <= min(cells) <= max(cells) < n:
            raise ValueError("there is no such cell")
        home = homes
        state: Ints = sorted([colour << 16 | cell for colour, cell in tokens])
        goals: Ints = [colour << 16 | cell for colour, cell in targets]
        for cell in pinned:
            blocked[cell] = 1
        nodes, after, heap = Nodes(), Ints(), Heap()
        costs, closed = Ints(1, 0), Flags(1, 0)
        push(heap, 0, nodes.add(view(state), -1, view(after)))
        nearest: i32 = 0
        least: i32 = self.remaining(view(state), view(goals), False)
        greed: i32 = STEP if state.size() <= 2 else 2 * STEP
        checkpoint()
        while least and not heap.empty() and node_count(nodes) < most:
            node = pop(heap)
            if closed[node]:
                continue
            closed[node] = 1
            if not node & 0x3FFF:
                checkpoint()
            copy(state, state_of(nodes, node))
            left = self.remaining(view(state), view(goals), False)
            if left < least:
                least, nearest = left, node
            for gap in range(state.size()):
                start: i32 = state[gap]
                if start > CELL:
                    break
                for end in row(self.beside, start):
                    if blocked[end]:
                        continue
                    after = state
                    cost: i32 = STEP
                    if home[end] == -2:
                        cost = 1
                    elif home[end] >= 0:
                        near = self.distances.data() + cython.cast(i64, home[end]) * n
                        cost += bias if near[start] > near[end] else -bias
                    for other in range(state.size()):
                        if state[other] & CELL == end:
                            after[other] += start - end
                            cost = STEP
                    after[gap] = end
                    sort(after.begin(), after.end())
                    slide: i32 = start * n + end
                    child = nodes.add(view(after), node, one_step(cython.address(slide)))
                    cost += costs[node]
                    self.work += 40 + 12 * state.size()
                    if child >= 0:
                        costs.push_back(cost)
                        closed.push_back(0)
                    elif closed[~child] or cost >= costs[~child]:
                        continue
                    else:
                        child = ~child
                        costs[child] = cost
                        nodes.redirect(child, node, slide)
                    push(heap, cost + greed * self.remaining(view(after), view(goals), True), child)
        self.work += 60 * n
        self.states += node_count(nodes)
        return [divmod(step, n) for step in nodes.path(nearest)], least == 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def remaining(self, state: Span, goals: Span, fetching: cython.bint) -> i32:
        """The moves that the tokens need; with `fetching`, also for the gaps to get to one."""
        total: i32 = 0
        mover: i32 = -1
        for goal in goals:
            near = self.distances.data() + cython.cast(i64, goal & CELL) * self.size
            least: i32 = self.size
            cell: i32 = 0
            for token in state:
                if token >> 16 == goal >> 16 and near[token & CELL] < least:
                    least, cell = near[token & CELL], token & CELL
            total += STRIDE * least
            if least:
                mover = cell
        for token in state:
            if fetching and mover >= 0 and token <= CELL:
                total += self.distances[cython.cast(i64, token) * self.size + mover] - 1
        return total
