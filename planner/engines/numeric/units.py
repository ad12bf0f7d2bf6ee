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
    Flags,
    Ints,
    Rows,
    add_row,
    count,
    end_row,
    i32,
    row,
)

ANY_GAIN = cython.declare(cython.double, 1e30)  # where it is not known, so that once will do


@cython.final
@cython.cclass
class Units:
    def __init__(self, space: NumericSpace) -> None:
        self.space, self.nodes = space, space.kinds.size()
        self.inputs, self.outputs = Rows(), Rows()
        for node in range(space.kinds.size()):
            add_row(self.inputs, row(space.parts, node))
        self._add_units()
        self.users = self.inputs.transposed(self.nodes)
        single = Rows()
        for node in self.outputs.items:
            single.items.push_back(node)
            end_row(single)
        self.supporters = single.transposed(self.nodes)
        space.work += 30 * self.outputs.total()

    def _add_units(self) -> None:
        space, zeros = self.space, Reals(self.space.variables, 0)
        readers: list[list] = [[] for _ in range(space.variables)]  # tests, with a weight or None
        for node in range(space.kinds.size()):
            if space.kinds[node] == TEST:
                for form in row(space.programs, space.tests[node]):
                    for term in range(
                        space.terms.start[max(form, 0)],
                        space.terms.start[form + 1] if form >= 0 else 0,
                    ):
                        weight = (
                            space.weights[term] if form_of(space, space.tests[node]) >= 0 else 0.0
                        )
                        readers[space.terms.items[term]].append((node, weight))
        tests, weights = Rows([[x for x, _ in y] for y in readers]), Reals()
        weights = [x for y in readers for _, x in y]
        units = []
        signs: dict[tuple, int] = {}
        net, touched, seen = Reals(self.nodes, 0), Ints(), Flags(self.nodes, 0)
        for operator in range(space.operators):
            for condition in dict.fromkeys([space.conditions[x] for x in space.effects[operator]]):
                needs = [space.preconditions[operator], condition]
                touched.clear()
                for effect in row(space.effects, operator):
                    variable, source = space.targets[effect], space.sources[effect]
                    if variable < 0 or space.conditions[effect] != condition:
                        continue
                    if not (
                        is_constant(space, source)
                        and (space.additive[effect] or variable < space.atoms)
                    ):
                        units += [(operator, effect, sign, needs) for sign in (1, -1)]
                        continue
                    step = space.value(source, zeros.data())
                    if not space.additive[effect]:
                        step = 2 * step - 1
                    for at in range(tests.start[variable], tests.start[variable + 1]):
                        node = tests.items[at]
                        if not seen[node]:
                            touched.push_back(node)
                        seen[node] = 1
                        # Adds win over deletes, and any change may help a test that is not linear.
                        if variable >= space.atoms or weights[at] * step > 0:
                            net[node] += weights[at] * step if weights[at] else ANY_GAIN
                for node in touched:
                    if net[node] > 0:
                        self.outputs.items.push_back(node)
                        self.gains.push_back(net[node])
                    net[node], seen[node] = 0, 0
                self._end_unit(operator, -1, needs)
        for operator, effect, sign, needs in units:
            variable, source = space.targets[effect], space.sources[effect]
            for at in range(tests.start[variable], tests.start[variable + 1]):
                if weights[at] * sign > 0 or (sign > 0 and not weights[at]):
                    self.outputs.items.push_back(tests.items[at])
                    self.gains.push_back(fabs(weights[at]) + ANY_GAIN * (weights[at] == 0))
            if (
                space.additive[effect]
                and form_of(space, source) >= 0
                and 0 not in [x for _, x in readers[variable]]
            ):
                needs = [*needs, self.nodes + signs.setdefault((source, sign), len(signs))]
            self._end_unit(operator, effect, needs)
        self._add_signs(list(signs))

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
        space, zeros, old = self.space, Reals(self.space.variables, 0), self.outputs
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
                        old.items.push_back(node)
                        self.gains.push_back(weight * step if known else ANY_GAIN)
                self._end_unit(
                    operator, -1, [space.preconditions[operator], space.conditions[effect]]
                )
