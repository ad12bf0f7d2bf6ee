"""Lazy best-first search on a numeric task, which can be paused and resumed.

It alternates between open lists: the relaxed plan's size, for its own steps and for all; novel
states first; and the goal's Manhattan distance (Chen and Thiébaux, SoCS 2024). An edge may be a
*jump* of many repetitions, and a lookahead executes the relaxed plan for as long as it can.

Layout: a node is the number of its packed state. `runs` has the operators from its parent, and
`times` how often each is taken. Edges past the task's operators are numbers of `jumps`.

Invariant: each single step from a node that is no dead end stays in an open list until it is taken.
So without a ceiling, an exhausted search has seen every state on a path to the goal.
"""

import cython
from cython.cimports.libc.math import INFINITY, ceil
from cython.cimports.libc.string import memcpy
from cython.cimports.planner.engines.numeric.space import TEST, NumericSpace, Reals, form_of
from cython.cimports.planner.engines.numeric.subgoaling import Subgoaling
from cython.cimports.planner.kernels.open_lists import OpenLists
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    end_row,
    i32,
    i64,
    mix,
    row,
    u64,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from planner.run.progress import Progress
from translate.support.checkpoint import checkpoint

MAX_REPEATS = cython.declare(i32, 1_000)  # in a lookahead, of an operator that cannot jump
NEWS = cython.declare(cython.double, 0.999)  # To count down from a billion is not to come nearer.
VALUE_BITS = cython.declare(i32, 18)  # of the hash table for novelty


