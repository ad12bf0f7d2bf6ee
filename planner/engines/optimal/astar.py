"""A* that can pause, with a ceiling on the cost that may fall and a heuristic that may rise.

A node is estimated only as far as it takes to put it off: by few of the partitioning's orders at
first, and by LM-cut when it is about to be expanded (Tolpin et al., 2013). If that raises its
estimate, the node goes back. A node that is reached more cheaply is opened again, so the heuristics
need not be consistent.

Layout: for each node, `seen` has how many of the partitioning's orders its `h` includes;
`h` is -1 for a dead end. `records` has LM-cut's, or -1 until it is due.
`open` has the nodes by f and h, the newest last.

Invariant: while a plan under the ceiling exists, some open node lies on a cheapest one, with its
true g. So no plan costs less than `lower`.
"""

from collections.abc import Container

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.pair import pair
from cython.cimports.planner.engines.optimal.astar import Step
from cython.cimports.planner.engines.optimal.dominance import Dominance
from cython.cimports.planner.engines.optimal.lmcut import LMCut
from cython.cimports.planner.engines.optimal.partitioning import Partitioning
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.planner.engines.optimal.stubborn import StubbornSets
from cython.cimports.planner.engines.search.symmetry import Symmetries
from cython.cimports.planner.kernels.nodes import Search, last_step, one_step, state_of
from cython.cimports.planner.kernels.space import satisfied
from cython.cimports.translate.tables.rows import Ints, contains, copy, count, i32, i64, view
from cython.cimports.translate.tables.tuples import TupleTable, expect

from planner.kernels.space import NO_CEILING
from translate.support.checkpoint import checkpoint

MAX_G = cython.declare(i64, 1 << 61)
CLOSED = cython.declare(i32, 1)
SWAPPED = cython.declare(i32, 2)  # after the step from its parent, whose landmarks do not fit it
KEPT = cython.declare(i32, 4)  # its edges


