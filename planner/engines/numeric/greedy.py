"""Lazy best-first search on a numeric task, which can be paused and resumed.

It alternates between open lists: the relaxed plan's size, for its own steps and for all; novel
states first; and the goal's Manhattan distance (Chen and Thiébaux, SoCS 2024). An edge may be a
*jump* of many repetitions, and a lookahead executes the relaxed plan for as long as it can.

Layout: a step is an operator, or past the task's operators the number of a jump, which has its
operator in `jumps` and its repetitions in `jump_times`. `route` has the steps from the last node.

Invariant: each single step from a node that is no dead end stays in an open list until it is taken.
So without a ceiling, an exhausted search has seen every state on a path to the goal.
"""

import cython
from cython.cimports.libc.math import INFINITY, ceil
from cython.cimports.libc.string import memcmp, memcpy
from cython.cimports.planner.engines.numeric.space import TEST, NumericSpace, Reals, form_of
from cython.cimports.planner.engines.numeric.subgoaling import Subgoaling
from cython.cimports.planner.kernels.nodes import Search, node_count, state_of
from cython.cimports.planner.kernels.novelty import HashedNovelty
from cython.cimports.planner.kernels.queues import OpenLists
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Span,
    i32,
    i64,
    mix,
    u64,
    view,
)

from translate.support.checkpoint import checkpoint

MAX_REPEATS = cython.declare(i32, 1_000)  # in a lookahead, of an operator that cannot jump
NEWS = cython.declare(cython.double, 0.999)  # To count down from a billion is not to come nearer.
HASH_BITS = cython.declare(i32, 23)
FEW_NODES = cython.declare(i32, 100)  # Most searches end before a table for novelty would pay.
# The open lists.
ESTIMATE_PREFERRED = cython.declare(i32, 0)
ESTIMATE = cython.declare(i32, 1)
NOVELTY = cython.declare(i32, 2)
MANHATTAN = cython.declare(i32, 3)


@cython.final
@cython.cclass
class NumericSearch(Search):
    """With a `weight`, it goes by the cost so far plus so many times the estimate, and leaves out
    what costs `ceiling` or more. A `seed` breaks ties at random."""

    space: NumericSpace
    heuristic: Subgoaling
    open: OpenLists
    route: Ints
    costs: Reals
    jumps: Ints
    jump_times: Reals
    seen: HashedNovelty
    state: Reals
    before: Reals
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
        self.open = OpenLists([True, False] if weight else [True, False, False, False])
        self.chosen.resize(self.space.operators, 0)
        self.best = self.told = INFINITY

    def size(self) -> int:
        """In words."""
        return self.nodes.words() + self.open.edges.total() + 24 * node_count(self.nodes)

    def run(self, budget: i64) -> list[tuple[int, int]] | None:
        """Operators with their repetitions; or None after `budget` ticks or once `exhausted`."""
        space = self.space
        end = space.work + budget
        self.found, shared = -1, self.promising and self.lookahead
        checkpoint()
        if shared:  # Another search may have used the heuristic since.
            space.judge(self.state.data())
            self.heuristic.estimate(self.state.data(), view(self.goal))
        if not node_count(self.nodes):
            self.promising = self.reach(-1)
        while self.found < 0 and space.work < end:
            if self.promising and self.lookahead:
                self.look_ahead()
                self.promising = self.reach(node_count(self.nodes) - 1)
                continue
            edge = self.open.pop()
            if edge < 0:
                self.exhausted = True
                break
            parent = self.open.node
            space.unpack(state_of(self.nodes, parent), self.state.data())
            self.spent = self.costs[parent]
            self.take(edge)
            self.promising = self.reach(parent)
        if self.found < 0:
            return None
        return [self.as_run(step) for step in self.nodes.path(self.found)]

    @cython.cfunc
    def as_run(self, step: i32) -> tuple:
        jump = step - self.space.operators
        return (step, 1) if jump < 0 else (self.jumps[jump], int(self.jump_times[jump]))

    @cython.cfunc
    def step_for(self, operator: i32, times: cython.double) -> i32:
        if times <= 1:
            return operator
        self.jumps.push_back(operator)
        self.jump_times.push_back(times)
        return self.space.operators + self.jumps.size() - 1

    @cython.cfunc
    def take(self, step: i32) -> cython.void:
        jump = step - self.space.operators
        if jump < 0:
            self.space.advance(step, self.state.data(), 1)
        else:
            self.space.advance(self.jumps[jump], self.state.data(), self.jump_times[jump])
        self.spent += self.space.cost
        self.route.push_back(step)

    @cython.cfunc
    def take_if_useful(self, operator: i32, times: cython.double) -> cython.bint:
        """Returns whether it has changed the state. If not, it is taken back."""
        spent = self.spent
        self.before = self.state
        self.take(self.step_for(operator, times))
        size = self.state.size() * cython.sizeof(cython.double)
        if memcmp(self.before.data(), self.state.data(), size):
            return True
        self.spent = spent
        self.route.pop_back()
        return False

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
            if not self.take_if_useful(operator, times):
                continue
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
        node: i32 = -1
        if not self.spent >= self.ceiling:
            node = self.nodes.add(view(self.packed), parent, view(self.route))
        self.route.clear()
        if node < 0:
            return False
        self.costs.push_back(self.spent)
        space.judge(state)
        if space.all_hold(view(self.goal)):
            self.found = node
            self.open.add_node(view(self.route), view(self.route))
            return False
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
        self.open.push(ESTIMATE_PREFERRED, node, key)
        self.open.push(ESTIMATE, node, key)
        if not self.weight:
            behind_the_novel: i32 = 0 if self.is_novel(state, key) else 1 << 30
            self.open.push(NOVELTY, node, behind_the_novel | key >> 1)
            self.open.push(MANHATTAN, node, _key(self.manhattan()))
        if estimate >= self.best:
            return False
        self.best = estimate
        if estimate < NEWS * self.told:
            self.told, self.nearer = estimate, True
        self.open.boost()
        return True

    @cython.cfunc
    def expand(self, state: cython.p_double) -> cython.void:
        """The relaxed plan's jumps and steps are preferred to the other operators."""
        space, plan = self.space, self.heuristic
        for at in range(plan.plan.size()):
            operator = plan.plan[at]
            if space.truth[space.preconditions[operator]]:
                times = space.repeats(operator, state, plan.times[at])
                if times > 1:
                    self.preferred.push_back(self.step_for(operator, times))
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
        """Whether a variable has a value that it has not had in a state with this key."""
        novel: cython.bint = False
        bits: u64 = 0
        if node_count(self.nodes) < FEW_NODES:
            return True
        if self.seen is None:
            self.seen = HashedNovelty(HASH_BITS)
        for variable in range(self.space.variables):
            if state[variable] or variable >= self.space.atoms:
                memcpy(cython.address(bits), state + variable, 8)
                novel |= self.seen.is_new(key, mix(mix(variable, bits >> 32), bits))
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
