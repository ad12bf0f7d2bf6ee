"""Which effects can raise which tests of a numeric task.

Layout: a *unit* is an operator's effects under one condition, or one effect whose amount varies,
with the sign that this amount must have. Its `outputs` are the tests that it can raise, each with
the `gains` of one repetition, and `supporters` has those by test. `inputs` has a row of parts for
each of the task's nodes, and then a row of conditions for each unit. Nodes after the task's say
that an amount has a sign; `signs` has both for each.

Invariant: every effect that can raise a test is among the outputs.
"""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.planner.engines.numeric.space import (
    TEST,
    NumericSpace,
    Reals,
    form_of,
    is_constant,
)
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    add_row,
    count,
    end_row,
    i32,
    row,
)

from translate.support.checkpoint import checkpoint

ANY_GAIN = cython.declare(cython.double, 1e30)  # where it is not known, so that once will do


@cython.final
@cython.cclass
class Units:
    def __init__(self, space: NumericSpace) -> None:
        self.space, self.nodes = space, space.kinds.size()
        self.inputs, self.outputs = Rows(), Rows()
        for node in range(space.kinds.size()):
            add_row(self.inputs, row(space.parts, node))
        self._find_readers()
        self._add_units()
        self.users = self.inputs.transposed(self.nodes)
        single = Rows()
        for node in self.outputs.items:
            single.items.push_back(node)
            end_row(single)
        self.supporters = single.transposed(self.nodes)
        space.work += 30 * self.outputs.total()

    def _find_readers(self) -> None:
        space = self.space
        readers: list[list] = [[] for _ in range(space.variables)]
        for node in range(space.kinds.size()):
            if space.kinds[node] != TEST:
                continue
            is_linear = form_of(space, space.tests[node]) >= 0
            for form in row(space.programs, space.tests[node]):
                if form >= 0:
                    for term in range(space.terms.start[form], space.terms.start[form + 1]):
                        weight = space.weights[term] if is_linear else 0.0
                        readers[space.terms.items[term]].append((node, weight))
        self.readers = Rows([[node for node, _ in some] for some in readers])
        self.weights = [weight for some in readers for _, weight in some]

    def _add_units(self) -> None:
        space, varying = self.space, []
        self.net.resize(self.nodes, 0)
        self.touched.resize(self.nodes, 0)
        for operator in range(space.operators):
            checkpoint()
            conditions = [space.conditions[effect] for effect in space.effects[operator]]
            for condition in dict.fromkeys(conditions):
                varying += self._add_constant_effects(operator, condition)
        signs: dict[tuple[int, int], int] = {}
        for operator, effect in varying:
            checkpoint()
            for sign in (1, -1):
                self._add_varying_effect(operator, effect, sign, signs)
        self._add_signs(list(signs))

    def _add_constant_effects(self, operator: i32, condition: i32) -> list[tuple[int, int]]:
        """One unit for them all. Returns the others under that condition, with the operator."""
        space, tests, others = self.space, Ints(), []
        for effect in row(space.effects, operator):
            variable, source = space.targets[effect], space.sources[effect]
            if variable < 0 or space.conditions[effect] != condition:
                continue
            is_atom: cython.bint = variable < space.atoms
            if not (is_constant(space, source) and (space.additive[effect] or is_atom)):
                others.append((operator, effect))
                continue
            step: cython.double = space.constants[form_of(space, source)]
            if is_atom:
                step = 1 if step else -1
            for at in range(self.readers.start[variable], self.readers.start[variable + 1]):
                node, weight = self.readers.items[at], self.weights[at]
                if not self.touched[node]:
                    tests.push_back(node)
                self.touched[node] = 1
                # Adds win over deletes, and any change may help a test that is not linear.
                if not is_atom or weight * step > 0:
                    self.net[node] += weight * step if weight else ANY_GAIN
        for node in tests:
            if self.net[node] > 0:
                self.outputs.items.push_back(node)
                self.gains.push_back(self.net[node])
            self.net[node], self.touched[node] = 0, 0
        self._end_unit(operator, -1, [space.preconditions[operator], condition])
        return others

    def _add_varying_effect(
        self, operator: i32, effect: i32, sign: i32, signs: dict[tuple[int, int], int]
    ) -> None:
        """The unit for where it moves its variable that way. Adds its amount's sign to `signs`."""
        space = self.space
        variable, source = space.targets[effect], space.sources[effect]
        all_linear: cython.bint = True
        for at in range(self.readers.start[variable], self.readers.start[variable + 1]):
            weight: cython.double = self.weights[at]
            all_linear &= weight != 0
            if weight * sign > 0 or (sign > 0 and not weight):
                self.outputs.items.push_back(self.readers.items[at])
                self.gains.push_back(fabs(weight) if weight else ANY_GAIN)
        needs = [space.preconditions[operator], space.conditions[effect]]
        if all_linear and space.additive[effect] and form_of(space, source) >= 0:
            needs.append(self.nodes + signs.setdefault((source, sign), len(signs)))
        self._end_unit(operator, effect, needs)

    def _end_unit(self, operator: i32, effect: i32, needs: list[int]) -> None:
        if self.outputs.items.size() > self.outputs.start.back():
            while self.unit_of.size() < self.outputs.items.size():
                self.unit_of.push_back(count(self.outputs))
            end_row(self.outputs)
            self.inputs.append(dict.fromkeys(needs))
            self.operator_of.push_back(operator)
            self.effect_of.push_back(effect)

    def _add_signs(self, signs: list[tuple[int, int]]) -> None:
        """A node for each, which any unit reaches that moves one of its variables the right way."""
        space, zeros = self.space, Reals(self.space.variables, 0)
        wanted: dict[int, list] = {}
        for number, (source, sign) in enumerate(signs):
            form = form_of(space, source)
            self.signs.push_back(source)
            self.signs.push_back(sign)
            for term in range(space.terms.start[form], space.terms.start[form + 1]):
                wanted.setdefault(space.terms.items[term], []).append(
                    (self.nodes + number, sign * space.weights[term])
                )
        self.nodes += len(signs)
        for operator in range(space.operators if signs else 0):
            for effect in row(space.effects, operator):
                source = space.sources[effect]
                known: cython.bint = space.additive[effect] and is_constant(space, source)
                step = space.value(source, zeros.data())
                for node, weight in wanted.get(space.targets[effect], ()):
                    if not known or weight * step > 0:
                        self.outputs.items.push_back(node)
                        self.gains.push_back(weight * step if known else ANY_GAIN)
                self._end_unit(
                    operator, -1, [space.preconditions[operator], space.conditions[effect]]
                )
