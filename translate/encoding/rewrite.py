"""Rewrites operators from one numbering of facts to another."""

import cython
from cython.cimports.translate.tables.operators import (
    Operators,
    add_effect,
    end_operator,
    first_effect,
)
from cython.cimports.translate.tables.rows import Ints, Span, count, i32, row, subset, view

from translate.support.checkpoint import checkpoint

NEVER, ALWAYS = -1, -2


@cython.final
@cython.cclass
class Rewriter:
    """`image` gives each old fact's new fact, or NEVER or ALWAYS.

    The deletion of an atom that is one value among many has the image "none of those". Then
    `only_from` gives the atom's own new fact: the variable changes only if it has that value,
    and not if the operator gives it another.
    """

    image: Ints
    variable_of: Ints
    only_from: Ints
    never: i32
    pre: Ints
    condition: Ints
    other: Ints

    def __init__(self, image: list[int], variable_of: list[int], only_from: dict[int, int]) -> None:
        self.image, self.variable_of, self.never = image, variable_of, NEVER
        self.only_from.resize(self.image.size(), -1)
        for fact, value in only_from.items():
            self.only_from[fact] = value

    def rewritten(self, table: Operators, wanted: bytes | None = None) -> Operators:
        """Keeps the operators that can apply and make some `wanted` old fact true."""
        result = Operators()
        for operator in range(count(table.pre)):
            if not operator & 0xFFF:
                checkpoint()
            useful: cython.bint = wanted is None
            if wanted is not None:
                for fact in row(table.effects, operator):
                    useful |= cython.cast(cython.p_char, wanted)[fact]
            self.pre.clear()
            if not useful or not self.extend(cython.address(self.pre), row(table.pre, operator)):
                continue
            for effect in range(first_effect(table, operator), first_effect(table, operator + 1)):
                if self.fires(table, operator, effect):
                    add_effect(
                        result, self.image[table.effects.items[effect]], view(self.condition)
                    )
            end_operator(result, view(self.pre), table.costs[operator], table.origins[operator])
        return result

    @cython.cfunc
    def fires(self, table: Operators, operator: i32, effect: i32) -> cython.bint:
        """Whether the effect can change anything. Leaves its new condition in `condition`."""
        old = table.effects.items[effect]
        condition = cython.address(self.condition)
        condition.clear()
        if self.image[old] < 0 or not self.extend(condition, row(table.conditions, effect)):
            return False
        if self.only_from[old] < 0:
            return True
        if not self.require(condition, self.only_from[old]):
            return False
        for rival in range(first_effect(table, operator), first_effect(table, operator + 1)):
            fact = table.effects.items[rival]
            if (
                self.only_from[fact] < 0 <= self.image[fact]
                and self.variable_of[self.image[fact]] == self.variable_of[self.image[old]]
            ):
                self.other.clear()
                if self.extend(cython.address(self.other), row(table.conditions, rival)) and subset(
                    view(self.other), view(self.condition), view(self.pre)
                ):
                    return False
        return True

    @cython.cfunc
    def extend(self, condition: cython.pointer[Ints], facts: Span) -> cython.bint:
        for fact in facts:
            new = self.image[fact]
            if new == self.never or (new >= 0 and not self.require(condition, new)):
                return False
        return True

    @cython.cfunc
    def require(self, condition: cython.pointer[Ints], fact: i32) -> cython.bint:
        """Add a fact unless it is known. False if it contradicts the precondition or condition."""
        for known in self.pre:
            if self.variable_of[known] == self.variable_of[fact]:
                return known == fact
        for known in condition[0]:
            if self.variable_of[known] == self.variable_of[fact]:
                return known == fact
        condition.push_back(fact)
        return True
