"""Turns the instances in a Datalog model into operators over literals (see `circuit`).

Atoms that never change are evaluated away. Where an operator both adds and deletes an atom, the
delete is made to yield if that is asked for, so that no two effects contradict each other.
"""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.grounding.datalog import Clause, Datalog, substitute
from cython.cimports.translate.tables.operators import Operators, add_effect, end_operator
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    Span,
    add_row,
    clash,
    contains,
    count,
    end_row,
    i32,
    i64,
    row,
    subset,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from translate.grounding.circuit import Circuit
from translate.grounding.program import Program, SchemaTemplate, Template
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class _Rule:
    """A template in flat form."""

    clause: Clause
    condition: Rows
    results: Rows
    negated: Flags
    deletes: Flags

    def __init__(self, template: Template) -> None:
        self.clause = template.clause
        self.condition = Rows([pattern for pattern, _ in template.condition])
        self.results = Rows([pattern for pattern, _ in template.results])
        self.negated = [not positive for _, positive in template.condition]
        self.deletes = [not positive for _, positive in template.results]

    @cython.cfunc
    @cython.exceptval(check=False)
    def binding(self, instance: i64) -> cython.p_int:
        return self.clause.bindings.data() + instance * self.clause.width


@cython.final
@cython.cclass
class Instantiator:
    operators = cython.declare(Operators, visibility="readonly")
    names = cython.declare(Rows, visibility="readonly")
    model: Datalog
    circuit: Any
    always: Flags
    derived: Flags
    atom: Ints
    pre: Ints
    condition: Ints
    merged: Ints
    # The effects of the operator at hand.
    results: Ints
    conditions: Rows
    by_literal: vector[i64]
    work: i64
    yielding: cython.bint

    def __init__(self, program: Program, yielding: bool) -> None:
        self.model, self.yielding = program.model, yielding
        self.operators, self.names, self.conditions = Operators(), Rows(), Rows()
        self.always.resize(program.initial_atoms, 1)
        self.always.resize(count(self.model.atoms.rows), 0)
        self.derived.resize(self.always.size(), 0)
        for predicate in program.derived:
            for atom in program.atoms_of(predicate):
                self.derived[atom] = 1
        for schema in program.schemas:
            for template in (schema.plain, *schema.conditional):
                self.note_deletes(_Rule(template), program.initial_atoms)

    def is_constant(self, atom: i32) -> bool:
        """Whether the atom is true at the start and never deleted."""
        return self.always.at(atom) != 0

    def rules(self, templates: list[Template]) -> dict[int, list[tuple[int, ...]]]:
        """The bodies of each derived atom."""
        found: dict[int, list[tuple[int, ...]]] = {}
        for template in templates:
            rule = _Rule(template)
            for instance in range(rule.clause.instances):
                values = rule.binding(instance)
                bodies = found.setdefault(self.find(row(rule.results, 0), values), [])
                if self.ground(rule, values, cython.address(self.condition)):
                    bodies.append(_frozen(view(self.condition)))
        return found

    def add_schema(
        self,
        schema: SchemaTemplate,
        symbol: i32,
        circuit: Circuit,
        price: Callable[[list[int]], int],
    ) -> None:
        """`price` gives the cost for the objects of the schema's priced parameters."""
        self.circuit = circuit
        rule = _Rule(schema.plain)
        conditional = [_Rule(template) for template in schema.conditional]
        pattern: Ints = schema.instance
        priced: Ints = schema.priced
        owned = self.effect_instances(conditional, view(pattern))
        keys, costs, key = TupleTable(), Ints(), Ints(priced.size(), 0)
        effect: _Rule
        for instance in range(rule.clause.instances):
            values = rule.binding(instance)
            if not self.ground(rule, values, cython.address(self.pre)):
                continue
            self.results.clear()
            self.conditions.items.clear()
            self.conditions.start.resize(1)
            self.condition.clear()
            self.collect(rule, values)
            if conditional:
                owner = self.find(view(pattern), values)
                for i in range(owned.start[owner], owned.start[owner + 1]):
                    inner = owned.items[i]
                    for effect in conditional:
                        if inner < effect.clause.instances:
                            break
                        inner -= effect.clause.instances
                    if self.ground(effect, effect.binding(inner), cython.address(self.condition)):
                        self.collect(effect, effect.binding(inner))
            for i in range(priced.size()):
                key[i] = values[priced[i]]
            known = keys.intern(view(key))
            if known == costs.size():
                costs.push_back(price(key))
            self.names.items.push_back(symbol)
            add_row(self.names, Span(values, cython.cast(cython.size_t, rule.clause.width)))
            self.add_operators(costs[known])

    @cython.cfunc
    def effect_instances(self, conditional: list[_Rule], pattern: Span) -> Rows:
        """For each action atom, its conditional effects, numbered through all the rules."""
        owners = Rows()
        if not conditional:
            return owners
        effect: _Rule
        for effect in conditional:
            for instance in range(effect.clause.instances):
                owners.items.push_back(self.find(pattern, effect.binding(instance)))
                end_row(owners)
        return owners.transposed(self.always.size())

    @cython.cfunc
    def note_deletes(self, rule: _Rule, initial_atoms: i32) -> cython.void:
        for i in range(count(rule.results)):
            pattern = row(rule.results, i)
            members = cython.address(self.model.members[pattern[0]])
            if rule.deletes[i] and not members.empty() and members[0][0] < initial_atoms:
                for instance in range(rule.clause.instances):
                    atom = self.find(pattern, rule.binding(instance))
                    if atom >= 0:
                        self.always[atom] = 0

    @cython.cfunc
    def find(self, pattern: Span, values: cython.p_int) -> i32:
        self.work += 1
        if not self.work & 0xFFFF:
            checkpoint()
        substitute(self.atom, pattern, values)
        return self.model.atoms.find(view(self.atom))

    @cython.cfunc
    def ground(self, rule: _Rule, values: cython.p_int, found: cython.pointer[Ints]) -> cython.bint:
        """Fill in the rule's condition. False if it can never hold."""
        found.clear()
        for i in range(count(rule.condition)):
            atom = self.find(row(rule.condition, i), values)
            if atom < 0 or self.always[atom]:
                if (atom >= 0) == rule.negated[i]:
                    return False
                continue
            literal = 2 * atom + rule.negated[i]
            if contains(view(found[0]), literal ^ 1):
                return False
            if not contains(view(found[0]), literal):
                found.push_back(literal)
        return True

    @cython.cfunc
    def collect(self, rule: _Rule, values: cython.p_int) -> cython.void:
        """Note the rule's results, under `condition`."""
        for i in range(count(rule.results)):
            atom = self.find(row(rule.results, i), values)
            if atom >= 0 and not self.always[atom]:
                self.results.push_back(2 * atom + rule.deletes[i])
                add_row(self.conditions, view(self.condition))

    @cython.cfunc
    def add_operators(self, cost: i64) -> cython.void:
        self.by_literal.clear()
        for effect in range(self.results.size()):
            self.by_literal.push_back(cython.cast(i64, self.results[effect]) << 32 | effect)
        sort(self.by_literal.begin(), self.by_literal.end())
        if not self.has_derived(view(self.pre)):
            self.add_operator(cost)
            return
        for option in self.circuit.options(_frozen(view(self.pre))):
            self.pre = option
            self.add_operator(cost)

    @cython.cfunc
    def add_operator(self, cost: i64) -> cython.void:
        """Leaves out each effect that an earlier one on its atom covers. Adds come first."""
        first: i32 = 0  # where the effects on the same atom begin
        for i in range(self.by_literal.size()):
            literal: i32 = self.by_literal[i] >> 32
            if self.by_literal[first] >> 33 != literal >> 1:
                first = i
            condition = row(self.conditions, cython.cast(i32, self.by_literal[i]))
            rivals = None
            covered = False
            for j in range(first, i):
                other = row(self.conditions, cython.cast(i32, self.by_literal[j]))
                covered = subset(other, condition, view(self.pre))
                if covered:
                    break
                opposed: cython.bint = self.yielding and self.by_literal[j] >> 32 != literal
                if opposed and not clash(other, condition):
                    rivals = rivals or []
                    rivals.append(_frozen(other))
            if covered:
                continue
            if rivals is None and not self.has_derived(condition):
                self.add_result(literal, condition)
                continue
            plain = _frozen(condition)
            for option in (
                self.circuit.unless(plain, rivals) if rivals else self.circuit.options(plain)
            ):
                self.condition = option
                self.add_result(literal, view(self.condition))
        end_operator(self.operators, view(self.pre), cost, count(self.names) - 1)

    @cython.cfunc
    def add_result(self, literal: i32, condition: Span) -> cython.void:
        self.merged.clear()
        for needed in condition:
            if contains(view(self.pre), needed ^ 1):
                return
            if not contains(view(self.pre), needed):
                self.merged.push_back(needed)
        add_effect(self.operators, literal, view(self.merged))

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_derived(self, literals: Span) -> cython.bint:
        for literal in literals:
            if self.derived[literal >> 1]:
                return True
        return False


@cython.cfunc
def _frozen(literals: Span) -> tuple[int, ...]:
    found = []
    for literal in literals:
        found.append(literal)
    return tuple(found)
