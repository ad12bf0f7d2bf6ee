"""Proves on the ground operators that at most one atom of a group is ever true, and uses that.

The proof is by induction. Each effect that adds an atom of the group needs a witness: an atom of
the group that must be true for the effect to fire, and that is the added atom or is deleted.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.tables.operators import (
    Operators,
    add_effect,
    end_operator,
    first_effect,
)
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    clash,
    contains,
    count,
    i32,
    i64,
    row,
    subset,
    view,
)

from translate.support.checkpoint import checkpoint

NONE = cython.declare(i32, -1)
MANY = cython.declare(i32, -2)


@cython.final
@cython.cclass
class MutexGroups:
    groups: list[list[int]]
    groups_of: Rows
    valid: Flags
    # An operator's deletes of one atom and adds of another could contradict each other in a
    # variable; and a negative condition on a variable would be a disjunction.
    binary: Flags
    adds: vector[i64]
    pre: Ints
    condition: Ints

    def __init__(
        self, groups: list[list[int]], atoms: i32, initial_atoms: i32, operators: Operators
    ) -> None:
        groups = [group for group in groups if group[0] < initial_atoms <= group[1]]
        self.groups_of = Rows(groups).transposed(atoms)
        self.valid.resize(len(groups), 1)
        self.binary.resize(atoms, 0)
        for operator in range(count(operators.pre)):
            if not operator & 0xFFF:
                checkpoint()
            self.check(operators, operator)
        self.groups = [group for index, group in enumerate(groups) if self.valid[index]]
        self.groups_of = Rows(self.groups).transposed(atoms)

    def proved(self) -> list[list[int]]:
        return self.groups

    def must_be_binary(self, atom: i32) -> bool:
        return self.binary.at(atom) != 0

    def simplified_goal(self, goal: list[int]) -> list[int] | None:
        """The goal without what it implies, or None if it contradicts itself."""
        literals: Ints = goal
        self.pre.clear()
        if not self.reduce(view(literals), view(self.pre), cython.address(self.condition)):
            return None
        return self.condition

    def simplified(self, operators: Operators) -> Operators:
        """Without impossible operators and effects, implied conditions and idle effects."""
        result = Operators()
        nothing = Ints()
        for operator in range(count(operators.pre)):
            if not operator & 0xFFF:
                checkpoint()
            pre = row(operators.pre, operator)
            if not self.reduce(pre, view(nothing), cython.address(self.pre)):
                continue
            for effect in range(
                first_effect(operators, operator), first_effect(operators, operator + 1)
            ):
                literal = operators.effects.items[effect]
                condition = row(operators.conditions, effect)
                if self.implies(pre, literal) or self.implies(condition, literal):
                    continue
                if self.reduce(condition, pre, cython.address(self.condition)):
                    add_effect(result, literal, view(self.condition))
            end_operator(
                result, view(self.pre), operators.costs[operator], operators.origins[operator]
            )
        return result

    @cython.cfunc
    def reduce(self, literals: Span, given: Span, kept: cython.pointer[Ints]) -> cython.bint:
        kept.clear()
        for literal in literals:
            if self.implies(literals, literal ^ 1) or self.implies(given, literal ^ 1):
                return False
            if not literal & 1 or not (
                self.excludes(literals, literal >> 1) or self.excludes(given, literal >> 1)
            ):
                kept.push_back(literal)
        for literal in kept[0]:
            self.binary[literal >> 1] |= literal & 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def implies(self, literals: Span, literal: i32) -> cython.bint:
        return contains(literals, literal) or (
            literal & 1 and self.excludes(literals, literal >> 1)
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def excludes(self, literals: Span, atom: i32) -> cython.bint:
        for group in row(self.groups_of, atom):
            member = self.member(literals, group, NONE)
            if member != NONE and member != atom:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def member(self, literals: Span, group: i32, found: i32) -> i32:
        """The one atom of the group that the literals and `found` need, or NONE or MANY."""
        for literal in literals:
            if not literal & 1 and contains(row(self.groups_of, literal >> 1), group):
                found = literal >> 1 if found == NONE or found == literal >> 1 else MANY
        return found

    @cython.cfunc
    def check(self, operators: Operators, operator: i32) -> cython.void:
        """Strikes out the groups in which the operator could make a second atom true."""
        pre = row(operators.pre, operator)
        self.adds.clear()
        for effect in range(
            first_effect(operators, operator), first_effect(operators, operator + 1)
        ):
            literal = operators.effects.items[effect]
            if not literal & 1:
                for group in row(self.groups_of, literal >> 1):
                    if self.valid[group]:
                        self.adds.push_back(cython.cast(i64, group) << 32 | effect)
        sort(self.adds.begin(), self.adds.end())
        for i in range(self.adds.size()):
            group, effect = self.adds[i] >> 32, cython.cast(i32, self.adds[i])
            literal, condition = operators.effects.items[effect], row(operators.conditions, effect)
            witness = self.member(condition, group, self.member(pre, group, NONE))
            if witness == MANY or not self.valid[group]:
                continue
            if witness == NONE or (
                witness != literal >> 1 and not self.consumes(operators, operator, effect, witness)
            ):
                self.valid[group] = 0
            j = i + 1
            while j < self.adds.size() and self.adds[j] >> 32 == group:
                other = cython.cast(i32, self.adds[j])
                also = row(operators.conditions, other)
                if (
                    operators.effects.items[other] != literal
                    and self.member(also, group, witness) != MANY
                    and not clash(condition, also)
                ):
                    self.valid[group] = 0
                j += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def consumes(self, operators: Operators, operator: i32, add: i32, witness: i32) -> cython.bint:
        """Whether the witness is deleted whenever the effect `add` fires."""
        pre, condition = row(operators.pre, operator), row(operators.conditions, add)
        deleted = False
        for effect in range(
            first_effect(operators, operator), first_effect(operators, operator + 1)
        ):
            if operators.effects.items[effect] == 2 * witness + 1:
                when = row(operators.conditions, effect)
                deleted = deleted or subset(when, condition, pre)
                for literal in condition:
                    if literal != 2 * witness and not contains(when, literal):
                        self.binary[witness] |= not clash(when, condition)
        return deleted
