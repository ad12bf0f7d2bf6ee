"""Saturated cost partitioning over projections (Seipp, Keller and Helmert, JAIR 67, 2020).

Each projection in turn takes the costs that it needs for its goal distances, and leaves the rest.
The heuristic is the maximum over several such orders, each made for a state that the search has
met (Seipp, ICAPS 2021). An order first saturates only up to that state's own distance.

Layout: for each projection, `full` has its distances and `wanted` its saturated costs, both under
the whole costs. A projection that some order reads has a slot in `indexes`, for its abstract
state in the `last` state. `digits` has, for each variable, the slots and strides that it counts in.
A row of `orders` has, in turn, a slot and the start of a table in `values`.

Invariant: orders are only ever added, so an estimate need only look at the new ones.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.planner.engines.optimal.projection import DEAD, Costs, Projection, index_of
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    count,
    end_row,
    i32,
    i64,
    row,
    view,
)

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
        self.last = task.space.task.init
        self.digits.resize(self.last.size())

    def lookups(self) -> int:
        """For one estimate."""
        return self.orders.items.size() // 2 + 3 * self.indexes.size()

    def value(self, facts: list[int]) -> int | None:
        """None for a dead end."""
        self.task.space.check_state(facts)
        state: Ints = facts
        estimate = self.estimate(state.data(), 0, 1 << 62)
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
            self.slot_of[number] = self.indexes.size()
            for i in range(projection.variables.size()):
                self.digits[projection.variables[i]].push_back(self.indexes.size())
                self.digits[projection.variables[i]].push_back(projection.strides[i])
            self.indexes.push_back(index_of(projection, self.last.data()))
        self.orders.items.push_back(self.slot_of[number])
        self.orders.items.push_back(self.values.size())
        for value in table[0]:
            self.values.push_back(value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def estimate(self, state: cython.p_int, since: i32, enough: i64) -> i64:
        """By the orders from `since` on; -1 for a dead end. It stops at one that gives `enough`,
        and that one is asked first the next time."""
        self.move_to(state)
        indexes, values, orders = self.indexes.data(), self.values.data(), count(self.orders)
        order: i32 = self.favourite if self.favourite >= since else since
        best: i64 = 0
        for _ in range(since, orders):
            lookups = row(self.orders, order)
            total: i64 = 0
            for i in range(lookups.size() // 2):
                total += values[lookups[2 * i + 1] + indexes[lookups[2 * i]]]
            self.task.space.work += 2 + lookups.size() // 4
            if total >= DEAD and self.is_dead(lookups):
                return -1
            best = max(best, min(total, CEILING) << self.task.shift)
            if best >= enough:
                self.favourite = order
                break
            order = order - 1 if order > since else orders - 1
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_dead(self, lookups: Span) -> cython.bint:
        for i in range(lookups.size() // 2):
            if self.values[lookups[2 * i + 1] + self.indexes[lookups[2 * i]]] == DEAD:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_to(self, state: cython.p_int) -> cython.void:
        """Brings the `indexes` up to date. States that follow each other are much alike."""
        indexes, last = self.indexes.data(), self.last.data()
        work: i64 = self.last.size()
        for variable in range(self.last.size()):
            change: i32 = state[variable] - last[variable]
            if change:
                last[variable] = state[variable]
                digits = view(self.digits[variable])
                work += digits.size()
                for i in range(digits.size() // 2):
                    indexes[digits[2 * i]] += change * digits[2 * i + 1]
        self.task.space.work += 5 + work // 4
