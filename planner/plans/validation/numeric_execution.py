"""Executes a macro plan with numbers, without expanding it.

Executing a macro once gives its *summary*: bounds on linear forms of the fluents at its start, and
an affine effect. Wherever the bounds hold it need not be opened again. A form keeps only its
tightest bounds, so k repetitions by doubling take log k summaries of one size. Where the bounds
fail, the macro is opened, which leads to the very step that fails.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import inf

from planner.plans.definitions import definitions_in
from planner.plans.macro_plan import Macro, MacroPlan, Step, length_of
from planner.plans.validation.execution import (
    BASE_WORK,
    WORK_PER_PART,
    InvalidPlan,
    TooHardToCheck,
    Unmet,
    failure,
)
from planner.plans.validation.numeric_world import (
    ONE,
    Form,
    NumericWorld,
    Reading,
    added,
    value_of,
    within_limit,
)
from translate.lifted import Atom, LiftedTask, Number
from translate.support.checkpoint import checkpoint

Direction = tuple[
    tuple[Atom, Number], ...
]  # a form without a constant, whose first weight is 1 or -1
STEP_WORK = 20  # units


class Summary:
    def __init__(self, macro: Macro, entry: int, kept: bool) -> None:
        self.macro, self.entry, self.kept, self.parts = macro, entry, kept, iter(macro.parts)
        self.read = self.written = self.result = 0
        self.bounds: dict[Direction, tuple[Number, bool]] = {}  # the least value; whether excluded
        self.updates: dict[Atom, Form] = {}

    def fits(self, state: int, values: dict[Atom, Number]) -> bool:
        return not (state ^ self.entry) & self.read and all(
            (value_of(dict(x), values), False) >= y for x, y in self.bounds.items()
        )

    def tests(self) -> list[tuple[Form, tuple[int, ...]]]:
        return [({**dict(x), ONE: -y}, (1,) if z else (0, 1)) for x, (y, z) in self.bounds.items()]

    def append(self, part: Reading) -> None:
        self.read |= part.read & ~self.written
        self.written |= part.written
        for form, signs in part.tests:
            form = self._before(form)
            terms = sorted(x for x in form.items() if x[0] != ONE)
            for side in (1, -1) if terms else ():
                if -side not in signs:
                    factor = side * (1 if abs(terms[0][1]) == 1 else 1 / abs(Fraction(terms[0][1])))
                    key = tuple([(term, weight * factor) for term, weight in terms])
                    bound = -form.get(ONE, 0) * factor, 0 not in signs
                    self.bounds[key] = max(bound, self.bounds.get(key, bound))
        self.updates |= {term: self._before(form) for term, form in part.updates.items()}

    def _before(self, form: Form) -> Form:
        total = {
            term: weight for term, weight in form.items() if weight and term not in self.updates
        }
        for term in form.keys() & self.updates.keys():
            total = added(total, self.updates[term], form[term])
        return {term: within_limit(weight) for term, weight in total.items()}


def execute_numeric(task: LiftedTask, plan: MacroPlan) -> Number:
    """The metric's value. Raises InvalidPlan or TooHardToCheck."""
    world = NumericWorld(task)
    *_, state = world.init, *states(world, plan, {}, thorough=False)
    try:
        world.check_goal(state)
        return world.metric(plan.length)
    except Unmet as unmet:
        raise InvalidPlan(f"after all {plan.length} step(s), {unmet}") from None


def states(
    world: NumericWorld, plan: MacroPlan, known: dict[Macro, list[Summary]], thorough: bool
) -> Iterator[int]:
    """After each part of the plan. Summarises the macros that recur, or if `thorough` all."""
    done = 0
    state, values = world.init, world.values
    parts = [x for macro in definitions_in([plan.body]) for x in macro.parts]
    uses = Counter(x.definition for x in parts if isinstance(x, Macro))
    limit = BASE_WORK + WORK_PER_PART * len(parts)
    left = limit if plan.length > len(parts) else inf
    stack = [Summary(plan.body, state, False)]
    while stack:
        checkpoint()
        frame, part = stack[-1], next(stack[-1].parts, None)
        if isinstance(part, Step):
            try:
                reading = world.reading(part, state)
            except Unmet as unmet:
                raise failure(part, done + 1, [x.macro for x in stack[1:]], unmet) from None
        elif part is None:
            stack.pop()
            frame.result = state & frame.written
            if frame.kept:
                known.setdefault(frame.macro, []).append(frame)
                if stack[-1].kept:
                    stack[-1].append(_as_reading(frame))
            yield from [state] * (len(stack) == 1)
            continue
        else:
            # The latest few: an older one seldom fits again, as numbers drift.
            case = next((x for x in known.get(part, [])[:-9:-1] if x.fits(state, values)), None)
            if case is None:
                stack.append(
                    Summary(part, state, thorough or frame.kept or uses[part.definition] > 1)
                )
                continue
            reading = _as_reading(case)
        if frame.kept:
            frame.append(reading)
        left -= STEP_WORK + len(reading.tests) + len(reading.updates)
        if left < 0:
            raise TooHardToCheck(
                f"the plan cannot be checked within the limit of {limit:,} units of work, "
                "as its macros do not act linearly. It may be valid or not"
            )
        state, done = state & ~reading.written | reading.result, done + length_of(part)
        values.update({x: within_limit(value_of(y, values)) for x, y in reading.updates.items()})
        yield from [state] * (len(stack) == 1)


def _as_reading(summary: Summary) -> Reading:
    return Reading(summary.read, summary.written, summary.result, summary.tests(), summary.updates)
