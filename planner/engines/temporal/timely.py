"""A relaxed plan that knows the clock: it prefers what is quick, and those who are idle.

A move's price is its duration, its share of the metric, and how long it must wait for the course so
far to be done with its variables. A move that would begin after its deadline is dear, and in a
punctual course does not take place.

Layout: `written` and `touched` say by variable when the course last changed it and last used it.
`finish` says by node when its supporter would end. `unit` is the time that counts as one step.

Its times are those of the cheapest supporters, not the earliest. So its dead ends prove nothing.
"""

import cython
from cython.cimports.planner.engines.numeric.space import TEST, form_of, is_constant
from cython.cimports.planner.engines.numeric.subgoaling import Subgoaling
from cython.cimports.planner.engines.temporal.course import START, Course, end_of, needs_of
from cython.cimports.translate.tables.rows import contains, i32, mix, row, view

STEP = cython.declare(cython.double, 0.2)  # what a move costs beside its time, in units
LATE = cython.declare(cython.double, 5)  # what the time after a deadline counts for
SHUNNED = cython.declare(cython.double, 30)  # units more, for a move that is to be replaced


@cython.final
@cython.cclass
class Timely(Subgoaling):
    """`haste` is what waiting counts for. `noise` varies the prices by the `seed`. If it is
    `roomy`, the longer of two actions that others may have to fit into is the cheaper."""

    def __init__(self, course: Course) -> None:
        Subgoaling.__init__(self, course.moves.units, False)
        space = self.space
        self.course, self.haste = course, 1
        self.finish.resize(self.units.nodes, 0)
        self.variable_of.resize(self.units.nodes, -1)
        for node in range(space.kinds.size()):
            form = form_of(space, space.tests[node]) if space.kinds[node] == TEST else -1
            if form >= 0 and row(space.terms, form).size():
                self.variable_of[node] = row(space.terms, form)[0]
        sizes = []
        for move in range(space.operators):
            fee: cython.double = 0
            for effect in row(space.effects, move):
                if space.targets[effect] < 0 and is_constant(space, space.sources[effect]):
                    fee += space.constants[form_of(space, space.sources[effect])]
            self.fees.push_back(max(fee, 0) / course.price_scale / max(course.weight, 1e-3))
            sizes.append(course.duration(move, course.state.data()) + self.fees.back())
        sizes = sorted([size for size in sizes if 0 < size < 1e300])
        self.unit = sizes[len(sizes) // 4] if sizes else 1

    @cython.cfunc
    def start(self, state: cython.p_double) -> cython.void:
        Subgoaling.start(self, state)
        course = self.course
        self.written.clear()
        self.written.resize(self.space.variables, 0)
        self.touched = self.written
        for at in range(cython.cast(i32, course.path.size())):
            end = end_of(course, at)
            for variable in row(course.writes, course.path[at].move):
                if variable < self.space.atoms:
                    self.written[variable] = end
                    self.touched[variable] = max(
                        end, cython.cast(cython.double, self.touched[variable])
                    )
            for variable in row(course.reads, course.path[at].move):
                if variable < self.space.atoms and end > self.touched[variable]:
                    self.touched[variable] = end
        self.space.work += 15 * course.path.size()

    @cython.cfunc
    def fire(self, unit: i32, state: cython.p_double) -> cython.void:
        """Prices the unit's move by when it could start, and notes when it would end."""
        space, units, course = self.space, self.units, self.course
        before: cython.double = self.sums[space.kinds.size() + unit]
        is_of_use: cython.bint = False
        space.work += 25
        for test in row(units.outputs, unit):
            is_of_use |= before + STEP < self.distance[test]
        if not is_of_use:
            return
        move: i32 = units.operator_of[unit]
        ready: cython.double = 0
        free: cython.double = course.times[move]
        needs = needs_of(course, move)
        for need in needs:
            if self.distance[need]:
                ready = max(ready, cython.cast(cython.double, self.finish[need]))
            elif self.variable_of[need] >= 0:
                free = max(free, cython.cast(cython.double, self.written[self.variable_of[need]]))
        for variable in row(course.writes, move):
            free = max(free, cython.cast(cython.double, self.touched[variable]))
        space.work += 15 + 3 * needs.size()
        if course.punctual and ready > course.deadlines[move]:
            return
        duration = max(course.duration(move, state), 0)
        price = STEP + (self.fees[move] + self.haste * max(free - ready, 0)) / self.unit
        if self.roomy and course.kinds[move] == START:
            price += self.unit / (self.unit + duration)
        else:
            price += duration / self.unit
        price += LATE * max(max(ready, free) - course.deadlines[move], 0) / self.unit
        if self.noise:
            price *= 1 + self.noise * (mix(mix(self.seed, move), 1) & 1023) / 1024.0
        if contains(view(self.shunned), move):
            price += SHUNNED
        self.prices[move] = price
        Subgoaling.fire(self, unit, state)
        for output in range(units.outputs.start[unit], units.outputs.start[unit + 1]):
            if self.supporter[units.outputs.items[output]] == output:
                self.finish[units.outputs.items[output]] = max(ready, free) + duration
