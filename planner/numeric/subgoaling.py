"""The subgoaling relaxation (Scala et al., JAIR 68, 2020), as a relaxed plan.

Each test is reached by repeating one operator often enough, whatever that does to the others. If it
is `thrifty`, the plan then makes up for what its own steps use up.

Layout: a *unit* is an operator's effects under one condition, or one effect whose amount varies,
with the sign that this amount must have. It fires when its `inputs` are reached, and its `outputs`
are the tests that it can raise. Nodes after the task's say that an amount has a sign.
`plan` has operators in an order to take them in, each with its `times` and the test that it is for.

Invariant: every effect that can raise a test is among the outputs, so an infinite estimate proves a
dead end.
"""

import cython
from cython.cimports.libc.math import INFINITY, ceil, fabs
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.planner.numeric.space import (
    AND,
    OR,
    TEST,
    NumericSpace,
    Reals,
    form_of,
    is_constant,
)
from cython.cimports.planner.numeric.subgoaling import Entry
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    add_row,
    count,
    end_row,
    i32,
    row,
    view,
)

FARTHEST = cython.declare(cython.double, 1e30)
# What an operator's repetitions are multiplied by where it now does more harm than good.
RELUCTANCE = cython.declare(cython.double, 20)
PASSES = cython.declare(i32, 60)  # of making up, each of which may use up something else


