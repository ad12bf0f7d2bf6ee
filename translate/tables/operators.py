"""Ground operators or axioms, stored flat so that a million of them stay cheap.

Facts are integers. Row `o` of `pre` and of `effects` belongs to operator `o`; `conditions` has
a row for each single effect. An axiom is an operator with one effect, its head. An operator's
origin is the index of its name, which survives filtering and splitting.
"""

from collections.abc import Iterable

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.tables.operators import add_effect, end_operator, first_effect
from cython.cimports.translate.tables.rows import Flags, Ints, Rows, count, i32, i64, view


@cython.cclass
class Operators:
    def __init__(self) -> None:
        self.pre = Rows()
        self.effects = Rows()
        self.conditions = Rows()
        self.costs = vector[i64]()
        self.origins = Ints()

    def __len__(self) -> int:
        return count(self.pre)

    def append(
        self,
        pre: Iterable[int],
        effects: Iterable[tuple[int, Iterable[int]]],
        cost: int = 0,
        origin: int = 0,
    ) -> None:
        facts = Ints()
        for fact, condition in effects:
            facts = condition
            add_effect(self, fact, view(facts))
        facts = pre
        end_operator(self, view(facts), cost, origin)

    def effects_of(self, operator: i32) -> list[tuple[int, list[int]]]:
        """Each effect's fact and condition."""
        facts = self.effects[operator]
        first = first_effect(self, operator)
        return [(fact, self.conditions[first + i]) for i, fact in enumerate(facts)]

    def cost(self, operator: i32) -> int:
        return self.costs.at(operator)

    def origin(self, operator: i32) -> int:
        return self.origins.at(operator)

    def has_conditions(self) -> bool:
        return not self.conditions.items.empty()

    def run_from(self, operator: i32) -> range:
        """It and the next ones with its origin: a disjunction makes several of one action."""
        origin, end = self.origins.at(operator), operator + 1
        while end < self.origins.size() and self.origins[end] == origin:
            end += 1
        return range(operator, end)

    def has_runs(self) -> bool:
        for operator in range(1, self.origins.size()):
            if self.origins[operator] == self.origins[operator - 1]:
                return True
        return False

    def all_cost(self, cost: i64) -> bool:
        for other in self.costs:
            if other != cost:
                return False
        return True

    def check(self, facts: i32, names: i32 = 0x7FFFFFFF) -> None:
        """Raises ValueError for a fact or a name beyond these counts."""
        for rows in (self.pre, self.effects, self.conditions):
            rows.check(facts)
        for origin in self.origins:
            if not 0 <= origin < names:
                raise ValueError("an operator has no name")

    def reprice(self, prices: list[int]) -> None:
        """Read the present costs as indices into `prices`."""
        table: vector[i64] = prices
        for operator in range(self.costs.size()):
            self.costs[operator] = table.at(self.costs[operator])

    def condition_facts(self) -> list[int]:
        """The facts that occur in preconditions or effect conditions, in ascending order."""
        seen = Flags()
        rows: Rows
        for rows in (self.pre, self.conditions):
            for fact in rows.items:
                if fact >= seen.size():
                    seen.resize(2 * fact + 1, 0)
                seen[fact] = 1
        return [index for index in range(seen.size()) if seen[index]]
