"""The FF heuristic, with the supporters of the additive heuristic (Keyder and Geffner, 2008).

Layout: Dijkstra's algorithm on the relaxed graph, with a bucket for each small cost and a heap
for the rest. A unit's `tally` has the number of its missing inputs in the low `count_bits`, and
the sum of the others' costs above them, so that one addition does for both. A node's `supporter`
is the output that reached it, or -1 if it is true, or -2 for an `unexplained` default.

Invariant: an infinite estimate proves a dead end. For that, a derived variable without rules for
its negation may go back to its default at the price of one step; and costs stop growing at
`farthest`, which is chosen so that no tally can wrap round.
"""

from collections.abc import Sequence

import cython
from cython.cimports.libcpp.bit import bit_width
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from cython.cimports.planner.kernels.queues import first_key, pop, push
from cython.cimports.planner.kernels.space import holds
from cython.cimports.translate.tables.rows import (
    Ints,
    Span,
    count,
    fill,
    i32,
    i64,
    mix,
    row,
    u64,
    view,
)

UNREACHED = cython.declare(i32, 0x7FFFFFFF)
FARTHEST = cython.declare(i32, 1 << 28)  # additive costs can double with every step
BUCKETS = cython.declare(i32, 2048)
MAX_WEIGHT = cython.declare(i32, 30)  # of a step, so that costs stay within the buckets
REQUIRED = cython.declare(i32, 1)
OPTIONAL = cython.declare(i32, 2)