@cython.final
@cython.cclass
class Subgoaling:
    def __init__(self, space: NumericSpace, thrifty: bool, use_costs: bool = False) -> None:
        self.space, self.thrifty, self.nodes = space, thrifty, space.kinds.size()
        self.inputs, self.outputs = Rows(), Rows()
        for node in range(space.kinds.size()):
            add_row(self.inputs, row(space.parts, node))
        self._add_units()
        # A gate's row lists its parts, and a unit's, which come after all nodes, its conditions.
        self.users = self.inputs.transposed(self.nodes)
        single = Rows()
        for node in self.outputs.items:
            single.items.push_back(node)
            end_row(single)
        self.supporters = single.transposed(self.nodes)
        self._price(use_costs)
        self.distance.resize(self.nodes)
        self.needed.resize(self.nodes)
        self.supporter.resize(self.nodes)
        self.sums.resize(count(self.inputs))
        self.missing.resize(count(self.inputs))
        self.counts.resize(space.operators, 0)
        space.work += 30 * self.outputs.total()

    def _price(self, use_costs: cython.bint) -> None:
        """With costs, a step of average cost counts twice what a free one does."""
        space, zeros = self.space, Reals(self.space.variables, 1)
        total: cython.double = 0
        for operator in range(space.operators):
            price: cython.double = 0
            for effect in row(space.effects, operator):
                if (
                    use_costs
                    and space.targets[effect] < 0
                    and is_constant(space, space.sources[effect])
                ):
                    price += fabs(space.value(space.sources[effect], zeros.data()))
            self.prices.push_back(price)
            total += price
        for operator in range(space.operators):
            self.prices[operator] = 1 + 4 * self.prices[operator] * space.operators / (total or 1)

    def _add_units(self) -> None:
        space, zeros = self.space, Reals(self.space.variables, 0)
        readers: list[list] = [[] for _ in range(space.variables)]  # tests, with a weight or None
        for node in range(space.kinds.size()):
            if space.kinds[node] == TEST:
                for form in row(space.programs, space.tests[node]):
                    for term in range(
                        space.terms.start[max(form, 0)],
                        space.terms.start[form + 1] if form >= 0 else 0,
                    ):
                        weight = (
                            space.weights[term] if form_of(space, space.tests[node]) >= 0 else 0.0
                        )
                        readers[space.terms.items[term]].append((node, weight))
        tests, weights = Rows([[x for x, _ in y] for y in readers]), Reals()
        weights = [x for y in readers for _, x in y]
        units = []
        signs: dict[tuple, int] = {}
        net, touched, seen = Reals(self.nodes, 0), Ints(), Flags(self.nodes, 0)
        for operator in range(space.operators):
            for condition in dict.fromkeys([space.conditions[x] for x in space.effects[operator]]):
                needs = [space.preconditions[operator], condition]
                touched.clear()
                for effect in row(space.effects, operator):
                    variable, source = space.targets[effect], space.sources[effect]
                    if variable < 0 or space.conditions[effect] != condition:
                        continue
                    if not (
                        is_constant(space, source)
                        and (space.additive[effect] or variable < space.atoms)
                    ):
                        units += [(operator, effect, sign, needs) for sign in (1, -1)]
                        continue
                    step = space.value(source, zeros.data())
                    if not space.additive[effect]:
                        step = 2 * step - 1
                    for at in range(tests.start[variable], tests.start[variable + 1]):
                        node = tests.items[at]
                        if not seen[node]:
                            touched.push_back(node)
                        seen[node] = 1
                        # Adds win over deletes, and any change may help a test that is not linear.
                        if variable >= space.atoms or weights[at] * step > 0:
                            net[node] += weights[at] * step if weights[at] else FARTHEST
                for node in touched:
                    if net[node] > 0:
                        self.outputs.items.push_back(node)
                        self.gains.push_back(net[node])
                    net[node], seen[node] = 0, 0
                self._end_unit(operator, -1, needs)
        for operator, effect, sign, needs in units:
            variable, source = space.targets[effect], space.sources[effect]
            for at in range(tests.start[variable], tests.start[variable + 1]):
                if weights[at] * sign > 0 or (sign > 0 and not weights[at]):
                    self.outputs.items.push_back(tests.items[at])
                    self.gains.push_back(fabs(weights[at]) + FARTHEST * (weights[at] == 0))
            if (
                space.additive[effect]
                and form_of(space, source) >= 0
                and 0 not in [x for _, x in readers[variable]]
            ):
                needs = [*needs, self.nodes + signs.setdefault((source, sign), len(signs))]
            self._end_unit(operator, effect, needs)
        self._add_signs(list(signs))

    def _end_unit(self, operator: i32, effect: i32, needs: list[int]) -> None:
        if self.outputs.items.size() > self.outputs.start.back():
            while self.unit_of.size() < self.outputs.items.size():
                self.unit_of.push_back(count(self.outputs))
            end_row(self.outputs)
            self.inputs.append(dict.fromkeys(needs))
            self.operator_of.push_back(operator)
            self.effect_of.push_back(effect)

    def _add_signs(self, signs: list[tuple[int, int]]) -> None:
        """A node for each, which any unit reaches that moves one of its variables the right way."""
        space, zeros, old = self.space, Reals(self.space.variables, 0), self.outputs
        wanted: dict[int, list] = {}
        for number, (source, sign) in enumerate(signs):
            form = form_of(space, source)
            self.signs.push_back(source)
            self.signs.push_back(sign)
            for term in range(space.terms.start[form], space.terms.start[form + 1]):
                wanted.setdefault(space.terms.items[term], []).append(
                    (self.nodes + number, sign * space.weights[term])
                )
        self.nodes += len(signs)
        for operator in range(space.operators if signs else 0):
            for effect in row(space.effects, operator):
                source = space.sources[effect]
                known: cython.bint = space.additive[effect] and is_constant(space, source)
                step = space.value(source, zeros.data())
                for node, weight in wanted.get(space.targets[effect], ()):
                    if not known or weight * step > 0:
                        old.items.push_back(node)
                        self.gains.push_back(weight * step if known else FARTHEST)
                self._end_unit(
                    operator, -1, [space.preconditions[operator], space.conditions[effect]]
                )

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
        self.marked.resize(self.nodes, 0)
        self.predicted.resize(space.variables)
        for variable in range(space.variables):
            self.predicted[variable] = state[variable]
        self.ask(goal)
        self.collect(state)
        for _ in range(PASSES * self.thrifty):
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
    def explore(self, state: cython.p_double, goal: Span) -> cython.void:
        space, gates = self.space, self.space.kinds.size()
        self.heap.clear()
        self.stack.clear()
        for user in range(count(self.inputs)):
            self.missing[user], self.sums[user] = row(self.inputs, user).size(), 0
        for node in range(self.nodes):
            self.distance[node], self.supporter[node] = INFINITY, -1
            if node >= gates:
                at = 2 * (node - gates)
                self.needed[node] = 1e-9 - self.signs[at + 1] * space.value(self.signs[at], state)
                if self.needed[node] > 0:
                    continue
            elif not space.truth[node]:
                self.needed[node] = -space.slacks[node]
                continue
            self.distance[node], self.needed[node] = 0, 0
            self.stack.push_back(node)
        left: i32 = 0
        self.wanted.clear()
        self.wanted.resize(self.nodes, 0)
        for node in goal:
            left += not self.wanted[node]
            self.wanted[node] = 1
        space.work += 50 + 2 * self.nodes + count(self.inputs)
        while not (self.stack.empty() and self.heap.empty()):
            if self.stack.empty():
                pop_heap(self.heap.begin(), self.heap.end())
                node, cost = self.heap.back().second, -self.heap.back().first
                self.heap.pop_back()
                space.work += 12
                if cost > self.distance[node]:
                    continue
            else:
                node, cost = self.stack.back(), 0
                self.stack.pop_back()
            left -= self.wanted[node]
            self.wanted[node] = 0
            if not left and not self.thrifty:
                break
            space.work += row(self.users, node).size()
            for user in row(self.users, node):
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
        self.heap.push_back(Entry(-min(cost, FARTHEST), node))
        push_heap(self.heap.begin(), self.heap.end())

    @cython.cfunc
    @cython.exceptval(check=False)
    def gain(self, output: i32, state: cython.p_double) -> cython.double:
        """What one repetition adds to the test; a guess where that is nothing at present."""
        space, unit, node = self.space, self.unit_of[output], self.outputs.items[output]
        effect = self.effect_of[unit]
        if effect < 0 or self.gains[output] == FARTHEST:
            return self.gains[output]
        now = space.shift(node, self.operator_of[unit], state)
        if now > 0:
            return now
        if space.additive[effect] and not space.value(space.sources[effect], state):
            return self.gains[output]
        return self.gains[output] / RELUCTANCE

    @cython.cfunc
    def fire(self, unit: i32, state: cython.p_double) -> cython.void:
        before, price = (
            self.sums[self.space.kinds.size() + unit],
            self.prices[self.operator_of[unit]],
        )
        self.space.work += 2 + row(self.outputs, unit).size()
        for output in range(self.outputs.start[unit], self.outputs.start[unit + 1]):
            node = self.outputs.items[output]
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
                operator = self.operator_of[self.unit_of[output]]
                times = _repetitions(self.needed[~node], self.gain(output, state))
                self.plan.push_back(operator)
                self.purposes.push_back(
                    ~node if ~node < gates and self.gains[output] < FARTHEST else -1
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
                    user = gates + self.unit_of[self.supporter[node]]
                self.ask(row(self.inputs, user))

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
            if self.thrifty and variable >= space.atoms and not space.conditions[effect]:
                amount = space.value(space.sources[effect], state)
                if not space.additive[effect] and not is_constant(space, space.sources[effect]):
                    amount -= state[variable]
                self.predicted[variable] += times * amount

    @cython.cfunc
    def replenish(self, node: i32, operator: i32, state: cython.p_double) -> cython.bint:
        """Adds steps for each test of the goal, or of an operator that uses it up, which would fail
        at the end of the plan. Returns whether it has added any."""
        space, gates = self.space, self.space.kinds.size()
        parts = row(space.parts, node)
        if space.kinds[node] != AND:
            parts = Span(cython.address(node), 1)
        added: cython.bint = False
        for part in parts:
            form = form_of(space, space.tests[part]) if space.kinds[part] == TEST else -1
            if form < 0 or space.terms.items[space.terms.start[form]] < space.atoms:
                continue
            lack = -space.value(space.tests[part], self.predicted.data())
            space.work += 6
            if lack > 0 and operator >= 0:
                own = space.shift(part, operator, state)
                lack = lack + own if own < 0 else 0
            if not 0 < lack < FARTHEST:
                continue
            best: i32 = -1
            least: cython.double = INFINITY
            times: cython.double = 0
            for output in row(self.supporters, part):
                unit, effect = self.unit_of[output], self.effect_of[self.unit_of[output]]
                gain = self.gain(output, state) if not self.missing[gates + unit] else 0
                if gain and effect >= 0 and not space.additive[effect]:
                    # It fills up, so it gains what it assigns, however much is there now.
                    gain = self.gains[output] * space.value(space.sources[effect], state)
                    gain *= (
                        is_constant(space, space.sources[effect])
                        and space.shift(part, self.operator_of[unit], state) >= 0
                    )
                if gain > 0:
                    cost = _repetitions(lack, gain) * self.prices[self.operator_of[unit]]
                    cost += 0 if self.counts[self.operator_of[unit]] else self.sums[gates + unit]
                    if cost < least:
                        best, least, times = unit, cost, _repetitions(lack, gain)
            space.work += 4 * row(self.supporters, part).size()
            if best >= 0:
                for needed in row(self.inputs, gates + best):
                    self.stack.push_back(needed)
                self.collect(state)
                self.plan.push_back(self.operator_of[best])
                self.purposes.push_back(-1)
                self.times.push_back(times)
                self.take(self.operator_of[best], times, state)
                added = True
        return added


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _repetitions(lack: cython.double, gain: cython.double) -> cython.double:
    times = ceil(lack / gain - 1e-9)
    return times if times > 1 else 1  # also where either is no number
