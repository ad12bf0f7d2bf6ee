"""The resources of a task that is not grounded: their values, and what steps ask and do to them.

Layout: a *program* computes a double in postfix order. Its items are operators, from -1 down, and
`leaves`. A leaf is the pattern of a term, or empty for one of the `constants`. A term without a
value is NaN. Functions below `boundary` are static. `tests` and `changes` list each schema's by
their programs, which also index `signs`, `targets` and `additive`.

Invariant: each changing term with a value has one true atom of the `relation`, its holder, which
names the term and the bits of the value. So the searches store numbers as they do atoms.

Doubles may be rounded, so nothing is proved with them.
"""

from collections.abc import Iterable

import cython
from cython.cimports.libc.math import NAN, isfinite
from cython.cimports.libc.string import memcpy
from cython.cimports.translate.tables.rows import Ints, Rows, Span, add_row, count, i32, row, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.engines.lifted.resources import Arithmetic, Pattern, Test, Update

OPERATORS = "+-*/"
ROUNDING = cython.declare(cython.double, 1e-9)  # A smaller difference counts as none.


@cython.final
@cython.cclass
class Values:
    def __init__(self, values: Iterable[tuple[Pattern, float]]) -> None:
        self.terms = TupleTable()
        key: Ints
        for term, value in values:
            key = term
            self.terms.intern(view(key))
            self.values.push_back(value)


@cython.final
@cython.cclass
class Numbers:
    def __init__(self, static: Values, changing: Values, boundary: i32, relation: i32) -> None:
        self.static, self.changing = static, changing
        self.boundary, self.relation = boundary, relation
        self.programs, self.leaves, self.tests, self.changes = Rows(), Rows(), Rows(), Rows()
        self.holders.resize(changing.values.size(), -1)

    def add_schema(self, tests: Iterable[Test], updates: Iterable[Update]) -> None:
        programs: Ints = [self.add_test(test) for test in tests]
        add_row(self.tests, view(programs))
        programs.clear()
        for update in updates:
            program: i32 = self._add_program(update.amount)
            self.targets[program] = self._add_leaf(update.target, 0)
            self.additive[program] = update.is_additive
            programs.push_back(program)
        add_row(self.changes, view(programs))

    def add_test(self, test: Test) -> int:
        program: i32 = self._add_program(test.difference)
        self.signs[program] = sum([1 << (sign + 1) for sign in test.signs])
        return program

    def _add_program(self, arithmetic: Arithmetic) -> int:
        items = Ints()
        for item in arithmetic:
            if isinstance(item, str):
                items.push_back(~OPERATORS.index(item))
            elif isinstance(item, tuple):
                items.push_back(self._add_leaf(item, 0))
            else:
                items.push_back(self._add_leaf((), item))
        add_row(self.programs, view(items))
        self.stack.resize(self.programs.total())
        self.signs.push_back(0)
        self.targets.push_back(-1)
        self.additive.push_back(False)
        return count(self.programs) - 1

    def _add_leaf(self, pattern: Pattern, constant: float) -> int:
        items: Ints = pattern
        add_row(self.leaves, view(items))
        self.constants.push_back(constant)
        return count(self.leaves) - 1

    @cython.cfunc
    def value(self, program: i32, objects: cython.p_int) -> cython.double:
        top = self.stack.data() - 1
        table: Values
        for item in row(self.programs, program):
            if item >= 0:
                top += 1
                top[0] = self.constants[item]
                if not row(self.leaves, item).empty():
                    self.fill_key(item, objects)
                    table = self.static if self.key[0] < self.boundary else self.changing
                    term = table.terms.find(view(self.key))
                    top[0] = NAN
                    if term >= 0:
                        top[0] = table.values[term]
                continue
            top -= 1
            if item == -1:
                top[0] += top[1]
            elif item == -2:
                top[0] -= top[1]
            elif item == -3:
                top[0] *= top[1]
            else:
                top[0] /= top[1]
        return top[0]

    @cython.cfunc
    def fill_key(self, leaf: i32, objects: cython.p_int) -> cython.void:
        self.key.clear()
        for item in row(self.leaves, leaf):
            self.key.push_back(item if item >= 0 else objects[~item])

    @cython.cfunc
    def passes(self, test: i32, objects: cython.p_int) -> cython.bint:
        difference = self.value(test, objects)
        sign: i32 = (difference > ROUNDING) - (difference < -ROUNDING)
        return isfinite(difference) and self.signs[test] >> (sign + 1) & 1

    @cython.cfunc
    def allow(self, schema: i32, objects: cython.p_int) -> cython.bint:
        for test in row(self.tests, schema):
            if not self.passes(test, objects):
                return False
        return True

    @cython.cfunc
    def advance(self, schema: i32, objects: cython.p_int) -> cython.void:
        """Changes the values but not their holders, and lists the terms in `touched`."""
        changes, values = row(self.changes, schema), cython.address(self.changing.values)
        self.amounts.clear()
        self.touched.clear()
        for program in changes:
            self.amounts.push_back(self.value(program, objects))
        for at in range(changes.size()):
            self.fill_key(self.targets[changes[at]], objects)
            term = self.changing.terms.intern(view(self.key))
            if term == values.size():
                values.push_back(NAN)
                self.holders.push_back(-1)
            if self.additive[changes[at]]:
                self.amounts[at] += values[0][term]
            values[0][term] = self.amounts[at] + 0.0  # There is to be one zero only.
            self.touched.push_back(term)

    @cython.cfunc
    def as_atom(self, term: i32) -> Span:
        """The holder that its present value calls for."""
        self.key.resize(4)
        self.key[0], self.key[1] = self.relation, term
        memcpy(self.key.data() + 2, self.changing.values.data() + term, 8)
        return view(self.key)

    @cython.cfunc
    @cython.exceptval(check=False)
    def note(self, atom: i32, items: Span, is_true: cython.bint) -> cython.void:
        """An atom has flipped. A term's new holder may come before or after its old one goes."""
        if items[0] != self.relation:
            return
        if is_true:
            self.holders[items[1]] = atom
            memcpy(self.changing.values.data() + items[1], items.data() + 2, 8)
        elif self.holders[items[1]] == atom:
            self.holders[items[1]], self.changing.values[items[1]] = -1, NAN
