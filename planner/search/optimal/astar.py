"""A* that can pause, with a ceiling on the cost that may fall and a heuristic that may rise.

A node's estimate is brought up to date when it is about to be expanded, and LM-cut is left until
then (Tolpin et al., 2013). If that raises it, the node goes back. A node that is reached more
cheaply is opened again, so the heuristics need not be consistent.

Layout: a node is the number of its packed state. `seen` has how many of the partitioning's orders
its `h` includes; `h` is -1 for a dead end. `open` has the nodes by f and h, the newest last.

Invariant: while a plan under the ceiling exists, some open node lies on a cheapest one, with its
true g. So no plan costs less than `lower`.
"""

import cython
from cython.cimports.libcpp.pair import pair
from cython.cimports.planner.search.optimal.lmcut import LMCut
from cython.cimports.planner.search.optimal.partitioning import Partitioning
from cython.cimports.planner.search.optimal.priced import PricedTask
from cython.cimports.planner.search.optimal.stubborn import StubbornSets
from cython.cimports.planner.search.optimal.symmetry import Symmetries
from cython.cimports.planner.search.space import satisfied
from cython.cimports.translate.tables.rows import Ints, contains, copy, count, i32, i64, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.search.progress import Progress
from translate.support.checkpoint import checkpoint

NO_CEILING = 1 << 62
MAX_G = cython.declare(i64, 1 << 61)
CLOSED = cython.declare(i32, 1)
CUT = cython.declare(i32, 2)
KEPT = cython.declare(i32, 4)  # its edges


