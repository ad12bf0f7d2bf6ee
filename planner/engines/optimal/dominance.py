"""Operators that some cheapest plan starts with whenever it can, and those that none needs.

This is action selection by dominance (Torralba, IJCAI 2017), within one variable. Say that each way
from value x to the goal passes y, by operators that change nothing else, and that nothing else asks
for the values before y. Then a plan from x also works from y, without those steps. So the cheapest
operator into y can come first, and one from y to x is a detour. For plain operators only.

Layout: `verdicts` has one for each operator. `entering` has the operators that change one variable
alone, by their effect, and `source` the fact that each changes, or -1 for any. A fact `matters` if
another operator needs it, or a plan may end with it.
"""

import cython
from cython.cimports.planner.engines.optimal.priced import PricedTask
from cython.cimports.planner.kernels.space import holds
from cython.cimports.translate.tables.rows import Ints, Rows, count, end_row, i32, i64, row

OPEN = cython.declare(i32, 0)
FIRST = cython.declare(i32, 1)
DETOUR = cython.declare(i32, 2)
MAX_WORK = cython.declare(i64, 30_000_000)  # ticks


@cython.final
@cython.cclass
class Dominance:
    def __init__(self, task: PricedTask) -> None:
        if not task.plain:
            raise ValueError("dominance needs plain operators")
        self.task, self.space = task, task.space
        space, table, lone = task.space, task.space.operators, Rows()
        self.verdicts.resize(count(table.pre), OPEN)
        self.source.resize(count(table.pre), -1)
        self.matters.resize(space.facts, 0)
        self.escapes.resize(space.facts, 0)
        for operator in range(count(table.pre)):
            if task.usable[operator] and self.is_lone(operator):
                lone.items.push_back(row(table.effects, operator)[0])
            end_row(lone)
        self.entering = lone.transposed(space.facts)
        end = space.work + MAX_WORK
        for goal in space.goal:
            self.matters[goal] = 1
        for goal in space.goal:
            variable: i32 = space.variable_of[goal]
            for fact in range(space.first[variable], space.first[variable + 1]):
                if space.work < end:
                    self.judge(fact)

    @cython.cfunc
    def is_lone(self, operator: i32) -> cython.bint:
        """It also notes what matters to the operator."""
        space = self.space
        pre, effects = row(space.operators.pre, operator), row(space.operators.effects, operator)
        for effect in effects:
            variable: i32 = space.variable_of[effect]
            needed: i32 = -1
            for fact in pre:
                if space.variable_of[fact] == variable:
                    needed = fact
            if effects.size() == 1:
                self.source[operator] = needed
            elif needed < 0:
                for fact in range(space.first[variable], space.first[variable + 1]):
                    self.matters[fact] = 1
        for fact in pre:
            self.matters[fact] |= fact != self.source[operator]
        space.work += 10 + pre.size() * effects.size()
        return effects.size() == 1

    @cython.cfunc
    def judge(self, passed: i32) -> cython.void:
        """The operators into and out of the fact. A value `escapes` if it can get to one that
        matters without passing that."""
        space, stack = self.space, Ints()
        variable: i32 = space.variable_of[passed]
        first: i32 = space.first[variable]
        last: i32 = space.first[variable + 1]
        for fact in range(first, last):
            self.escapes[fact] = fact != passed and self.matters[fact] != 0
            if self.escapes[fact]:
                stack.push_back(fact)
        some: cython.bint = not stack.empty()
        while not stack.empty():
            operators = row(self.entering, stack.back())
            stack.pop_back()
            for operator in operators:
                source: i32 = self.source[operator]
                if source < 0:
                    return
                if source != passed and not self.escapes[source]:
                    self.escapes[source] = 1
                    stack.push_back(source)
        cheapest: i64 = 1 << 62
        for operator in row(self.entering, passed):
            cheapest = min(cheapest, cython.cast(i64, self.task.costs[operator]))
        for fact in range(first, last):
            space.work += 4 + 4 * row(self.entering, fact).size()
            for operator in row(self.entering, fact):
                source = self.source[operator]
                if source == passed and not self.escapes[fact]:
                    self.verdicts[operator] = DETOUR
                elif fact == passed and self.task.costs[operator] == cheapest:
                    if not (some if source < 0 else self.escapes[source] != 0):
                        self.verdicts[operator] = FIRST

    @cython.cfunc
    def prune(self, state: cython.p_int, applicable: cython.pointer[Ints]) -> cython.void:
        kept: cython.size_t = 0
        for operator in applicable[0]:
            if self.verdicts[operator] == FIRST:
                if not holds(self.space, state, row(self.space.operators.effects, operator)[0]):
                    applicable[0][0], kept = operator, 1
                    break
            elif self.verdicts[operator] == OPEN:
                applicable[0][kept] = operator
                kept += 1
        applicable.resize(kept)