@cython.cclass
class FFHeuristic:
    def __init__(
        self, graph: RelaxedGraph, use_costs: bool = False, seed: u64 = 0, used: Sequence[int] = ()
    ) -> None:
        """Of equally cheap supporters it takes the least damaging; with a `seed`, a random one.
        What each operator has `used` of some resources, if any has, counts in place of its cost."""
        self.graph, self.space = graph, graph.space
        costs: vector[i64] = self.space.operators.costs
        if any(used) and len(used) == costs.size():
            costs = used
        dearest: i64 = 1
        for cost in costs:
            dearest = max(dearest, cost)
        for cost in costs:
            self.prices.push_back(1 + use_costs * cost * min(dearest, MAX_WEIGHT) // dearest)
        conditional: cython.bint = self.space.operators.has_conditions()
        for operator in graph.operator_of:
            tie: i32 = self.space.damage[operator] if operator >= 0 else 0
            # An operator is counted once, however many of its conditional effects are used. So the
            # goals must agree on which of equals to take, or the estimate is noise.
            if conditional and operator >= 0:
                tie = min(tie, 1023) << 20 | operator & 0xFFFFF
            self.ties.push_back(mix(mix(seed, 1), operator) >> 34 if seed else tie)
            self.weights.push_back(0)
            if operator >= 0:
                self.weights[self.weights.size() - 1] = self.prices[operator]
        for unit in range(count(graph.inputs)):
            self.blank.push_back(row(graph.inputs, unit).size())
            if not self.blank.back():
                self.free_units.push_back(unit)
        widest: u64 = 1
        for size in self.blank:
            widest = max(widest, size)
        self.count_bits = bit_width(widest)
        self.farthest = min((~cython.cast(u64, 0) >> self.count_bits) // widest, FARTHEST)
        self.tally.resize(self.blank.size())
        self.buckets.resize(BUCKETS)
        self.supporter.resize(graph.nodes)
        self.role.resize(graph.nodes, 0)
        self.in_plan.resize(costs.size(), 0)
        self.highest = 0
        self.space.work += 4 * self.weights.size()

    def out_of_reach(self, facts: list[int], goals: list[int], forbidden: list[int]) -> list[int]:
        """The goals that cannot be reached from the state, if no forbidden fact may be used."""
        self.space.check_state(facts)
        self.space.check_facts(goals + forbidden)
        state: Ints = facts
        all_of: Ints = goals
        self.forbidden = forbidden
        self.explore(state.data(), view(all_of), view(all_of).first(0))
        self.forbidden.clear()
        return [goal for goal in goals if not 0 <= self.distance[goal] < UNREACHED]

    def distances(self, facts: list[int], goals: list[int]) -> list[int]:
        """Each goal's additive cost."""
        self.out_of_reach(facts, goals, [])
        return [self.distance[goal] for goal in goals]

    def relaxed_plan(self, facts: list[int], all_of: list[int], any_of: list[int]) -> list[int]:
        """Its operators; none at a dead end."""
        self.space.check_state(facts)
        self.space.check_facts(all_of + any_of)
        state: Ints = facts
        needed: Ints = all_of
        welcome: Ints = any_of
        self.estimate(state.data(), view(needed), view(welcome))
        return self.plan

    @cython.cfunc
    def estimate(self, state: cython.p_int, all_of: Span, any_of: Span) -> i32:
        """The cost of a relaxed plan for `all_of` and the nearest of `any_of`, or -1.

        Leaves the operators in `plan`, and in `purpose` the fact that each is there for.
        """
        for operator in self.plan:
            self.in_plan[operator] = 0
        self.plan.clear()
        self.purpose.clear()
        if not self.explore(state, all_of, any_of):
            return -1
        self.stack.clear()
        for fact in all_of:
            self.stack.push_back(fact)
        if any_of.size():
            self.stack.push_back(self.nearest)
        return self.extract()

    @cython.cfunc
    def explore(self, state: cython.p_int, all_of: Span, any_of: Span) -> cython.bint:
        """Computes h^add, cheapest fact first. Returns whether it has reached the targets."""
        space, graph = self.space, self.graph
        for level in range(self.highest + 1):
            self.buckets[level].clear()
        self.overflow.clear()
        self.highest, self.nearest = 0, -1
        fill(self.distance, graph.nodes, UNREACHED)
        self.tally = self.blank
        for fact in self.forbidden:
            self.distance[fact] = -1  # No cost undercuts this.
        missing: i32 = any_of.size() > 0
        for fact in any_of:
            self.role[fact] = OPTIONAL
        for fact in all_of:
            missing += self.role[fact] != REQUIRED
            self.role[fact] = REQUIRED
        for variable in range(space.variables):
            self.supporter[state[variable]] = -1
            _enqueue(self, state[variable], 0)
        for fact in graph.unexplained:
            if not holds(space, state, fact):
                self.supporter[fact] = -2
                _enqueue(self, fact, 1)
        for unit in self.free_units:
            _fire(self, unit, 0)

        tally, distance, role = self.tally.data(), self.distance.data(), self.role.data()
        bits = self.count_bits
        mask: u64 = (cython.cast(u64, 1) << bits) - 1
        work: i64 = 100 + graph.nodes // 4 + self.tally.size() // 2
        cost: i32 = 0
        at: cython.size_t = 0
        node: i32
        while missing:
            if cost < BUCKETS and at < self.buckets[cost].size():
                node = self.buckets[cost][at]
                at += 1
            elif cost < self.highest:
                cost, at = cost + 1, 0
                continue
            elif self.overflow.empty():
                break
            else:
                cost = first_key(self.overflow)
                node = pop(self.overflow)
            if distance[node] < cost:
                continue
            if role[node] == REQUIRED:
                missing -= 1
            elif role[node] and self.nearest < 0:
                missing -= 1
                self.nearest = node
            units = row(graph.needed_by, node)
            work += 8 + units.size()
            step: u64 = (cython.cast(u64, cost) << bits) - 1
            for unit in units:
                tally[unit] += step
                if not tally[unit] & mask:
                    work += _fire(self, unit, tally[unit] >> bits)
        space.work += work * graph.tick >> 4
        for fact in any_of:
            role[fact] = 0
        for fact in all_of:
            role[fact] = 0
        return not missing

    @cython.cfunc
    def extract(self) -> i32:
        graph = self.graph
        total: i64 = 0
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            output = self.supporter[node]
            self.supporter[node] = -1  # Counted once only.
            if output < 0:
                total += output == -2
                continue
            operator = graph.operator_of[output]
            if operator >= 0 and not self.in_plan[operator]:
                self.in_plan[operator] = 1
                self.plan.push_back(operator)
                self.purpose.push_back(node)
                total += self.weights[output]
            for needed in row(graph.inputs, graph.unit_of[output]):
                self.stack.push_back(needed)
        self.space.work += 20 * self.plan.size()
        return min(total, FARTHEST)


@cython.cfunc
@cython.inline
def _fire(ff: FFHeuristic, unit: i32, cost: i64) -> i32:
    """Returns the work done."""
    start = ff.graph.outputs.start.data() + unit
    nodes = ff.graph.outputs.items.data()
    for output in range(start[0], start[1]):
        total: i32 = min(cost + ff.weights[output], ff.farthest)
        if total < ff.distance[nodes[output]]:
            ff.supporter[nodes[output]] = output
            _enqueue(ff, nodes[output], total)
        elif total == ff.distance[nodes[output]] and total > cost:  # A free step could loop.
            rival = ff.supporter[nodes[output]]
            if rival >= 0 and ff.ties[output] < ff.ties[rival]:
                ff.supporter[nodes[output]] = output
    return 2 + start[1] - start[0]


@cython.cfunc
@cython.inline
def _enqueue(ff: FFHeuristic, node: i32, cost: i32) -> i32:
    ff.distance[node] = cost
    if cost < BUCKETS:
        ff.buckets[cost].push_back(node)
        ff.highest = max(ff.highest, cost)
    else:
        push(ff.overflow, cost, node)
    return 0
