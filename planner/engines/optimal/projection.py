"""A task projected on a pattern of basic variables, as an explicit graph (Edelkamp, 2001).

Abstract states that hold a mutex pair, or that the start does not reach, are left out.
Preconditions on other variables are dropped, and an effect with such a condition may or may not
happen.

Layout: a state is a number with one digit for each variable. A label stands for the `operators`
that do the same to the pattern; it `loops` if it may change nothing. The transitions into state s
are `sources` and `labels` from `start[s]` on. `distance` is that of the last `measure`: DEAD if no
plan passes the state, and at most FARTHEST.
"""

import cython
from cython.cimports.planner.engines.optimal.priced import PricedTask, are_rivals
from cython.cimports.planner.engines.optimal.projection import DEAD, index_of
from cython.cimports.planner.kernels.queues import put, take
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    contains,
    count,
    end_row,
    fill,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

FARTHEST = cython.declare(i64, 1 << 29)
MAX_OUTCOMES = cython.declare(i32, 64)  # of one operator in one state


def project(task: PricedTask, pattern: list[int], limit: int) -> "Projection | None":
    """None if it would have more than `limit` states or transitions."""
    projection: Projection = Projection.__new__(Projection)
    projection.task, projection.variables = task, sorted(set(pattern))
    size = 1
    for variable in projection.variables:
        if task.space.layer_of.at(variable) >= 0:
            raise ValueError("a pattern has basic variables only")
        projection.strides.push_back(size)
        size *= task.space.first[variable + 1] - task.space.first[variable]
        if size > min(limit, FARTHEST):
            return None
    projection.size = size
    projection.strides.push_back(size)
    return projection if projection.build(min(limit, FARTHEST)) else None