@cython.final
@cython.cclass
class AStar:
    """`pruned` says whether the ceiling or the allowance has cut anything off.

    Where the task is not priced by its costs, an `allowance` admits only plans that really cost
    less. What a path has `spent` of that is then part of its state: `places` has the states
    alone, and `fronts` for each the g and `spent` of its nodes in turn.

    If it `keeps_edges`, it finds no plan but goes on, and notes the `goals` for `paths`.
    """

    def __init__(
        self,
        task: PricedTask,
        partitioning: Partitioning = None,
        lmcut: LMCut = None,
        symmetries: Symmetries = None,
        allowance: i64 = NO_CEILING,
        keeps_edges: bool = False,
    ) -> None:
        self.task, self.space, self.states = task, task.space, TupleTable()
        self.partitioning = Partitioning(task) if partitioning is None else partitioning
        self.lmcut, self.ceiling = lmcut, NO_CEILING
        self.places = TupleTable()
        self.allowance = allowance if allowance < NO_CEILING else -1
        if self.partitioning.task is not task or (
            lmcut is not None and lmcut.space is not task.space
        ):
            raise ValueError("a heuristic is of another task")
        if symmetries is not None and len(symmetries) and symmetries.task is task:
            self.symmetries = symmetries if self.allowance < 0 else None  # A swap may cost more.
        self.keeps_edges = keeps_edges
        if task.plain and not keeps_edges:  # They keep only one order of independent steps.
            self.stubborn = StubbornSets(task)
        self.state = self.successor = self.space.derived(self.space.task.init)
        self.reach(-1, -1, 0)

    def run(self, budget: i64, ceiling: i64) -> list[int] | None:
        """A cheapest plan if it costs less than `ceiling`, which must never rise; or None after
        `budget` ticks or once `exhausted`."""
        space, self.ceiling = self.space, ceiling
        end = space.work + budget
        checkpoint()
        while space.work < end:
            first = self.open.begin()
            if (
                first == self.open.end()
                or cython.operator.dereference(first).first.first >= ceiling
            ):
                self.pruned = self.pruned or first != self.open.end()
                self.exhausted, self.lower = True, ceiling
                break
            f: i64 = cython.operator.dereference(first).first.first
            node: i32 = cython.operator.dereference(first).second.back()
            cython.operator.dereference(first).second.pop_back()
            if cython.operator.dereference(first).second.empty():
                self.open.erase(first)
            space.work += 10
            self.lower = max(self.lower, f)
            if self.flags[node] & CLOSED or self.h[node] < 0 or self.g[node] + self.h[node] != f:
                continue
            space.unpack(row(self.states.rows, node), cython.address(self.state))
            if satisfied(space, self.state.data(), view(space.goal)):
                if not self.keeps_edges:
                    return self.path(node)
                if not self.flags[node] & KEPT:
                    self.goals.push_back(node)
                self.expand(node)
            elif self.is_up_to_date(node):
                self.expand(node)
        return None

    def last_state(self) -> list[int]:
        return self.state

    def goal_count(self) -> int:
        return self.goals.size()

    def size(self) -> int:
        return self.g.size()

    def progress(self) -> Progress:
        """Since the last call."""
        told = Progress(False, 0, 0, self.evaluated, self.generated, self.dead_ends)
        self.evaluated = self.generated = self.dead_ends = 0
        return told

    @cython.cfunc
    def path(self, node: i32) -> list:
        operators = []
        while self.parents[node] >= 0:
            operators.append(self.operators[node])
            node = self.parents[node]
        operators.reverse()
        return operators if self.symmetries is None else self.symmetries.real_path(operators)

    @cython.cfunc
    def is_up_to_date(self, node: i32) -> cython.bint:
        """If not, it goes back with its new estimate."""
        estimate: i64 = 0
        if self.seen[node] < count(self.partitioning.orders):
            estimate = self.partitioning.estimate(self.state.data(), self.seen[node])
            self.seen[node] = count(self.partitioning.orders)
        if 0 <= estimate <= self.h[node] and self.lmcut is not None and not self.flags[node] & CUT:
            estimate = self.lmcut.estimate(self.state.data())
            self.flags[node] |= CUT
        if 0 <= estimate <= self.h[node]:
            return True
        self.h[node] = estimate
        self.dead_ends += estimate < 0
        self.push(node)
        return False

    @cython.cfunc
    def expand(self, node: i32) -> cython.void:
        space = self.space
        self.flags[node] |= CLOSED
        if self.g[node] > MAX_G:
            raise MemoryError  # It takes tens of thousands of steps of the greatest cost.
        space.applicable(self.state.data(), cython.address(self.applicable))
        kept: cython.size_t = 0
        for operator in self.applicable:
            self.applicable[kept] = operator
            kept += self.task.usable[operator]
        self.applicable.resize(kept)
        if self.stubborn is not None:
            self.stubborn.prune(self.state.data(), cython.address(self.applicable))
        self.generated += self.applicable.size()
        steps = Ints()
        for operator in self.applicable:
            copy(self.successor, view(self.state))
            space.advance(space.operators, operator, self.successor.data())
            if self.symmetries is not None:
                self.symmetries.canonicalise(self.successor.data())
            target = self.reach(node, operator, self.g[node] + self.task.costs[operator])
            if self.keeps_edges and not self.flags[node] & KEPT:
                # A disjunction makes several operators of one step, and they do the same.
                step = space.operators.origins[operator]
                if target >= 0 and not contains(view(steps), step):
                    steps.push_back(step)
                    self.edges.push_back(node)
                    self.edges.push_back(operator)
                    self.edges.push_back(target)
        self.flags[node] |= KEPT

    @cython.cfunc
    def reach(self, parent: i32, operator: i32, g: i64) -> i32:
        """Returns the node, or -1."""
        spent: i64 = 0
        if self.allowance >= 0 and parent >= 0:
            spent = self.spent[parent] + self.space.operators.costs[operator]
        # An edge that is kept may yet be reached more cheaply.
        if (g >= self.ceiling and not self.keeps_edges) or spent >= self.allowance >= 0:
            self.pruned = True
            return -1
        self.space.pack(self.successor.data(), cython.address(self.packed))
        if self.allowance >= 0:
            if self.is_dominated(g, spent):
                return -1
            self.packed.push_back(spent >> 31)
            self.packed.push_back(spent & 0x7FFFFFFF)
        node = self.states.intern(view(self.packed))
        if self.allowance >= 0 and node == self.spent.size():
            self.spent.push_back(spent)
        if node == self.g.size():
            estimate = self.partitioning.estimate(self.successor.data(), 0)
            self.evaluated += 1
            self.dead_ends += estimate < 0
            self.space.work += 30
            self.g.push_back(g)
            self.h.push_back(estimate)
            self.parents.push_back(parent)
            self.operators.push_back(operator)
            self.seen.push_back(count(self.partitioning.orders))
            self.flags.push_back(0)
        elif g < self.g[node]:
            self.g[node], self.parents[node], self.operators[node] = g, parent, operator
            self.flags[node] &= ~CLOSED
        else:
            return node
        if parent >= 0 and 0 <= self.h[node] < self.h[parent] - self.task.costs[operator]:
            self.h[node] = self.h[parent] - self.task.costs[operator]
        self.push(node)
        return node

    @cython.cfunc
    def is_dominated(self, g: i64, spent: i64) -> cython.bint:
        place = self.places.intern(view(self.packed))
        self.fronts.resize(count(self.places.rows))
        front = cython.address(self.fronts[place])
        for i in range(front.size() // 2):
            if front[0][2 * i] <= g and front[0][2 * i + 1] <= spent:
                return True
        front.push_back(g)
        front.push_back(spent)
        return False

    @cython.cfunc
    def push(self, node: i32) -> cython.void:
        h: i64 = self.h[node]
        if h >= 0 and self.g[node] + h >= self.ceiling:
            self.pruned = True
        elif h >= 0:
            self.open[pair[i64, i64](self.g[node] + h, h)].push_back(node)