@cython.final
@cython.cclass
class NumericSearch:
    """With a `weight`, it goes by the cost so far plus so many times the estimate, and leaves out
    what costs `ceiling` or more. A `seed` breaks ties at random."""

    exhausted = cython.declare(cython.bint, visibility="readonly")
    space: NumericSpace
    heuristic: Subgoaling
    open: OpenLists
    states: TupleTable
    runs: Rows
    times: Reals
    parents: Ints
    costs: Reals
    jumps: Ints
    jump_times: Reals
    lowest: Ints  # for each value of a variable, the least key that it has come with
    state: Reals
    packed: Ints
    preferred: Ints
    others: Ints
    chosen: Flags
    goal: Ints
    found: i32
    best: cython.double
    told: cython.double
    spent: cython.double
    weight: cython.double
    ceiling: cython.double
    seed: u64
    lookahead: cython.bint
    promising: cython.bint  # whether the last node, which is in `state`, is the best so far
    nearer: cython.bint
    evaluated: i64
    generated: i64
    dead_ends: i64

    def __init__(
        self,
        heuristic: Subgoaling,
        start: list[float],
        goal: list[int],
        lookahead: bool = True,
        weight: float = 0,
        ceiling: float = float("inf"),
        seed: int = 0,
    ) -> None:
        heuristic.space.check(start, goal)
        self.space, self.heuristic, self.state, self.goal = heuristic.space, heuristic, start, goal
        self.lookahead, self.weight, self.ceiling, self.seed = lookahead, weight, ceiling, seed
        self.open = OpenLists([True, False] + [False, False] * (not weight))
        self.states, self.runs = TupleTable(), Rows()
        self.chosen.resize(self.space.operators, 0)
        self.best = self.told = INFINITY

    def size(self) -> int:
        """In words."""
        return self.states.rows.total() + self.open.edges.total() + 30 * self.parents.size()

    def run(self, budget: i64) -> list[tuple[int, int]] | None:
        """Operators with their repetitions; or None after `budget` ticks or once `exhausted`."""
        space = self.space
        end = space.work + budget
        self.found, shared = -1, self.promising and self.lookahead
        checkpoint()
        if shared:  # Another search may have used the heuristic since.
            space.judge(self.state.data())
            self.heuristic.estimate(self.state.data(), view(self.goal))
        if self.parents.empty():
            self.promising = self.reach(-1)
        while self.found < 0 and space.work < end:
            if self.promising and self.lookahead:
                self.look_ahead()
                self.promising = self.reach(self.parents.size() - 1)
                continue
            edge = self.open.pop()
            if edge < 0:
                self.exhausted = True
                break
            parent = self.open.node
            space.unpack(row(self.states.rows, parent), self.state.data())
            self.spent = self.costs[parent]
            if edge < space.operators:
                self.step(edge, 1)
            else:
                self.step(
                    self.jumps[edge - space.operators], self.jump_times[edge - space.operators]
                )
            self.promising = self.reach(parent)
        return self.path(self.found) if self.found >= 0 else None

    def progress(self) -> Progress:
        """Since the last call."""
        told = Progress(self.nearer, 0, 0, self.evaluated, self.generated, self.dead_ends)
        self.nearer = False
        self.evaluated = self.generated = self.dead_ends = 0
        return told

    def path(self, node: i32) -> list[tuple[int, int]]:
        found = []
        while self.parents.at(node) >= 0:
            for at in range(self.runs.start[node + 1] - 1, self.runs.start[node] - 1, -1):
                found.append((self.runs.items[at], int(self.times[at])))
            node = self.parents[node]
        found.reverse()
        return found

    @cython.cfunc
    def step(self, operator: i32, times: cython.double) -> cython.void:
        self.space.advance(operator, self.state.data(), times)
        self.spent += self.space.cost
        if self.runs.items.size() > self.runs.start.back() and self.runs.items.back() == operator:
            self.times[self.times.size() - 1] += times
        else:
            self.runs.items.push_back(operator)
            self.times.push_back(times)

    @cython.cfunc
    def look_ahead(self) -> cython.void:
        """Each time the first entry of the relaxed plan that applies, until its purpose is met."""
        space, plan, state = self.space, self.heuristic, self.state.data()
        left = plan.times
        at: cython.size_t = 0
        turns: i32 = MAX_REPEATS + 4 * left.size()
        while at < left.size() and turns:
            operator, purpose = plan.plan[at], plan.purposes[at]
            at += 1
            if left[at - 1] <= 0 or not space.allows(operator, state):
                continue
            times: cython.double = left[at - 1]
            if purpose >= 0:
                lack = -space.value(space.tests[purpose], state)
                gain = space.shift(purpose, operator, state)
                if not (lack > 0 and gain > 0):
                    continue
                times = ceil(lack / gain - 1e-9)
            times = space.repeats(operator, state, times)
            self.step(operator, times)
            left[at - 1] -= times
            if purpose >= 0 and space.value(space.tests[purpose], state) < 0:
                left[at - 1] = 1
            elif purpose >= 0:
                left[at - 1] = 0
            at, turns = 0, turns - 1

    @cython.cfunc
    def reach(self, parent: i32) -> cython.bint:
        """Evaluates and expands `state` if it is new. Returns whether it is the best so far."""
        space, state = self.space, self.state.data()
        space.pack(state, cython.address(self.packed))
        if (
            self.spent >= self.ceiling
            or self.states.intern(view(self.packed)) < self.parents.size()
        ):
            self.runs.items.resize(self.runs.start.back())
            self.times.resize(self.runs.start.back())
            return False
        node: i32 = self.parents.size()
        self.parents.push_back(parent)
        self.costs.push_back(self.spent)
        end_row(self.runs)
        space.judge(state)
        if space.all_hold(view(self.goal)):
            self.found = node
        estimate = self.heuristic.estimate(state, view(self.goal))
        self.evaluated += 1
        self.preferred.clear()
        self.others.clear()
        space.work += 200
        if estimate == INFINITY:
            self.dead_ends += 1
            self.open.add_node(view(self.preferred), view(self.others))
            return False
        self.expand(state)
        key = _key(self.spent + self.weight * estimate if self.weight else estimate)
        self.open.push(0, node, key)
        self.open.push(1, node, key)
        if not self.weight:
            self.open.push(2, node, key >> 1 | (not self.is_novel(state, key)) << 30)
            self.open.push(3, node, _key(self.manhattan()))
        if estimate >= self.best:
            return False
        self.best = estimate
        if estimate < NEWS * self.told:
            self.told, self.nearer = estimate, True
        self.open.boost()
        return True

    @cython.cfunc
    def expand(self, state: cython.p_double) -> cython.void:
        space, plan = self.space, self.heuristic
        for at in range(plan.plan.size()):
            operator = plan.plan[at]
            if space.truth[space.preconditions[operator]]:
                times = space.repeats(operator, state, plan.times[at])
                if times > 1:
                    self.preferred.push_back(space.operators + self.jumps.size())
                    self.jumps.push_back(operator)
                    self.jump_times.push_back(times)
        for operator in plan.plan:
            if space.truth[space.preconditions[operator]] and not self.chosen[operator]:
                self.chosen[operator] = 1
                self.preferred.push_back(operator)
        for operator in range(space.operators):
            if space.truth[space.preconditions[operator]] and not self.chosen[operator]:
                self.others.push_back(operator)
            self.chosen[operator] = 0
        if self.seed:
            self.seed = _shuffle(view(self.others), _shuffle(view(self.preferred), self.seed))
        space.work += space.operators // 2
        self.generated += self.preferred.size() + self.others.size()
        self.open.add_node(view(self.preferred), view(self.others))

    @cython.cfunc
    def is_novel(self, state: cython.p_double, key: i32) -> cython.bint:
        """Whether some value has not been seen with so low a key (Katz et al., ICAPS 2017)."""
        novel: cython.bint = False
        bits: u64 = 0
        if self.parents.size() < 100:  # Most searches end before the table would pay.
            return True
        self.lowest.resize(1 << VALUE_BITS, 0x7FFFFFFF)
        for variable in range(self.space.variables):
            if state[variable] or variable >= self.space.atoms:
                memcpy(cython.address(bits), state + variable, 8)
                slot = mix(mix(variable, bits >> 32), bits) & ((1 << VALUE_BITS) - 1)
                if key < self.lowest[slot]:
                    self.lowest[slot], novel = key, True
        self.space.work += 2 * self.space.variables
        return novel

    @cython.cfunc
    @cython.exceptval(check=False)
    def manhattan(self) -> cython.double:
        space = self.space
        total: cython.double = 0
        for part in self.goal:
            if not space.truth[part]:
                linear = space.kinds[part] == TEST and form_of(space, space.tests[part]) >= 0
                total += -space.slacks[part] if linear else 1.0
        return total


@cython.cfunc
@cython.exceptval(check=False)
def _key(value: cython.double) -> i32:
    """Floats that are not negative are in the order of their bits."""
    rounded: cython.float = min(value, 1e38) if value > 0 else 0
    key: i32 = 0
    memcpy(cython.address(key), cython.address(rounded), 4)
    return key


@cython.cfunc
@cython.exceptval(check=False)
def _shuffle(items: Span, seed: u64) -> u64:
    for at in range(1, items.size()):
        seed = mix(seed, at) | 1
        other: cython.size_t = (seed >> 8) % (at + 1)
        items[at], items[other] = items[other], items[at]
    return seed