@cython.final
@cython.cclass
class AStar(Search):
    """`pruned` says whether the ceiling or the allowance has cut anything off.

    Where the task is not priced by its costs, an `allowance` admits only plans that really cost
    less. What a path has `spent` of that is then part of its state: `places` has the states
    alone, and `fronts` for each the g and `spent` of its nodes in turn.

    If it `keeps_edges`, it finds no plan but goes on, and notes the `goal_nodes` for `paths`.
    """

    def __init__(
        self,
        task: PricedTask,
        partitioning: Partitioning = None,
        lmcut: LMCut = None,
        symmetries: Symmetries = None,
        allowance: i64 = NO_CEILING,
        keeps_edges: bool = False,
        prunings: Container[str] = (),
    ) -> None:
        self.task, self.space = task, task.space
        self.partitioning = Partitioning(task) if partitioning is None else partitioning
        self.lmcut, self.ceiling = lmcut, NO_CEILING
        self.places = TupleTable()
        self.allowance = allowance if allowance < NO_CEILING else -1
        if self.partitioning.task is not task or (
            lmcut is not None and lmcut.space is not task.space
        ):
            raise ValueError("a heuristic is of another task")
        if symmetries is not None and len(symmetries) and symmetries.space is task.space:
            self.symmetries = symmetries
        self.keeps_edges = keeps_edges
        if task.plain and not keeps_edges:  # They keep only one order of independent steps.
            if "stubborn-sets" in prunings:
                self.stubborn = StubbornSets(task)
            if "dominance" in prunings and self.allowance < 0:
                self.dominance = Dominance(task)
        self.state = self.space.derived(self.space.task.init)
        if self.symmetries is not None:
            self.symmetries.canonicalise_afresh(self.state.data())
        self.space.pack(self.state.data(), cython.address(self.packed))
        self.reach(-1, Step(-1, 0, 0, False), self.state.data())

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
            space.unpack(state_of(self.nodes, node), cython.address(self.state))
            if satisfied(space, self.state.data(), view(space.goal)):
                if not self.keeps_edges:
                    return self.path(node)
                if not self.flags[node] & KEPT:
                    self.goal_nodes.push_back(node)
                self.expand(node)
            elif self.is_up_to_date(node):
                self.expand(node)
        return None

    def last_state(self) -> list[int]:
        return self.state

    def goal_count(self) -> int:
        return self.goal_nodes.size()

    def size(self) -> int:
        return self.g.size()

    @cython.cfunc
    def path(self, node: i32) -> list:
        operators = self.nodes.path(node)
        return operators if self.symmetries is None else self.symmetries.real_path(operators)

    @cython.cfunc
    def is_up_to_date(self, node: i32) -> cython.bint:
        """If not, it goes back with its new estimate."""
        estimate: i64 = 0
        if self.seen[node] < count(self.partitioning.orders):
            more: i64 = self.h[node] + 1
            estimate = self.partitioning.estimate(self.state.data(), self.seen[node], more)
            if estimate < more:
                self.seen[node] = count(self.partitioning.orders)
        if 0 <= estimate <= self.h[node] and self.lmcut is not None and self.records[node] < 0:
            inherited: i32 = 0
            if node and not self.flags[node] & SWAPPED:
                inherited = max(self.records[self.nodes.parents[node]], 0)
            enough: i64 = self.ceiling - self.g[node]
            estimate = self.lmcut.estimate(
                self.state.data(), inherited, last_step(self.nodes, node), enough
            )
            self.records[node] = self.lmcut.present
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
        self.choose()
        self.generate(node)
        origins = Ints()
        for i in range(self.steps.size()):
            copy(self.packed, view(self.keys).subspan(i * space.words, space.words))
            target = self.reach(node, self.steps[i], self.successors.data() + i * space.variables)
            if self.keeps_edges and not self.flags[node] & KEPT:
                # A disjunction makes several operators of one step, and they do the same.
                origin = space.operators.origins[self.steps[i].label]
                if target >= 0 and not contains(view(origins), origin):
                    origins.push_back(origin)
                    self.edges.push_back(node)
                    self.edges.push_back(self.steps[i].label)
                    self.edges.push_back(target)
        self.flags[node] |= KEPT

    @cython.cfunc
    def choose(self) -> cython.void:
        """Sets `applicable` to the operators that the prunings leave."""
        state, applicable = self.state.data(), cython.address(self.applicable)
        self.space.applicable(state, applicable)
        kept: cython.size_t = 0
        for operator in self.applicable:
            self.applicable[kept] = operator
            kept += self.task.usable[operator]
        self.applicable.resize(kept)
        if self.dominance is not None:
            self.dominance.prune(state, applicable)
        if self.stubborn is not None and self.applicable.size() > 1:
            self.stubborn.prune(state, applicable)

    @cython.cfunc
    def generate(self, node: i32) -> cython.void:
        """All `steps`, with their `successors` and `keys`, before any is looked up: memory is slow,
        but can fetch many things at once."""
        space = self.space
        self.generated += self.applicable.size()
        self.steps.clear()
        self.keys.clear()
        self.successors.resize(self.applicable.size() * space.variables)
        informed: cython.bint = self.lmcut is not None and self.records[node] >= 0
        if informed:
            self.lmcut.recall(self.records[node])
        for operator in self.applicable:
            cost: i64 = self.task.costs[operator]
            rest: i64 = max(self.h[node], cost)
            if informed:
                rest = max(rest, self.lmcut.by_way_of(operator))
            # An edge that is kept may yet be reached more cheaply.
            if self.g[node] + rest >= self.ceiling and not self.keeps_edges:
                self.pruned = True
                continue
            successor = self.successors.data() + self.steps.size() * space.variables
            memcpy(successor, self.state.data(), space.variables * cython.sizeof(i32))
            space.advance(space.operators, operator, successor)
            swapped: cython.bint = False
            if self.symmetries is not None:
                self.symmetries.canonicalise(self.state.data(), successor)
                swapped = not self.symmetries.applied.empty()
            self.steps.push_back(Step(operator, self.g[node] + cost, rest - cost, swapped))
            space.pack(successor, cython.address(self.packed))
            expect(self.nodes.states, view(self.packed))
            for word in self.packed:
                self.keys.push_back(word)

    @cython.cfunc
    def reach(self, parent: i32, step: Step, state: cython.p_int) -> i32:
        """The state is also `packed`. Returns its node, or -1."""
        spent: i64 = 0
        if self.allowance >= 0:
            if parent >= 0:
                spent = self.spent[parent] + self.space.operators.costs[step.label]
            self.pruned = self.pruned or spent >= self.allowance
            if spent >= self.allowance or self.is_dominated(step.g, spent):
                return -1
            self.packed.push_back(spent >> 31)
            self.packed.push_back(spent & 0x7FFFFFFF)
        label: i32 = step.label
        node = self.nodes.add(view(self.packed), parent, one_step(cython.address(label)))
        node = max(node, ~node)
        if self.allowance >= 0 and node == self.spent.size():
            self.spent.push_back(spent)
        if node == self.g.size():
            later: i64 = self.lower - step.g + 1  # With this estimate, it is not due yet.
            estimate = self.partitioning.estimate(state, 0, later)
            self.evaluated += 1
            self.dead_ends += estimate < 0
            self.space.work += 30
            self.g.push_back(step.g)
            self.h.push_back(estimate)
            self.seen.push_back(count(self.partitioning.orders) if estimate < later else 0)
            self.flags.push_back(SWAPPED if step.swapped else 0)
            if self.lmcut is not None:
                self.records.push_back(-1)
        elif step.g < self.g[node]:
            self.g[node] = step.g
            self.nodes.redirect(node, parent, label)
            self.flags[node] &= KEPT
            if step.swapped:
                self.flags[node] |= SWAPPED
        elif self.lmcut is None or self.flags[node] & CLOSED or not 0 <= self.h[node] < step.h:
            return node
        if 0 <= self.h[node] < step.h:
            self.h[node] = step.h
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