@cython.final
@cython.cclass
class Projection:
    @cython.cfunc
    def build(self, limit: i64) -> cython.bint:
        """Lists the abstract transitions. Returns False if there are more than about `limit`."""
        signatures = self.group()
        width: i32 = self.variables.size()
        total: i64 = 0
        for label in range(count(signatures)):
            items = row(signatures, label)
            sources: i64 = 1 + (items.size() - 2 * width) // (width + 3) // 4
            for i in range(width):
                if items[i] < 0:
                    sources *= self.strides[i + 1] // self.strides[i]
            total += sources
        if total > limit:
            return False
        possible, edges, digits, targets = Flags(), Ints(), Ints(), Ints()
        self.mark_possible(cython.address(possible))
        self.loops.resize(count(signatures), 0)
        for label in range(count(signatures)):
            items = row(signatures, label)
            fill(digits, width, 0)
            source: i32 = 0
            for i in range(width):
                digits[i] = max(cython.cast(i32, items[i]), 0)
                source += digits[i] * self.strides[i]
            while source >= 0:
                targets.clear()
                if possible[source]:
                    targets.push_back(source)
                    self.apply(items, digits.data(), cython.address(targets))
                if targets.size() > MAX_OUTCOMES or edges.size() > 3 * limit:
                    self.task.space.work += (8 + width) * total
                    return False
                for target in targets:
                    if target == source:
                        self.loops[label] = 1
                    elif possible[target]:
                        edges.push_back(source)
                        edges.push_back(target)
                        edges.push_back(label)
                # Count on through the variables that have no precondition.
                for i in range(width):
                    if items[i] < 0:
                        digits[i] += 1
                        source += self.strides[i]
                        if digits[i] * self.strides[i] < self.strides[i + 1]:
                            break
                        digits[i], source = 0, source - self.strides[i + 1]
                else:
                    source = -1
        self.connect(cython.address(edges))
        self.task.space.work += (8 + width) * total + 2_000
        return True

    @cython.cfunc
    def apply(
        self, signature: Span, digits: cython.p_int, targets: cython.pointer[Ints]
    ) -> cython.void:
        """From the one state in `targets` to all that it may become."""
        width: i32 = self.variables.size()
        for i in range(width):
            if signature[width + i] >= 0:
                targets[0][0] += (signature[width + i] - digits[i]) * self.strides[i]
        if signature.size() == 2 * width:
            return
        for i in range(width):
            plain: i32 = signature[width + i]
            now: i32 = plain if plain >= 0 else digits[i]
            stays: cython.bint = True
            self.values.clear()
            for at in range((signature.size() - 2 * width) // (width + 3)):
                effect = signature.data() + 2 * width + at * (width + 3)
                fires: cython.bint = effect[width] == i
                for j in range(width):
                    fires = fires and (effect[j] < 0 or effect[j] == digits[j])
                if fires:
                    stays = stays and (plain >= 0 or not effect[width + 2])
                    if not contains(view(self.values), effect[width + 1]):
                        self.values.push_back(effect[width + 1])
            if stays and not contains(view(self.values), now):
                self.values.push_back(now)
            known: i32 = targets.size()
            for k in range(self.values.size() - 1, -1, -1):
                for j in range(known if targets.size() <= MAX_OUTCOMES else 0):
                    target: i32 = targets[0][j] + (self.values[k] - now) * self.strides[i]
                    if k:
                        targets.push_back(target)
                    else:
                        targets[0][j] = target

    @cython.cfunc
    def group(self) -> Rows:
        """Each label's signature: its precondition and its plain effects, with a value or -1 for
        every variable. Then for each other effect: its condition in that form, its variable and
        value, and whether the pattern decides it. Of several that fire, any may be what counts."""
        space, table = self.task.space, self.task.space.operators
        width: i32 = self.variables.size()
        signatures, label_of, operators, key = TupleTable(), Rows(), Ints(), Ints()
        place = Ints(space.variables, -1)
        for i in range(width):
            place[self.variables[i]] = i
        for own in range(width):
            for operator in row(self.task.changing, self.variables[own]):
                fill(key, 2 * width, -1)
                _restrict(space, row(table.pre, operator), place.data(), key.data())
                first: i32 = width
                for effect in range(
                    first_effect(table, operator), first_effect(table, operator + 1)
                ):
                    variable: i32 = space.variable_of[table.effects.items[effect]]
                    at: i32 = place[variable]
                    if at < 0:
                        continue
                    first = min(first, at)
                    value: i32 = table.effects.items[effect] - space.first[variable]
                    condition = row(table.conditions, effect)
                    if condition.empty() and key[width + at] < 0:
                        key[width + at] = value
                        continue
                    key.resize(key.size() + width + 3, -1)
                    tail = key.data() + key.size() - width - 3
                    tail[width], tail[width + 1] = at, value
                    tail[width + 2] = _restrict(space, condition, place.data(), tail)
                space.work += 30 + 3 * row(table.effects, operator).size()
                if first == own:  # Once only, under the first variable that it changes.
                    label_of.items.push_back(signatures.intern(view(key)))
                    end_row(label_of)
                    operators.push_back(operator)
        self.operators = label_of.transposed(count(signatures.rows))
        for i in range(self.operators.items.size()):
            self.operators.items[i] = operators[self.operators.items[i]]
        return signatures.rows

    @cython.cfunc
    def mark_possible(self, possible: cython.pointer[Flags]) -> cython.void:
        space, facts = self.task.space, Ints(self.variables.size(), 0)
        possible.resize(self.size, 1)
        for state in range(self.size):
            for i in range(facts.size()):
                facts[i] = (
                    space.first[self.variables[i]] + state % self.strides[i + 1] // self.strides[i]
                )
                for j in range(i + 1):
                    if are_rivals(self.task, facts[i], facts[j]):
                        possible[0][state] = 0
        space.work += self.size * facts.size() * (3 + facts.size() // 2)

    @cython.cfunc
    def connect(self, edges: cython.pointer[Ints]) -> cython.void:
        """Keep the transitions, given as source, target and label, that the start can reach."""
        total: i32 = edges.size() // 3
        first, following = Ints(self.size, -1), Ints(total, -1)
        for edge in range(total):
            following[edge], first[edges[0][3 * edge]] = first[edges[0][3 * edge]], edge
        init: Ints = self.task.space.task.init
        reached, stack = Flags(self.size, 0), Ints(1, index_of(self, init.data()))
        reached[stack.back()] = 1
        fill(self.start, self.size + 2, 0)
        while not stack.empty():
            at: i32 = first[stack.back()]
            stack.pop_back()
            while at >= 0:
                target: i32 = edges[0][3 * at + 1]
                self.start[target + 2] += 1
                if not reached[target]:
                    reached[target] = 1
                    stack.push_back(target)
                at = following[at]
        for state in range(self.size):
            self.start[state + 2] += self.start[state + 1]
        self.transitions = self.start.back()
        self.sources.resize(self.transitions)
        self.labels.resize(self.transitions)
        for edge in range(total):
            if reached[edges[0][3 * edge]]:
                at = self.start[edges[0][3 * edge + 1] + 1]
                self.start[edges[0][3 * edge + 1] + 1] += 1
                self.sources[at], self.labels[at] = edges[0][3 * edge], edges[0][3 * edge + 2]
        space = self.task.space
        for goal in space.goal:
            for i in range(self.variables.size()):
                if self.variables[i] == space.variable_of[goal]:
                    for state in range(self.size):
                        digit: i32 = state % self.strides[i + 1] // self.strides[i]
                        reached[state] &= digit == goal - space.first[self.variables[i]]
        for state in range(self.size):
            if reached[state]:
                self.goals.push_back(state)
        self.label_cost.resize(self.loops.size())
        self.saturated.resize(self.loops.size())

    @cython.cfunc
    def measure(self, costs: cython.pointer[i64]) -> cython.void:
        """Goal distances under the operators' costs, none of which is negative."""
        for label in range(self.label_cost.size()):
            cheapest: i64 = FARTHEST
            for operator in row(self.operators, label):
                if costs[operator] < cheapest:
                    cheapest = costs[operator]
            self.label_cost[label] = cheapest
        fill(self.distance, self.size, DEAD)
        distance, label_cost = self.distance.data(), self.label_cost.data()
        start, sources, labels = self.start.data(), self.sources.data(), self.labels.data()
        queue = self.task.queue
        for goal in self.goals:
            distance[goal] = 0
            put(queue, 0, goal)
        while (state := take(queue)) >= 0:
            here: i64 = queue.key
            for at in range(start[state], start[state + 1] if distance[state] == here else 0):
                total: i64 = min(here + label_cost[labels[at]], FARTHEST)
                if total < distance[sources[at]]:
                    distance[sources[at]] = total
                    put(queue, total, sources[at])
        self.task.space.work += 50 + self.operators.items.size() + self.transitions + 10 * self.size

    @cython.cfunc
    @cython.exceptval(check=False)
    def saturate(self, cap: i32) -> cython.void:
        """Lower the distances to `cap`, and find the least label costs that keep them. Those may be
        negative (Keller et al., 2016)."""
        distance, saturated = self.distance.data(), self.saturated.data()
        for state in range(self.size):
            if cap < distance[state] != DEAD:
                distance[state] = cap
        for label in range(self.saturated.size()):
            saturated[label] = -FARTHEST * (1 - self.loops[label])
        for state in range(self.size):
            if distance[state] != DEAD:
                for at in range(self.start[state], self.start[state + 1]):
                    drop: i64 = distance[self.sources[at]] - distance[state]
                    if drop > saturated[self.labels[at]]:
                        saturated[self.labels[at]] = drop
        self.task.space.work += self.transitions + self.size

    @cython.cfunc
    @cython.exceptval(check=False)
    def charge(self, costs: cython.pointer[i64]) -> cython.void:
        for label in range(self.saturated.size()):
            for operator in row(self.operators, label):
                costs[operator] -= self.saturated[label]
        self.task.space.work += self.operators.items.size()


@cython.cfunc
@cython.exceptval(check=False)
def _restrict(
    space: StateSpace, facts: Span, place: cython.p_int, values: cython.p_int
) -> cython.bint:
    """Writes the facts of the pattern into `values`. Returns whether that says it all."""
    whole = True
    for fact in facts:
        at: i32 = place[space.variable_of[fact]]
        whole = whole and at >= 0 and values[at] < 0
        if at >= 0:
            values[at] = fact - space.first[space.variable_of[fact]]
    return whole
