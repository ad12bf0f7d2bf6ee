"""Saturated cost partitioning over projections (Seipp, Keller and Helmert, JAIR 67, 2020).

Each projection in turn takes the costs that it needs for its goal distances, and leaves the rest.
The heuristic is the maximum over several such orders, each made for a state that the search has
met (Seipp, ICAPS 2021). An order first saturates only up to that state's own distance.

Layout: for each projection, `full` has its distances and `wanted` its saturated costs, both under
the whole costs. `used` lists the projections that some order reads; `terms` has the variable and
stride of their digits, up to `ends`. A row of `orders` has, in turn, a place in `used` and the
start of a table in `values`.

Invariant: orders are only ever added, so an estimate need only look at the new ones.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.planner.engines.optimal.projection import DEAD, Costs, Projection, index_of
from cython.cimports.translate.tables.rows import Ints, Rows, count, end_row, i32, i64, row

from translate.support.checkpoint import checkpoint

MAX_VALUES = cython.declare(i64, 100_000_000)
CEILING = cython.declare(i64, 1 << 37)


@cython.final
@cython.cclass
class Partitioning:
    def __init__(self, task: PricedTask) -> None:
        self.task, self.orders = task, Rows()
        self.projections: list[Projection] = []
        self.surplus = self.unclaimed = task.coarse

    def lookups(self) -> int:
        """For one estimate."""
        return self.orders.items.size() // 2 + self.terms.size() // 2

    def value(self, facts: list[int]) -> int | None:
        """None for a dead end."""
        self.task.space.check_state(facts)
        state: Ints = facts
        estimate = self.estimate(state.data(), 0)
        return None if estimate < 0 else estimate

    def add(self, projection: Projection) -> None:
        if projection.task is not self.task:
            raise ValueError("the projection is of another task")
        projection.measure(self.task.coarse.data())
        projection.saturate(DEAD)
        for label in range(projection.saturated.size()):
            if projection.saturated[label] < 0:
                projection.saturated[label] = 0
        projection.charge(self.surplus.data())
        self.projections.append(projection)
        self.full.push_back(projection.distance)
        self.wanted.push_back(projection.saturated)
        self.slot_of.push_back(-1)
        self.transitions += projection.transitions + projection.size

    def new_round(self) -> None:
        self.unclaimed = self.task.coarse

    def claims(self, projection: Projection) -> bool:
        """Whether it has any use for the costs that this round has left, which it then takes
        (Seipp, IJCAI 2019)."""
        if projection.task is not self.task:
            raise ValueError("the projection is of another task")
        projection.measure(self.unclaimed.data())
        for distance in projection.distance:
            if 0 < distance < DEAD:
                projection.saturate(DEAD)
                projection.charge(self.unclaimed.data())
                return True
        return False

    def add_order(self, facts: list[int]) -> bool:
        """Keeps the order for this state if that raises its estimate."""
        before = self.value(facts)
        if before is None or self.values.size() > MAX_VALUES:
            return False
        state: Ints = facts
        scores = [self.score(number, state.data()) for number in range(len(self.projections))]
        order: Ints = sorted(range(len(scores)), key=scores.__getitem__, reverse=True)
        costs: Costs = self.task.coarse
        tables = vector[Ints](order.size())
        total: i64 = 0
        projection: Projection
        for whole in range(2):
            for number in order:
                checkpoint()
                projection = self.projections[number]
                here = index_of(projection, state.data())
                if not whole and not self.full[number][here]:
                    continue
                projection.measure(costs.data())
                projection.saturate(DEAD if whole else cython.cast(i32, projection.distance[here]))
                projection.charge(costs.data())
                total += cython.cast(i64, projection.distance[here])
                tables[number].resize(projection.size, 0)
                table = tables[number].data()
                for index in range(projection.size):
                    table[index] = min(
                        cython.cast(i64, table[index]) + projection.distance[index], DEAD
                    )
            # The second pass seldom adds to this state's estimate.
            if total < DEAD and total << self.task.shift <= before and count(self.orders):
                return False
        for number in order:
            self.store(number, cython.address(tables[number]))
        end_row(self.orders)
        return True

    @cython.cfunc
    def score(self, number: i32, state: cython.p_int) -> cython.double:
        """Its estimate for each unit of cost that it takes from the others."""
        projection: Projection = self.projections[number]
        stolen: cython.double = 0
        for label in range(self.wanted[number].size()):
            mine: i64 = self.wanted[number][label]
            for operator in row(projection.operators, label):
                rest: i64 = self.surplus[operator] + mine
                stolen += mine if rest < 0 else max(mine - rest, 0)
        self.task.space.work += projection.operators.items.size()
        return self.full[number][index_of(projection, state)] / max(stolen, 1)

    @cython.cfunc
    def store(self, number: i32, table: cython.pointer[Ints]) -> cython.void:
        for value in table[0]:
            if 0 < value < DEAD:
                break
        else:
            return
        projection: Projection = self.projections[number]
        if self.slot_of[number] < 0:
            self.slot_of[number] = self.used.size()
            for i in range(projection.variables.size()):
                self.terms.push_back(projection.variables[i])
                self.terms.push_back(projection.strides[i])
            self.used.push_back(number)
            self.ends.push_back(self.terms.size())
            self.indexes.push_back(0)
        self.orders.items.push_back(self.slot_of[number])
        self.orders.items.push_back(self.values.size())
        for value in table[0]:
            self.values.push_back(value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def estimate(self, state: cython.p_int, since: i32) -> i64:
        """By the orders from `since` on; -1 for a dead end."""
        terms, indexes, first = self.terms.data(), self.indexes.data(), self.task.space.first.data()
        at: i32 = 0
        for slot in range(self.ends.size()):
            index: i32 = 0
            end: i32 = self.ends[slot]
            while at < end:
                index += terms[at + 1] * (state[terms[at]] - first[terms[at]])
                at += 2
            indexes[slot] = index
        best: i64 = 0
        values = self.values.data()
        for order in range(since, count(self.orders)):
            lookups = row(self.orders, order)
            total: i64 = 0
            for i in range(lookups.size() // 2):
                value: i32 = values[lookups[2 * i + 1] + indexes[lookups[2 * i]]]
                if value == DEAD:
                    return -1
                total += value
            best = max(best, total)
            at += lookups.size()
        self.task.space.work += 5 + at // 4
        return min(best, CEILING) << self.task.shift
