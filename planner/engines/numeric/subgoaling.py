"""The subgoaling relaxation (Scala et al., JAIR 68, 2020), as a relaxed plan.

Each test is reached by repeating one operator often enough, whatever that does to the others. If it
`replenishes`, the plan then makes up for what its own steps use up.

Layout: a unit fires when its inputs are reached. `plan` has operators in an order to take them in,
each with its `times` and the test that it is for.

Invariant: an infinite estimate proves a dead end.
"""

import cython
from cython.cimports.libc.math import INFINITY, ceil, fabs
from cython.cimports.planner.engines.numeric.space import (
    AND,
    OR,
    TEST,
    Reals,
    form_of,
    is_constant,
)
from cython.cimports.planner.engines.numeric.units import Units
from cython.cimports.planner.kernels.queues import first_real_key, pop_real, push_real
from cython.cimports.translate.tables.rows import (
    Ints,
    Span,
    count,
    i32,
    mix,
    row,
    u64,
    view,
)

FARTHEST = cython.declare(cython.double, 1e30)
# What an operator's repetitions are multiplied by where it now does more harm than good.
RELUCTANCE = cython.declare(cython.double, 20)
PASSES = cython.declare(i32, 60)  # of making up, each of which may use up something else


@cython.cclass
class Subgoaling:
    def __init__(self, units: Units, replenishes: bool, use_costs: bool = False) -> None:
        space = self.space = units.space
        self.units, self.replenishes = units, replenishes
        self._price(use_costs)
        self.distance.resize(self.units.nodes)
        self.needed.resize(self.units.nodes)
        self.supporter.resize(self.units.nodes)
        self.sums.resize(count(self.units.inputs))
        self.missing.resize(count(self.units.inputs))
        self.counts.resize(space.operators, 0)

    def _price(self, use_costs: cython.bint) -> None:
        """With costs, a step of average cost counts twice what a free one does."""
        space = self.space
        total: cython.double = 0
        for operator in range(space.operators):
            price: cython.double = 0
            for effect in row(space.effects, operator):
                source = space.sources[effect]
                if use_costs and space.targets[effect] < 0 and is_constant(space, source):
                    price += min(fabs(space.constants[form_of(space, source)]), FARTHEST)
            self.prices.push_back(price)
            total += price
        for operator in range(space.operators):
            self.prices[operator] = 1 + 4 * self.prices[operator] * space.operators / (total or 1)
        self.usual_prices = self.prices

    def vary(self, seed: u64, noise: cython.double, shunned: list[int], replenishes: bool) -> None:
        """For other plans than the last. Each price grows by up to `noise` times itself."""
        self.replenishes = replenishes
        for operator in range(self.space.operators):
            chance = (mix(mix(seed, operator), 1) >> 40) / 16777216.0
            self.prices[operator] = self.usual_prices[operator] * (1 + noise * chance)
        for number in shunned:
            if 0 <= number < self.space.operators:
                self.prices[number] = RELUCTANCE * self.usual_prices[number]
        self.space.work += 2 * self.space.operators

    def distances(self, values: list[float], nodes: list[int]) -> list[float]:
        """The additive estimate for each."""
        self.space.check(values, nodes)
        goal: Ints = nodes
        state: Reals = values
        self.space.judge(state.data())
        self.explore(state.data(), view(goal))
        return [self.distance[node] for node in nodes]

    @cython.cfunc
    def estimate(self, state: cython.p_double, goal: Span) -> cython.double:
        """For a state that has just been judged. It leaves the space's `slacks` as they are."""
        for operator in self.used:
            self.counts[operator] = 0
        self.used.clear()
        self.plan.clear()
        self.purposes.clear()
        self.times.clear()
        self.explore(state, goal)
        for node in goal:
            if self.distance[node] == INFINITY:
                return INFINITY
        space = self.space
        self.marked.clear()
        self.marked.resize(self.units.nodes, 0)
        self.predicted.resize(space.variables)
        for variable in range(space.variables):
            self.predicted[variable] = state[variable]
        self.ask(goal)
        self.collect(state)
        for _ in range(PASSES if self.replenishes else 0):
            more: cython.bint = False
            for node in goal:
                more |= self.replenish(node, -1, state)
            for at in range(self.used.size()):
                more |= self.replenish(space.preconditions[self.used[at]], self.used[at], state)
            if not more:
                break
        total: cython.double = 0
        for operator in self.used:
            total += self.counts[operator] * self.prices[operator]
        return min(total, FARTHEST)

    @cython.cfunc
    def start(self, state: cython.p_double) -> cython.void:
        """Puts the nodes that hold on the stack, and notes what each other test lacks."""
        space, gates = self.space, self.space.kinds.size()
        self.heap.clear()
        self.stack.clear()
        for user in range(count(self.units.inputs)):
            self.missing[user], self.sums[user] = row(self.units.inputs, user).size(), 0
        for node in range(self.units.nodes):
            self.distance[node], self.supporter[node] = INFINITY, -1
            if node >= gates:
                program = self.units.signs[2 * (node - gates)]
                sign = self.units.signs[2 * (node - gates) + 1]
                self.needed[node] = 1e-9 - sign * space.value(program, state)
                if self.needed[node] > 0:
                    continue
            elif not space.truth[node]:
                self.needed[node] = -space.slacks[node]
                continue
            self.distance[node], self.needed[node] = 0, 0
            self.stack.push_back(node)

    @cython.cfunc
    def explore(self, state: cython.p_double, goal: Span) -> cython.void:
        """Dijkstra's algorithm for the additive distance of each node, until the goal's are known.
        To replenish, it needs the distances of all."""
        space, gates = self.space, self.space.kinds.size()
        self.start(state)
        left: i32 = 0
        self.wanted.clear()
        self.wanted.resize(self.units.nodes, 0)
        for node in goal:
            left += not self.wanted[node]
            self.wanted[node] = 1
        space.work += 50 + 2 * self.units.nodes + count(self.units.inputs)
        while not (self.stack.empty() and self.heap.empty()):
            if self.stack.empty():
                cost = first_real_key(self.heap)
                node = pop_real(self.heap)
                space.work += 12
                if cost > self.distance[node]:
                    continue
            else:
                node, cost = self.stack.back(), 0
                self.stack.pop_back()
            left -= self.wanted[node]
            self.wanted[node] = 0
            if not left and not self.replenishes:
                break
            space.work += row(self.units.users, node).size()
            for user in row(self.units.users, node):
                self.missing[user] -= 1
                self.sums[user] += cost
                if user < gates and space.kinds[user] == OR and cost < self.distance[user]:
                    self.supporter[user] = node
                    self.reach(user, cost)
                elif self.missing[user]:
                    continue
                elif user >= gates:
                    self.fire(user - gates, state)
                elif space.kinds[user] == AND and self.distance[user]:
                    self.reach(user, self.sums[user])
        self.stack.clear()

    @cython.cfunc
    def reach(self, node: i32, cost: cython.double) -> cython.void:
        self.distance[node] = min(cost, FARTHEST)
        push_real(self.heap, min(cost, FARTHEST), node)

    @cython.cfunc
    @cython.exceptval(check=False)
    def gain(self, output: i32, state: cython.p_double) -> cython.double:
        """What one repetition adds to the test; a guess where that is nothing at present."""
        space, unit, node = self.space, self.units.unit_of[output], self.units.outputs.items[output]
        effect = self.units.effect_of[unit]
        if effect < 0 or self.units.gains[output] == FARTHEST:
            return self.units.gains[output]
        now = space.shift(node, self.units.operator_of[unit], state)
        if now > 0:
            return now
        if space.additive[effect] and not space.value(space.sources[effect], state):
            return self.units.gains[output]
        return self.units.gains[output] / RELUCTANCE

    @cython.cfunc
    def fire(self, unit: i32, state: cython.p_double) -> cython.void:
        before = self.sums[self.space.kinds.size() + unit]
        price = self.prices[self.units.operator_of[unit]]
        self.space.work += 2 + row(self.units.outputs, unit).size()
        for output in range(self.units.outputs.start[unit], self.units.outputs.start[unit + 1]):
            node = self.units.outputs.items[output]
            if before + price < self.distance[node]:
                cost = before + price * _repetitions(self.needed[node], self.gain(output, state))
                if min(cost, FARTHEST) < self.distance[node]:
                    self.supporter[node] = output
                    self.reach(node, cost)

    @cython.cfunc
    def collect(self, state: cython.p_double) -> cython.void:
        """Supports the nodes on the stack. One that is negated has had its own needs seen to."""
        space, gates = self.space, self.space.kinds.size()
        while not self.stack.empty():
            node: i32 = self.stack.back()
            self.stack.pop_back()
            space.work += 8
            if node < 0:
                output = self.supporter[~node]
                operator = self.units.operator_of[self.units.unit_of[output]]
                times = _repetitions(self.needed[~node], self.gain(output, state))
                self.plan.push_back(operator)
                self.purposes.push_back(
                    ~node if ~node < gates and self.units.gains[output] < FARTHEST else -1
                )
                self.times.push_back(times)
                self.take(operator, times - self.counts[operator], state)
            elif self.distance[node] and not self.marked[node]:
                self.marked[node] = 1
                if node < gates and space.kinds[node] == OR:
                    self.stack.push_back(self.supporter[node])
                    continue
                user: i32 = node
                if node >= gates or space.kinds[node] == TEST:
                    self.stack.push_back(~node)
                    user = gates + self.units.unit_of[self.supporter[node]]
                self.ask(row(self.units.inputs, user))

    @cython.cfunc
    def ask(self, nodes: Span) -> cython.void:
        """The hardest go on top of the stack, as seeing to them tends to undo the easy ones."""
        first: cython.size_t = self.stack.size()
        for node in nodes:
            at: cython.size_t = self.stack.size()
            if self.distance[node]:
                self.stack.push_back(node)
                while at > first and self.distance[self.stack[at - 1]] > self.distance[node]:
                    self.stack[at], self.stack[at - 1] = self.stack[at - 1], node
                    at -= 1

    @cython.cfunc
    def take(self, operator: i32, times: cython.double, state: cython.p_double) -> cython.void:
        """Counts so many more repetitions, and what they do to the `predicted` values."""
        space = self.space
        if times <= 0:
            return
        if not self.counts[operator]:
            self.used.push_back(operator)
        self.counts[operator] += times
        for effect in row(space.effects, operator):
            variable = space.targets[effect]
            if self.replenishes and variable >= space.atoms and not space.conditions[effect]:
                amount = space.value(space.sources[effect], state)
                if not space.additive[effect] and not is_constant(space, space.sources[effect]):
                    amount -= state[variable]
                self.predicted[variable] += times * amount

    @cython.cfunc
    def replenish(self, node: i32, operator: i32, state: cython.p_double) -> cython.bint:
        """Adds steps for each test of the goal, or of an operator that uses it up, which would fail
        at the end of the plan. Returns whether it has added any."""
        space = self.space
        parts = row(space.parts, node)
        if space.kinds[node] != AND:
            parts = Span(cython.address(node), 1)
        added: cython.bint = False
        for part in parts:
            lack = self.lack_at_the_end(part, operator, state)
            if 0 < lack < FARTHEST and self.make_up(part, lack, state):
                added = True
        return added

    @cython.cfunc
    @cython.exceptval(check=False)
    def lack_at_the_end(self, test: i32, operator: i32, state: cython.p_double) -> cython.double:
        """By how much a linear test of fluents would fail: at the end of the plan, or just before
        the last repetition of an operator that uses it up."""
        space = self.space
        form = form_of(space, space.tests[test]) if space.kinds[test] == TEST else -1
        if form < 0 or space.terms.items[space.terms.start[form]] < space.atoms:
            return 0
        lack = -space.value(space.tests[test], self.predicted.data())
        space.work += 6
        if lack > 0 and operator >= 0:
            own = space.shift(test, operator, state)
            return lack + own if own < 0 else 0
        return lack

    @cython.cfunc
    @cython.exceptval(check=False)
    def refill(self, test: i32, output: i32, state: cython.p_double) -> cython.double:
        """What one repetition of the output's unit gives the test, once that has been used up."""
        space, unit = self.space, self.units.unit_of[output]
        if self.missing[space.kinds.size() + unit]:
            return 0
        gain, effect = self.gain(output, state), self.units.effect_of[unit]
        if not gain or effect < 0 or space.additive[effect]:
            return gain
        # It fills up, so it gains what it assigns, however much is there now.
        source = space.sources[effect]
        if (
            is_constant(space, source)
            and space.shift(test, self.units.operator_of[unit], state) >= 0
        ):
            return self.units.gains[output] * space.value(source, state)
        return 0

    @cython.cfunc
    def make_up(self, test: i32, lack: cython.double, state: cython.p_double) -> cython.bint:
        """Adds the cheapest steps that raise the test by so much, if there are any."""
        gates = self.space.kinds.size()
        best: i32 = -1
        least: cython.double = INFINITY
        times: cython.double = 0
        for output in row(self.units.supporters, test):
            gain = self.refill(test, output, state)
            if gain > 0:
                unit = self.units.unit_of[output]
                operator = self.units.operator_of[unit]
                cost = _repetitions(lack, gain) * self.prices[operator]
                if not self.counts[operator]:
                    cost += self.sums[gates + unit]
                if cost < least:
                    best, least, times = unit, cost, _repetitions(lack, gain)
        self.space.work += 4 * row(self.units.supporters, test).size()
        if best < 0:
            return False
        for needed in row(self.units.inputs, gates + best):
            self.stack.push_back(needed)
        self.collect(state)
        self.plan.push_back(self.units.operator_of[best])
        self.purposes.push_back(-1)
        self.times.push_back(times)
        self.take(self.units.operator_of[best], times, state)
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _repetitions(lack: cython.double, gain: cython.double) -> cython.double:
    times = ceil(lack / gain - 1e-9)
    return times if times > 1 else 1  # also where either is no number
