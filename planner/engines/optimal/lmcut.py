"""The landmark-cut heuristic (Helmert and Domshlak, 2009), with h^max kept up between cuts.

The conditional effects of an operator share its cost: a cut with any of them charges them all
(Keyder, Hoffmann and Haslum, ICAPS 2012). Axioms and the rules for their `negation` are free.

A state inherits the landmarks of its parent that the step is not in, so few are left to find
(Pommerening and Helmert, ICAPS 2013). What they leave of an operator's cost, its use adds.

Layout: nodes are the facts and those of the negation, then `true` and `goal`. A rule is the goal,
an axiom, or an operator's effects under one condition; `sibling` leads round an operator's rules.
Its `supporter` is a precondition with the greatest h^max, or -1 while it is out of reach, and
`reach` is that h^max. A landmark is its cost and then its rules.
A row of `records` has the parent's record, the step's first rule and the new landmarks;
record 0 is empty. `cost` is what the `total` of the `present` record's landmarks has left.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.planner.kernels.queues import Buckets, put, take
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    count,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from planner.engines.search.heuristics.negation import negation

# Any choice of supporters gives landmarks, so a cap is safe.
CEILING = cython.declare(i64, 1 << 37)
UNREACHED = cython.declare(i64, 1 << 38)
MAX_KEPT = cython.declare(i64, 100_000_000)  # numbers in landmarks and records


@cython.final
@cython.cclass
class LMCut:
    def __init__(self, task: PricedTask) -> None:
        space = self.space = task.space
        nodes, negated, unexplained = negation(space.task, space.facts)
        self.shift, self.true, self.goal = task.shift, nodes, nodes + 1
        self.queue = Buckets()
        self.pre, self.effects, self.given = Rows(), Rows(), [self.true, *unexplained]
        self.add({(): [self.goal]}, space.task.goal, 0)
        for index in range(count(space.operators.pre)):
            self.rule_of.push_back(self.base.size() * task.usable[index])
            if task.usable[index]:
                effects: dict[tuple, list[int]] = {}
                for fact, condition in space.operators.effects_of(index):
                    effects.setdefault(tuple(condition), []).append(fact)
                self.add(effects or {(): []}, space.operators.pre[index], task.coarse[index])
        for body, heads in zip(space.axioms.pre, space.axioms.effects, strict=True):
            self.add({(): heads}, body, 0)
        for body, head in negated:
            self.add({(): [head]}, body, 0)
        for rule in range(count(self.pre)):
            self.sizes.push_back(row(self.pre, rule).size())
        self.needed_by = self.pre.transposed(self.goal + 1)
        self.achievers = self.effects.transposed(self.goal + 1)
        self.hmax.resize(self.goal + 1)
        self.zone.resize(self.goal + 1)
        self.in_cut.resize(self.base.size())
        self.reach.resize(self.base.size())
        self.supporter.resize(self.base.size())
        self.landmarks, self.records, self.cost = TupleTable(), Rows([[]]), self.base
        space.work += 300 * self.base.size()

    def add(self, effects: dict[tuple, list[int]], needs: list[int], cost: i64) -> None:
        first: i32 = self.base.size()
        for condition, facts in effects.items():
            self.pre.append(sorted({*needs, *condition}) or [self.true])
            self.effects.append(facts)
            self.base.push_back(cost)
            self.sibling.push_back(first + (self.base.size() - first) % len(effects))

    def value(self, facts: list[int]) -> int | None:
        """None for a dead end."""
        self.space.check_state(facts)
        state: Ints = facts
        estimate = self.estimate(state.data(), 0, -1, 1 << 62)
        return None if estimate < 0 else estimate

    @cython.cfunc
    def estimate(self, state: cython.p_int, parent: i32, operator: i32, enough: i64) -> i64:
        """For the state that the operator leads to from that of the `parent` record; -1 for a dead
        end. If it is not `enough`, its record is then the `present` one."""
        self.sources = self.given
        for variable in range(self.space.variables):
            self.sources.push_back(state[variable])
        self.record.clear()
        self.record.push_back(parent)
        self.record.push_back(0)
        if parent:
            self.record[1] = self.rule_of[operator]
        self.restore(view(self.record))
        self.present = -1
        self.explore()
        if self.hmax[self.goal] == UNREACHED:
            return -1
        kept: cython.bint = self.landmarks.rows.items.size() + self.records.items.size() < MAX_KEPT
        while self.hmax[self.goal]:
            self.find_cut()
            cheapest: i64 = UNREACHED
            for rule in self.cut:
                if self.cost[rule] < cheapest:
                    cheapest = self.cost[rule]
            self.total += cheapest
            if min(self.total, CEILING) << self.shift >= enough:
                return enough
            self.charge(cheapest)
            self.lower()
            if kept:
                sort(self.cut.begin(), self.cut.end())
                self.cut.insert(self.cut.begin(), cython.cast(i32, cheapest))
                self.record.push_back(self.landmarks.intern(view(self.cut)))
                self.space.work += 50 + 6 * self.cut.size()
        self.present = count(self.records) if kept else 0
        if kept:
            add_row(self.records, view(self.record))
        return min(self.total, CEILING) << self.shift

    @cython.cfunc
    def recall(self, record: i32) -> cython.void:
        if record != self.present or not record:
            self.restore(row(self.records, record))
            self.present = record

    @cython.cfunc
    @cython.exceptval(check=False)
    def by_way_of(self, operator: i32) -> i64:
        """For the plans from the present record's state that have the operator."""
        return min(self.total + self.cost[self.rule_of[operator]], CEILING) << self.shift

    @cython.cfunc
    def restore(self, record: Span) -> cython.void:
        """Charges the landmarks of the record and its ancestors that no later step was in."""
        self.cost, self.total = self.base, 0
        cost, taken = self.cost.data(), self.in_cut.data()
        self.stack.clear()
        while not record.empty():
            for number in record.subspan(2):
                landmark = row(self.landmarks.rows, number)
                self.space.work += 10 + landmark.size()
                for rule in landmark.subspan(1):
                    if taken[rule]:
                        break
                else:
                    self.total += landmark[0]
                    for rule in landmark.subspan(1):
                        cost[rule] -= landmark[0]
            taken[record[1]] = 1
            self.stack.push_back(record[1])
            record = row(self.records, record[0])
        for rule in self.stack:
            taken[rule] = 0
        self.space.work += 20 * self.stack.size() + self.base.size() // 8

    @cython.cfunc
    def charge(self, cost: i64) -> cython.void:
        """The cut's operators, each once. Their other rules join the cut."""
        for rule in self.cut:
            self.in_cut[rule] = 1
        at: cython.size_t = 0
        while at < self.cut.size():
            other: i32 = self.sibling[self.cut[at]]
            at += 1
            if not self.in_cut[other]:
                self.in_cut[other] = 1
                self.cut.push_back(other)
        for rule in self.cut:
            self.cost[rule] -= cost
            self.in_cut[rule] = 0

    @cython.cfunc
    def explore(self) -> cython.void:
        self.unmet = self.sizes
        for node in range(self.hmax.size()):
            self.hmax[node] = UNREACHED
        for rule in range(self.supporter.size()):
            self.supporter[rule] = -1
        for node in self.sources:
            _offer(self, node, 0)
        while (node := _pop(self)) >= 0:
            for rule in row(self.needed_by, node):
                self.unmet[rule] -= 1
                if not self.unmet[rule]:
                    self.supporter[rule], self.reach[rule] = node, self.hmax[node]
                    _fire(self, rule)
        self.space.work += 10 * self.hmax.size() + self.pre.items.size() + self.effects.items.size()

    @cython.cfunc
    def lower(self) -> cython.void:
        """Bring h^max up to date after the cut's costs have fallen."""
        for rule in self.cut:
            if self.supporter[rule] >= 0:
                _fire(self, rule)
        while (node := _pop(self)) >= 0:
            self.space.work += 15 + 2 * row(self.needed_by, node).size()
            for rule in row(self.needed_by, node):
                if self.supporter[rule] == node and self.reach[rule] > self.hmax[node]:
                    for other in row(self.pre, rule):
                        if self.hmax[other] > self.hmax[self.supporter[rule]]:
                            self.supporter[rule] = other
                    if self.hmax[self.supporter[rule]] != self.reach[rule]:
                        self.reach[rule] = self.hmax[self.supporter[rule]]
                        _fire(self, rule)

    @cython.cfunc
    def find_cut(self) -> cython.void:
        """The rules that enter the goal zone, whence the goal is free. Not asking which of them the
        start reaches outside the zone makes the landmark a little larger, but saves much time."""
        self.cut.clear()
        self.stack.clear()
        self.stack.push_back(self.goal)
        self.zone[self.goal] = 1
        at: cython.size_t = 0
        while at < self.stack.size():
            rules = row(self.achievers, self.stack[at])
            at += 1
            self.space.work += 4 + 2 * rules.size()
            for rule in rules:
                source: i32 = self.supporter[rule]
                if source >= 0 and not self.zone[source]:
                    if not self.cost[rule]:
                        self.zone[source] = 1
                        self.stack.push_back(source)
                    elif not self.in_cut[rule]:
                        self.in_cut[rule] = 1
                        self.cut.push_back(rule)
        kept: cython.size_t = 0
        for rule in self.cut:
            self.in_cut[rule] = 0
            self.cut[kept] = rule
            kept += not self.zone[self.supporter[rule]]
        self.cut.resize(kept)
        for node in self.stack:
            self.zone[node] = 0


@cython.cfunc
@cython.inline
def _fire(cut: LMCut, rule: i32) -> i32:
    value: i64 = min(cut.reach[rule] + cut.cost[rule], CEILING)
    for node in row(cut.effects, rule):
        if value < cut.hmax[node]:
            _offer(cut, node, value)
    return 0


@cython.cfunc
@cython.inline
def _offer(cut: LMCut, node: i32, value: i64) -> i32:
    if value < cut.hmax[node]:
        cut.hmax[node] = value
        put(cut.queue, value, node)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _pop(cut: LMCut) -> i32:
    """The next node whose h^max is final, or -1."""
    node = take(cut.queue)
    while node >= 0 and cut.hmax[node] != cut.queue.key:
        node = take(cut.queue)
    return node
