"""Numeric LM-cut, which never overestimates (Kuroiwa et al., JAIR 75, 2022).

A *cut* is a set of operators, of which every plan takes some. If a test lacks 10 and an operator
gives it 2, that operator meets the cut only in 5 repetitions. The cheapest way to meet the cut is
added to the estimate, and its price is taken off the operators, so that no later cut counts it.

Layout: see `Supports`. The `hardest` of a unit's inputs is the farthest. All sums are whole
numbers: prices and repetitions are in parts of FINE, and are rounded so as to lower the estimate.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.planner.engines.numeric.space import NumericSpace
from cython.cimports.planner.kernels.queues import first_real_key, pop_real, push_real
from cython.cimports.translate.tables.rows import Rows, count, i32, i64, row

from planner.engines.numeric.supports import Supports

FINE = cython.declare(i64, 1024)
MOST = cython.declare(i64, 2**30)  # of a price or of repetitions, so that their product fits
FAR = cython.declare(i64, 2**52)  # Distances are keys of a heap of doubles.


@cython.final
@cython.cclass
class LandmarkCut:
    def __init__(self, space: NumericSpace, supports: Supports) -> None:
        units = supports.units
        self.space, self.nodes, self.goal = space, supports.nodes, supports.nodes - 1
        if self.goal < cython.cast(i32, space.kinds.size()):
            raise ValueError("these are not the supports of this task")
        self.prices = [min(price * FINE, MOST) for price in supports.prices]
        self.payers = [unit.payer for unit in units]
        self.inputs = Rows([unit.inputs for unit in units])
        self.outputs = Rows([list(unit.gains) for unit in units])
        self.gains = [min(gain, FAR) for unit in units for gain in unit.gains.values()]
        self.unit_of = [number for number, unit in enumerate(units) for _ in unit.gains]
        self.users = self.inputs.transposed(self.nodes)
        self.supporters = Rows([[x] for x in self.outputs.items]).transposed(self.nodes)
        self.units_of = Rows([[unit.payer] for unit in units]).transposed(self.prices.size())
        self.repetitions.resize(self.gains.size())
        self.missing.resize(len(units))
        self.hardest.resize(len(units))
        self.distance.resize(self.nodes)
        self.in_zone.resize(self.nodes, 0)
        self.least.resize(self.prices.size(), 0)

    @cython.cfunc
    def estimate(self) -> cython.double:
        """For the state that the space has judged last. It is infinite at a dead end."""
        self.left = self.prices
        self.count_repetitions()
        self.explore()
        if self.distance[self.goal] == FAR:
            return INFINITY
        total: i64 = 0
        while self.distance[self.goal] and total < MOST * MOST:
            self.find_cut()
            if self.cut.empty():  # Only distances that have been capped can hide it.
                break
            total += self.pay_for_cut()
            self.settle(False)
        return (total + FINE * FINE - 1) // (FINE * FINE)

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_repetitions(self) -> cython.void:
        """No operator is taken less than once. A gain of 0 stands for one that is not known."""
        for output in range(self.gains.size()):
            times: i64 = FINE
            if self.gains[output]:
                lack: cython.double = -self.space.slacks[self.outputs.items[output]]
                if self.gains[output] < lack < FAR:
                    times = cython.cast(i64, lack) * FINE // self.gains[output]
            self.repetitions[output] = times if times < MOST else MOST
        self.space.work += 2 * self.gains.size()

    @cython.cfunc
    def explore(self) -> cython.void:
        for unit in range(count(self.inputs)):
            self.missing[unit] = row(self.inputs, unit).size()
        for node in range(self.nodes):
            self.distance[node] = FAR
            if node < self.space.truth.size() and self.space.truth[node]:
                self.distance[node] = 0
                self.stack.push_back(node)
        self.space.work += self.nodes + count(self.inputs)
        self.settle(True)

    @cython.cfunc
    def settle(self, is_first: cython.bint) -> cython.void:
        """Dijkstra's algorithm for h^max. After the first time, distances can only fall."""
        while not (self.stack.empty() and self.heap.empty()):
            node: i32
            if self.stack.empty():
                distance = first_real_key(self.heap)
                node = pop_real(self.heap)
                if distance > self.distance[node]:
                    continue
            else:
                node = self.stack.back()
                self.stack.pop_back()
            self.space.work += 10 + row(self.users, node).size()
            for unit in row(self.users, node):
                if is_first:
                    self.missing[unit] -= 1
                    self.hardest[unit] = node
                if not self.missing[unit] and self.hardest[unit] == node:
                    self.fire(unit)

    @cython.cfunc
    def fire(self, unit: i32) -> cython.void:
        for node in row(self.inputs, unit):
            if self.distance[node] > self.distance[self.hardest[unit]]:
                self.hardest[unit] = node
        before: i64 = self.distance[self.hardest[unit]]
        price: i64 = self.left[self.payers[unit]]
        for output in range(self.outputs.start[unit], self.outputs.start[unit + 1]):
            node = self.outputs.items[output]
            distance: i64 = before + price * self.repetitions[output] // FINE
            distance = distance if distance < FAR else FAR - 1
            if distance < self.distance[node]:
                self.distance[node] = distance
                push_real(self.heap, distance, node)
        self.space.work += 4 + row(self.inputs, unit).size() + 2 * row(self.outputs, unit).size()

    @cython.cfunc
    def find_cut(self) -> cython.void:
        """The *zone* has the nodes from which the goal is free. The cut has those who pay for a
        way into it, each with the `least` repetitions that will do."""
        self.zone.clear()
        self.zone.push_back(self.goal)
        self.in_zone[self.goal] = 1
        at: cython.size_t = 0
        while at < self.zone.size():
            for output in row(self.supporters, self.zone[at]):
                unit: i32 = self.unit_of[output]
                if not (self.missing[unit] or self.left[self.payers[unit]]):
                    if not self.in_zone[self.hardest[unit]]:
                        self.in_zone[self.hardest[unit]] = 1
                        self.zone.push_back(self.hardest[unit])
            at += 1
        self.cut.clear()
        for node in self.zone:
            self.space.work += 5 + 4 * row(self.supporters, node).size()
            for output in row(self.supporters, node):
                unit = self.unit_of[output]
                payer: i32 = self.payers[unit]
                if self.missing[unit] or self.in_zone[self.hardest[unit]]:
                    continue
                if not self.least[payer]:
                    self.cut.push_back(payer)
                if not self.least[payer] or self.repetitions[output] < self.least[payer]:
                    self.least[payer] = self.repetitions[output]
        for node in self.zone:
            self.in_zone[node] = 0

    @cython.cfunc
    def pay_for_cut(self) -> i64:
        """Returns the price of the cheapest way to meet it, in parts of FINE squared."""
        cheapest: i64 = MOST * MOST
        for payer in self.cut:
            if self.left[payer] * self.least[payer] < cheapest:
                cheapest = self.left[payer] * self.least[payer]
        for payer in self.cut:
            self.left[payer] -= (cheapest + self.least[payer] - 1) // self.least[payer]
            self.least[payer] = 0
        for payer in self.cut:
            for unit in row(self.units_of, payer):
                if not self.missing[unit]:
                    self.fire(unit)
        return cheapest
