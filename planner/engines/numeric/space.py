"""The transition system of an encoded numeric task.

Layout: a state is a double for each variable. Packed, it has a bit for each atom and two words for
each fluent that some operator changes. `effects` lists each operator's effects by number.
An operator is `plain` if it has no disjunction and no conditional effect, and `steady` if it is
plain and each repetition shifts its linear tests by the same amount.

`exact` turns false for good once a value is so large that a sum could be rounded.
"""

import cython
from cython.cimports.libc.math import fabs, floor
from cython.cimports.libc.string import memcpy
from cython.cimports.planner.engines.numeric.space import (
    AND,
    MINUS,
    PLUS,
    TEST,
    TIMES,
    form_of,
    is_constant,
)
from cython.cimports.translate.tables.rows import Ints, Rows, Span, end_row, fill, i32, row

from planner.engines.numeric.encoding import Encoding

MAX_EXACT = cython.declare(cython.double, 2.0**50)  # Sums of a few such whole numbers are exact.
MAX_TIMES = cython.declare(cython.double, 1e30)  # repetitions at once


@cython.final
@cython.cclass
class NumericSpace:
    def __init__(self, encoding: Encoding) -> None:
        self.atoms, self.variables = encoding.atoms, len(encoding.scales)
        forms, nodes = encoding.forms, encoding.nodes
        self.terms, self.programs = (
            Rows([form.variables for form in forms]),
            Rows(encoding.programs),
        )
        self.weights = [weight for form in forms for weight in form.weights]
        self.constants = [form.constant for form in forms]
        self.kinds, self.tests = [node.kind for node in nodes], [node.program for node in nodes]
        self.parts, self.effects = Rows([node.parts for node in nodes]), Rows()
        self.terms.check(self.variables)
        self.parts.check(self.kinds.size())
        self.operators = len(encoding.operators)
        for precondition, effects in encoding.operators:
            self.preconditions.push_back(precondition)
            for condition, variable, additive, amount in effects:
                self.effects.items.push_back(self.targets.size())
                self.conditions.push_back(condition)
                self.targets.push_back(variable)
                self.additive.push_back(additive)
                self.sources.push_back(amount)
            end_row(self.effects)
        written: list[int] = self.targets
        self.changing = sorted({target for target in written if target >= self.atoms})
        self.truth.resize(self.kinds.size(), 0)
        self.slacks.resize(self.kinds.size(), 0)
        self.stack.resize(self.programs.total() + 1)
        self.amounts.resize(self.targets.size())
        self.firing.resize(self.targets.size())
        heaviest = max([1] + [sum(map(abs, form.weights)) for form in forms])
        greatest = max([heaviest] + [abs(form.constant) for form in forms])
        self.largest = MAX_EXACT / heaviest
        self.exact = encoding.exact and greatest < MAX_EXACT
        for operator in range(self.operators):
            self.classify(operator)
        self.work = 200 * (self.targets.size() + self.kinds.size())

    def check(self, values: list[float], nodes: list[int]) -> None:
        known = range(self.kinds.size())
        if len(values) != self.variables or [node for node in nodes if node not in known]:
            raise ValueError("the state or the goal is not of this task")
        if max(map(abs, values), default=0) > self.largest:
            self.exact = False

    @cython.cfunc
    def classify(self, operator: i32) -> cython.void:
        node = self.preconditions[operator]
        plain: cython.bint = self.kinds[node] <= AND
        steady: cython.bint = self.kinds[node] != TEST or form_of(self, self.tests[node]) >= 0
        for part in row(self.parts, node):
            plain &= self.kinds[part] == TEST
            steady &= plain and form_of(self, self.tests[part]) >= 0
        for effect in row(self.effects, operator):
            plain &= self.conditions[effect] == 0
            source = self.sources[effect]
            if self.targets[effect] >= self.atoms or self.targets[effect] < 0:
                steady &= self.additive[effect] and is_constant(self, source)
            # The heuristic adds up such steps, whether they are ever taken or not.
            if self.targets[effect] >= 0 and is_constant(self, source):
                self.exact &= fabs(self.constants[form_of(self, source)]) <= self.largest
        self.plain.push_back(plain)
        self.steady.push_back(plain & steady)

    @cython.cfunc
    @cython.exceptval(check=False)
    def value(self, program: i32, state: cython.p_double) -> cython.double:
        top = self.stack.data()
        for item in row(self.programs, program):
            if item >= 0:
                total: cython.double = self.constants[item]
                for term in range(self.terms.start[item], self.terms.start[item + 1]):
                    total += self.weights[term] * state[self.terms.items[term]]
                top += 1
                top[0] = total
                continue
            top -= 1
            if item == PLUS:
                top[0] += top[1]
            elif item == MINUS:
                top[0] -= top[1]
            elif item == TIMES:
                top[0] *= top[1]
            else:
                top[0] /= top[1]
        return top[0]

    @cython.cfunc
    @cython.exceptval(check=False)
    def judge(self, state: cython.p_double) -> cython.void:
        """Fills in `truth` for all nodes, and `slacks` for the tests."""
        for node in range(self.kinds.size()):
            if self.kinds[node] == TEST:
                self.slacks[node] = self.value(self.tests[node], state)
                self.truth[node] = self.slacks[node] >= 0
                continue
            conjunctive: cython.char = self.kinds[node] == AND
            self.truth[node] = conjunctive
            for part in row(self.parts, node):
                if self.truth[part] != conjunctive:
                    self.truth[node] = not conjunctive
                    break
        self.work += 2 * self.kinds.size() + self.terms.items.size() // 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def all_hold(self, nodes: Span) -> cython.bint:
        """In the state that was judged last."""
        for node in nodes:
            if not self.truth[node]:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, operator: i32, state: cython.p_double) -> cython.bint:
        """Unless the operator is plain, this judges the state."""
        node = self.preconditions[operator]
        self.work += 10
        if not self.plain[operator]:
            self.judge(state)
            return self.truth[node]
        if self.kinds[node] == TEST:
            return self.value(self.tests[node], state) >= 0
        for part in row(self.parts, node):
            if not self.value(self.tests[part], state) >= 0:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def advance(self, operator: i32, state: cython.p_double, times: cython.double) -> cython.void:
        """In place, leaving the price in `cost`. Only a steady one is taken several `times`."""
        if not self.plain[operator]:
            self.judge(state)
        firing: i32 = 0
        for effect in row(self.effects, operator):
            if not self.conditions[effect] or self.truth[self.conditions[effect]]:
                self.amounts[firing] = self.value(self.sources[effect], state)
                self.firing[firing] = effect
                firing += 1
        self.cost = 0
        for at in range(firing):
            variable, amount = self.targets[self.firing[at]], self.amounts[at]
            if variable < 0:
                self.cost += times * amount
                continue
            if self.additive[self.firing[at]]:
                amount = state[variable] + times * amount
            state[variable] = amount + 0.0  # There is to be one zero only.
            if not fabs(amount) <= self.largest:
                self.exact = False
        self.work += 10 + 6 * firing

    @cython.cfunc
    @cython.exceptval(check=False)
    def shift(self, node: i32, operator: i32, state: cython.p_double) -> cython.double:
        """What the operator would add to a linear test, if all its effects took place."""
        form = form_of(self, self.tests[node])
        total: cython.double = 0
        for term in range(self.terms.start[form], self.terms.start[form + 1]):
            variable = self.terms.items[term]
            for effect in row(self.effects, operator):
                if self.targets[effect] == variable:
                    amount = self.value(self.sources[effect], state)
                    if not self.additive[effect]:
                        amount -= state[variable]
                    total += self.weights[term] * amount
        self.work += 4 + row(self.terms, form).size() * row(self.effects, operator).size()
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def repeats(self, operator: i32, state: cython.p_double, most: cython.double) -> cython.double:
        """How often an applicable operator can be taken at once, up to `most`."""
        if not (self.steady[operator] and most > 1):  # So too where it is not a number.
            return 1
        most = min(most, MAX_TIMES)
        node: i32 = self.preconditions[operator]
        parts = row(self.parts, node)
        if self.kinds[node] == TEST:
            parts = Span(cython.address(node), 1)
        for part in parts:
            drift = self.shift(part, operator, state)
            if drift < 0:
                most = min(most, 1 + floor(self.value(self.tests[part], state) / -drift))
        return max(most, 1)

    @cython.cfunc
    def pack(self, state: cython.p_double, packed: cython.pointer[Ints]) -> cython.void:
        words: i32 = (self.atoms + 31) // 32
        fill(packed[0], words + 2 * self.changing.size(), 0)
        for atom in range(self.atoms):
            packed[0][atom >> 5] |= cython.cast(cython.uint, state[atom] != 0) << (atom & 31)
        for at in range(self.changing.size()):
            memcpy(packed.data() + words + 2 * at, state + self.changing[at], 8)
        self.work += 40 + self.atoms // 2 + 3 * self.changing.size()

    @cython.cfunc
    @cython.exceptval(check=False)
    def unpack(self, packed: Span, state: cython.p_double) -> cython.void:
        """Into a state of the same search, whose other fluents stay."""
        words: i32 = (self.atoms + 31) // 32
        for atom in range(self.atoms):
            state[atom] = packed[atom >> 5] >> (atom & 31) & 1
        for at in range(self.changing.size()):
            memcpy(state + self.changing[at], packed.data() + words + 2 * at, 8)
        self.work += self.atoms // 2 + self.changing.size()
