"""A task as the optimal search sees it: the operators that may be in a plan, and their costs.

Layout: `changing` has the usable operators by the variables that they may change. `rivals` has a
row of `words` words for each fact, or is empty. The heuristics work with the `coarse` costs, which
are rounded down after a `shift` to the right, so their sums fit whatever the costs are.
"""

import cython
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.bit import bit_width
from cython.cimports.planner.kernels.queues import Buckets
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import (
    Rows,
    contains,
    count,
    end_row,
    i32,
    i64,
    row,
    u64,
    view,
)

COARSE_BITS = cython.declare(i64, 22)


@cython.final
@cython.cclass
class PricedTask:
    def __init__(
        self,
        space: StateSpace,
        usable: bytes | None = None,
        rivals: list[int] | None = None,
        with_costs: bool = True,
        per_step: i64 = 0,
    ) -> None:
        """`rivals` has, for each fact, those that it shares no state of any plan with. An operator
        is priced at `per_step`, and its cost on top if `with_costs`."""
        table = space.operators
        usable = usable or b"\1" * count(table.pre)
        if len(usable) != count(table.pre) or (rivals and len(rivals) != space.facts):
            raise ValueError("there must be a flag for each operator, and rivals for each fact")
        self.space, self.usable, self.costs = space, usable, table.costs
        self.queue = Buckets()
        self.plain = table.conditions.items.empty() and space.defaults.empty()
        dearest: u64 = 0
        changed = Rows()
        for operator in range(count(table.pre)):
            self.costs[operator] = self.costs[operator] * with_costs + per_step
            dearest |= self.costs[operator]
            for fact in row(table.effects, operator).first(
                row(table.effects, operator).size() * self.usable[operator]
            ):
                if not contains(
                    view(changed.items).subspan(changed.start.back()), space.variable_of[fact]
                ):
                    changed.items.push_back(space.variable_of[fact])
            end_row(changed)
        self.changing = changed.transposed(space.variables)
        self.shift = max(cython.cast(i64, bit_width(dearest)) - COARSE_BITS, 0)
        for cost in self.costs:
            self.coarse.push_back(cost >> self.shift)
        if rivals:
            self.words = space.facts // 64 + 1
            data: bytes = b"".join([facts.to_bytes(8 * self.words, "little") for facts in rivals])
            self.rivals.resize(space.facts * self.words)
            memcpy(self.rivals.data(), cython.cast(cython.p_char, data), len(data))

    def prices(self) -> list[int]:
        return self.costs

    def causal_graph(self) -> tuple[list[list[int]], list[list[int]]]:
        """For each variable: the basic ones that its operators test, and those that they change."""
        space, table = self.space, self.space.operators
        graphs: tuple[list[list[int]], list[list[int]]] = [], []
        for variable in range(space.variables):
            tested, changed = set(), set()
            for operator in row(self.changing, variable):
                for fact in row(table.pre, operator):
                    if space.layer_of[space.variable_of[fact]] < 0:
                        tested.add(space.variable_of[fact])
                for effect in range(
                    first_effect(table, operator), first_effect(table, operator + 1)
                ):
                    other: i32 = space.variable_of[table.effects.items[effect]]
                    changed.add(other)
                    for fact in row(table.conditions, effect):
                        if other == variable and space.layer_of[space.variable_of[fact]] < 0:
                            tested.add(space.variable_of[fact])
                space.work += 10 * (
                    row(table.pre, operator).size() + row(table.effects, operator).size()
                )
            graphs[0].append(sorted(tested - {variable}))
            graphs[1].append(sorted(changed - {variable}))
        return graphs
