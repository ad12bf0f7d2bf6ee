"""Executes a macro plan with numbers, without expanding it.

Executing a macro once gives its *summary*: bounds on linear forms of the fluents at its start, and
an affine effect. Wherever the bounds hold it need not be opened again. A form keeps only its
tightest bounds, so k repetitions by doubling take log k summaries of one size. Where the bounds
fail, the macro is opened, which leads to the very step that fails.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import NamedTuple

from planner.plans.macro_plan import Macro, MacroPlan, Step, length_of
from planner.plans.validation.execution import (
    BASE_WORK,
    WORK_PER_PART,
    TooHardToCheck,
    Unmet,
    failure,
    parts_in,
)
from planner.plans.validation.numeric_world import (
    NumericWorld,
    Reading,
    Test,
    evaluated,
    within_limit,
)
from translate.model.expressions import CONSTANT, Atom, Form, Number, added, whole
from translate.support.checkpoint import checkpoint

STEP_WORK = 20  # units
# A macro's latest summaries are tried. An older one seldom fits again, as numbers drift.
TRIED = 8

Direction = tuple[
    tuple[Atom, Number], ...
]  # a form without a constant; its first weight is 1 or -1


class Bound(NamedTuple):
    """From below. Of two, the greater is the tighter."""

    least: Number
    strict: bool


class Summary:
    """Of the parts of a macro so far. Unless it is to be `kept`, nothing is worked out."""

    def __init__(self, macro: Macro, entry: int, kept: bool) -> None:
        self.macro, self.entry, self.kept, self.parts = macro, entry, kept, iter(macro.parts)
        self.read = self.written = self.result = 0
        self.bounds: dict[Direction, Bound] = {}
        self.updates: dict[Atom, Form] = {}
        self.taken: list[tuple[Step | Macro, Reading | Summary]] = []  # in a thorough execution

    def fits(self, state: int, values: dict[Atom, Number]) -> bool:
        if (state ^ self.entry) & self.read:
            return False
        return all(
            Bound(evaluated(dict(direction), values), strict=False) >= bound
            for direction, bound in self.bounds.items()
        )

    def as_reading(self) -> Reading:
        tests = [
            Test({**dict(direction), CONSTANT: -bound.least}, {1} if bound.strict else {0, 1})
            for direction, bound in self.bounds.items()
        ]
        return Reading(self.read, self.written, self.result, tests, self.updates)

    def append(self, part: Reading) -> None:
        self.read |= part.read & ~self.written
        self.written |= part.written
        for form, signs in part.tests:
            form = self._at_the_start(form)
            if -1 not in signs:
                self._require(form, strict=0 not in signs)
            if 1 not in signs:
                self._require(added({}, form, -1), strict=0 not in signs)
        self.updates |= {term: self._at_the_start(form) for term, form in part.updates.items()}

    def _require(self, form: Form, strict: bool) -> None:
        """That the form is at least 0, or above it."""
        terms = sorted(item for item in form.items() if item[0] != CONSTANT)
        if not terms:
            return
        factor = whole(1 / abs(Fraction(terms[0][1])))
        direction = tuple([(term, weight * factor) for term, weight in terms])
        bound = Bound(-form.get(CONSTANT, 0) * factor, strict)
        self.bounds[direction] = max(bound, self.bounds.get(direction, bound))

    def _at_the_start(self, form: Form) -> Form:
        """The same quantity, in terms of the values at the macro's start."""
        total = {term: weight for term, weight in form.items() if term not in self.updates}
        for term in form.keys() & self.updates.keys():
            total = added(total, self.updates[term], form[term])
        return {term: within_limit(weight) for term, weight in total.items() if weight}


class NumericExecution:
    """It summarises the macros that recur, or if `thorough` all of them."""

    def __init__(self, world: NumericWorld, plan: MacroPlan, thorough: bool = False) -> None:
        self._world, self._thorough = world, thorough
        parts = parts_in(plan)
        self._uses = Counter(part.definition for part in parts if isinstance(part, Macro))
        self._limit = BASE_WORK + WORK_PER_PART * len(parts)
        self._left = self._limit if plan.length > len(parts) else inf
        self._summaries: dict[Macro, list[Summary]] = defaultdict(list)
        self.state, self._done = world.init, 0
        self.whole = Summary(plan.body, self.state, kept=False)

    def improvements(self) -> Iterator[None]:
        """Pauses after each part of the plan. Raises InvalidPlan or TooHardToCheck."""
        stack = [self.whole]
        while stack:
            checkpoint()
            frame = stack[-1]
            part = next(frame.parts, None)
            if part is None:
                self._close(stack)
            elif isinstance(part, Step):
                self._apply(part, self._reading(part, stack), frame)
            elif summary := self._fitting(part):
                self._apply(part, summary, frame)
            else:
                kept = self._thorough or frame.kept or self._uses[part.definition] > 1
                stack.append(Summary(part, self.state, kept))
            if len(stack) == 1:
                yield

    def finish(self) -> None:
        for _ in self.improvements():
            pass

    def _fitting(self, macro: Macro) -> Summary | None:
        for summary in reversed(self._summaries.get(macro, [])[-TRIED:]):
            if summary.fits(self.state, self._world.values):
                return summary
        return None

    def _reading(self, step: Step, stack: list[Summary]) -> Reading:
        try:
            return self._world.reading(step, self.state)
        except Unmet as unmet:
            around = [frame.macro for frame in stack[1:]]
            raise failure(step, self._done + 1, around, unmet) from None

    def _close(self, stack: list[Summary]) -> None:
        frame = stack.pop()
        frame.result = self.state & frame.written
        if frame.kept:
            self._summaries[frame.macro].append(frame)
            if self._thorough:
                stack[-1].taken.append((frame.macro, frame))
            if stack[-1].kept:
                stack[-1].append(frame.as_reading())

    def _apply(self, part: Step | Macro, done: Reading | Summary, within: Summary) -> None:
        reading = done.as_reading() if isinstance(done, Summary) else done
        if self._thorough:
            within.taken.append((part, done))
        if within.kept:
            within.append(reading)
        self._left -= STEP_WORK + len(reading.tests) + len(reading.updates)
        if self._left < 0:
            raise TooHardToCheck(
                f"the plan cannot be checked within the limit of {self._limit:,} units of work, "
                "as its macros do not act linearly. It may be valid or not"
            )
        self.state = self.state & ~reading.written | reading.result
        self._done += length_of(part)
        self._world.update(reading.updates)


def execute_numeric(world: NumericWorld, plan: MacroPlan) -> None:
    """Leaves the world in the last state. Raises InvalidPlan or TooHardToCheck."""
    execution = NumericExecution(world, plan)
    execution.finish()
    world.enter(execution.state)
