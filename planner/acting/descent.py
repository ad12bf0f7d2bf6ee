"""Finds where in a long plan a state is likely to stand, by opening only the macros that fit it.

Whatever the rest of the plan needs, and a macro does not write, must hold all through that macro.
In Hanoi, the place of the largest disc so rules out half of the plan, and the next disc half again.
Numbers are only a guide: a fluent should lie between its values before and after the macro.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from planner.explain.trace import Occurrence, Trace
from planner.plans.macro_plan import Macro, MacroPlan, length_of
from planner.plans.validation.check import Validator
from planner.plans.validation.numeric_world import NumericWorld, evaluated
from planner.plans.validation.state import State
from translate.model.expressions import CONSTANT, Atom, Number
from translate.model.formulas import literals_in
from translate.support.checkpoint import checkpoint

WIDTH = 12  # stretches that are kept at each level

Values = Mapping[Atom, Number]


class _Stretch(NamedTuple):
    """A step or a macro where it occurs."""

    occurrence: Occurrence
    position: int
    needed_after: int  # the bits that the rest of the plan reads
    before: Values
    after: Values


class Descent:
    """For a plan that is valid from the task's initial state."""

    def __init__(self, validator: Validator, plan: MacroPlan) -> None:
        task, self._world = validator.task, validator.world()
        values = dict(self._world.values) if isinstance(self._world, NumericWorld) else {}
        self._trace = Trace(self._world, MacroPlan([plan.body]), thorough=True)
        self._fluents = task.fluents()
        # The sensors may know nothing of what only the metric reads.
        self._read = task.changed_functions() - task.counters
        goal = [x.atom({}) for x in literals_in(task.goal) if x.predicate in self._fluents]
        (whole,) = self._trace.top
        self._whole = _Stretch(whole, 0, self._world.bits(goal), values, _after(whole, values))

    def positions(self, state: State) -> list[int]:
        """A few, the likeliest first."""
        atoms = self._world.bits(atom for atom in state.atoms if atom[0] in self._fluents)
        values = {term: value for term, value in state.values.items() if term[0] in self._read}
        level: list[tuple[Number, _Stretch]] = [(0, self._whole)]
        while any(isinstance(stretch.occurrence.part, Macro) for _, stretch in level):
            checkpoint()
            # A misfit counts again at each level, so that one of a large macro weighs most.
            opened = [
                (above + _misfit(part, atoms, values), part)
                for above, stretch in level
                for part in self._parts(stretch)
            ]
            level = sorted(opened, key=lambda pair: (pair[0], -pair[1].position))[:WIDTH]
        return [stretch.position for _, stretch in level]

    def _parts(self, stretch: _Stretch) -> Iterator[_Stretch]:
        if not isinstance(stretch.occurrence.part, Macro):
            yield stretch
            return
        parts = list(self._trace.inside(stretch.occurrence))
        needed = [stretch.needed_after]
        for part in reversed(parts[1:]):
            needed.append(part.read | needed[-1] & ~part.written)
        position, values = stretch.position, stretch.before
        for part in parts:
            yield _Stretch(part, position, needed.pop(), values, values := _after(part, values))
            position += length_of(part.part)


def _after(part: Occurrence, values: Values) -> Values:
    if not part.updates:
        return values
    known = defaultdict[Atom, Number](int, {**values, CONSTANT: 1})
    return {**values, **{term: evaluated(form, known) for term, form in part.updates.items()}}


def _misfit(stretch: _Stretch, atoms: int, values: Values) -> Number:
    part, needed = stretch.occurrence, stretch.needed_after & ~stretch.occurrence.written
    is_step = not isinstance(part.part, Macro)
    wrong = (atoms ^ part.before) & (needed | part.read if is_step else needed)
    off: Number = 0
    for term, value in values.items():
        first = stretch.before.get(term, value)
        last = first if is_step else stretch.after.get(term, value)
        off += max(min(first, last) - value, value - max(first, last), 0)
    return wrong.bit_count() + off
