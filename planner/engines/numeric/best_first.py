"""A* on a numeric task, which is uniform-cost search if it has no heuristic.

A state *dominates* another that differs only in having less of what it is good to have, and that
was no cheaper to reach. So it drops duplicates too. Where a step may lower the metric, the search
goes breadth first and on past its goals, and knows the best plan only once it is exhausted. A state
that is cheaper than one on its own path, and dominates it, can be had at any price. So its price is
minus infinity, which ends the loop.

Layout: a state's *core* is the state without its resources. A node's row has the number of its
core, and then as doubles its price and its resources, which are negated where more is better.
`newest` and `older` chain the undominated nodes of each core. A key of the heap is a lower bound
on the price of a plan through its node, or else its depth.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.planner.engines.numeric.lmcut import LandmarkCut
from cython.cimports.planner.engines.numeric.space import NumericSpace, Reals
from cython.cimports.planner.kernels.nodes import Search, node_count, one_step, state_of
from cython.cimports.planner.kernels.queues import RealHeap, first_real_key, pop_real, push_real
from cython.cimports.translate.tables.rows import Flags, Ints, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint

MAX_EXACT = cython.declare(cython.double, 2.0**50)  # Sums of a few such whole numbers are exact.
MAX_RIVALS = cython.declare(i32, 50)  # of one core, the newest, that a state is compared with


@cython.final
@cython.cclass
class BestFirstSearch(Search):
    """No plan has a price below `lower`. It looks only for plans below the `ceiling`."""

    lower = cython.declare(cython.double, visibility="readonly")
    ceiling = cython.declare(cython.double, visibility="public")
    space: NumericSpace
    heuristic: LandmarkCut
    is_rising: cython.bint
    resources: Ints
    signs: Reals
    cores: TupleTable
    newest: Ints
    older: Ints
    dominated: Flags
    estimates: Reals  # by node; below 0 until it has had one of its own
    heap: RealHeap
    state: Reals
    before: Reals
    vector: Reals
    rival: Reals
    packed: Ints
    goal: Ints

    def __init__(
        self,
        space: NumericSpace,
        start: list[float],
        goal: list[int],
        is_rising: bool,
        resources: dict[int, int],
        heuristic: LandmarkCut = None,
    ) -> None:
        """It `is_rising` if no step lowers the price. `resources` has the variables of which more
        is never worse, with 1, and those of which less is never worse, with -1."""
        space.check(start, goal)
        if [index for index in resources if not space.atoms <= index < space.variables]:
            raise ValueError("a resource is no fluent of this task")
        self.space, self.state, self.goal, self.is_rising = space, start, goal, is_rising
        self.resources, self.signs = list(resources), [-sign for sign in resources.values()]
        self.heuristic, self.cores = heuristic, TupleTable()
        self.lower, self.ceiling = 0 if is_rising else -INFINITY, INFINITY
        self.vector.resize(1 + len(resources))
        self.rival.resize(1 + len(resources))
        self.reach(-1, -1, 0, 0)

    def size(self) -> int:
        """In words."""
        cores = self.cores.rows.items.size() + 4 * self.newest.size()
        return self.nodes.words() + cores + 8 * node_count(self.nodes)

    def run(self, budget: i64) -> list[tuple[int, int]] | None:
        """A plan below the ceiling, which then falls to its price; or None after `budget` ticks or
        once `exhausted`. If the search is rising, that plan is a cheapest."""
        space = self.space
        end = space.work + budget
        checkpoint()
        while space.work < end and not self.heap.empty():
            key = first_real_key(self.heap)
            if self.is_rising and key >= self.ceiling:
                self.heap.clear()
                break
            node: i32 = pop_real(self.heap)
            node = node if node >= 0 else -node
            if self.dominated[node]:
                continue
            if self.is_rising and key > self.lower:
                self.lower = key
            price = self.restore(node)
            if self.is_put_back(node, price, key):
                continue
            is_goal = space.all_hold(view(self.goal))
            self.expand(node, price, key)
            if is_goal and price < self.ceiling:
                self.ceiling = price
                return [(operator, 1) for operator in self.nodes.path(node)]
        self.exhausted = self.heap.empty()
        return None

    @cython.cfunc
    def restore(self, node: i32) -> cython.double:
        """Makes it the state that has been judged last. Returns its price."""
        words = state_of(self.nodes, node)
        self.space.unpack(row(self.cores.rows, words[0]), self.state.data())
        memcpy(self.vector.data(), words.data() + 1, 8 * self.vector.size())
        for at in range(self.resources.size()):
            self.state[self.resources[at]] = self.vector[1 + at] * self.signs[at] + 0.0
        self.space.judge(self.state.data())
        return self.vector[0]

    @cython.cfunc
    def is_put_back(self, node: i32, price: cython.double, key: cython.double) -> cython.bint:
        """A node waits with its parent's key, and is estimated only when its turn has come."""
        if self.heuristic is None or self.estimates[node] >= 0:
            return False
        self.estimates[node] = self.heuristic.estimate()
        if price + self.estimates[node] <= key:
            return False
        if price + self.estimates[node] < self.ceiling:
            push_real(self.heap, price + self.estimates[node], node)
        else:
            self.dead_ends += 1
            self.evaluated += 1
        return True

    @cython.cfunc
    def expand(self, node: i32, price: cython.double, key: cython.double) -> cython.void:
        space, applicable = self.space, Ints()
        self.before = self.state
        for operator in range(space.operators):
            if space.truth[space.preconditions[operator]]:
                applicable.push_back(operator)
        for operator in applicable:
            self.state = self.before
            space.advance(operator, self.state.data(), 1)
            total: cython.double = price + space.cost + 0.0
            if price > -INFINITY and not -MAX_EXACT < total < MAX_EXACT:
                space.exact = False
            self.reach(node, operator, total, max(total, key) if self.is_rising else key + 1)
        self.evaluated += 1
        self.generated += applicable.size()
        space.work += 60 + space.operators // 2 + applicable.size() * (60 + space.variables // 4)

    @cython.cfunc
    def reach(
        self, parent: i32, step: i32, price: cython.double, key: cython.double
    ) -> cython.void:
        if self.is_rising and not key < self.ceiling:
            return
        self.vector[0] = price
        for at in range(self.resources.size()):
            self.vector[1 + at] = self.state[self.resources[at]] * self.signs[at] + 0.0
            self.state[self.resources[at]] = 0
        self.space.pack(self.state.data(), cython.address(self.packed))
        core = self.cores.intern(view(self.packed))
        if core == self.newest.size():
            self.newest.push_back(-1)
        if self.is_dominated(core, parent):
            return
        self.packed.resize(1 + 2 * self.vector.size())
        self.packed[0] = core
        memcpy(self.packed.data() + 1, self.vector.data(), 8 * self.vector.size())
        node = self.nodes.add(view(self.packed), parent, one_step(cython.address(step)))
        if node >= 0:
            self.older.push_back(self.newest[core])
            self.newest[core] = node
            self.dominated.push_back(0)
            self.estimates.push_back(-1)
            # Of equal keys, the higher item comes first. Without a heuristic, that is the older.
            push_real(self.heap, key, -node if self.heuristic is None else node)

    @cython.cfunc
    def is_dominated(self, core: i32, parent: i32) -> cython.bint:
        """Of the `vector`. It takes the nodes that this dominates out of their chain."""
        link = self.newest.data() + core
        for _ in range(MAX_RIVALS):
            other: i32 = link[0]
            if other < 0:
                break
            memcpy(self.rival.data(), state_of(self.nodes, other).data() + 1, 8 * self.rival.size())
            is_no_worse: cython.bint = True
            is_no_better: cython.bint = True
            for at in range(self.vector.size()):
                is_no_worse &= self.vector[at] <= self.rival[at]
                is_no_better &= self.vector[at] >= self.rival[at]
            self.space.work += 15 + self.vector.size()
            if is_no_better:
                return True
            if is_no_worse:
                if not self.is_rising and self.vector[0] < self.rival[0]:
                    if self.leads_to(other, parent):
                        self.vector[0] = -INFINITY
                self.dominated[other], link[0] = 1, self.older[other]
            else:
                link = self.older.data() + other
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def leads_to(self, earlier: i32, node: i32) -> cython.bint:
        """Whether it is on the node's path. Parents are older than their children."""
        while node > earlier:
            node = self.nodes.parents[node]
            self.space.work += 3
        return node == earlier
