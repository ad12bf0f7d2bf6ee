"""Executes a macro plan without expanding it.

A state is a set of bits. Executing a macro once shows which bits it reads and what it writes. In
any state that agrees on those it reads, it does the same, so it need not be opened again. A macro
over STRIPS actions is opened once; with conditional effects, once for each case that occurs.
A call with arguments is not opened at all if the world has a summary for it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple, Protocol

from planner.plans.definitions import definitions_in
from planner.plans.macro_plan import Macro, MacroPlan, Step, length_of
from planner.plans.validation.state import State
from translate.model.expressions import Number
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError

# Checking a macro plan is as hard as planning, so the work is limited: to this many units, each a
# few microseconds, and so many more for each part in the file.
BASE_WORK, WORK_PER_PART = 1_000_000, 2_000
FOLDED = 4  # A plan is worth checking by its macros if it has so many steps for each of its parts.
REPETITIVE = 20  # Finding reasons repays if a plan takes each distinct step so often.

Spend = Callable[[int], None]


class Effect(NamedTuple):
    read: int
    written: int
    result: int  # the written bits that end up set
    cost: Number

    def applied(self, state: int) -> int:
        return state ^ state & self.written | self.result


class Unmet(Exception):
    """A step cannot be taken, or the goal does not hold. It reads as the first reason for that.

    `conditions` has all that fail, or else that reason.
    """

    def __init__(self, reason: str, conditions: Sequence[str] = ()) -> None:
        super().__init__(reason)
        self.conditions = tuple(conditions) or (reason,)


class InvalidPlan(Exception):
    """`step` counts from 1 and is None if the goal fails. `macros` encloses it, outermost first.
    `unmet` has all the conditions that fail there. In a timed plan, `time` says when."""

    def __init__(
        self,
        message: str,
        step: int | None = None,
        macros: tuple[str, ...] = (),
        unmet: tuple[str, ...] = (),
    ) -> None:
        super().__init__(message)
        self.step, self.macros, self.unmet = step, macros, unmet
        self.time: Number | None = None
        self.replay: Callable[[], State | None] | None = None

    @cached_property
    def state(self) -> State | None:
        """The one in which they fail. It takes another pass, so it is found on use."""
        return self.replay() if self.replay else None


class TooHardToCheck(UnsupportedError):
    pass


class World(Protocol):
    init: int

    def summary(self, call: Macro, state: int, spend: Spend) -> Effect | None:
        """None if the call has to be opened, which includes that it fails."""

    def effect(self, step: Step, state: int, spend: Spend | None) -> Effect:
        """Raises Unmet. Without `spend`, it need not work out which bits it reads."""

    def check_goal(self, state: int) -> None:
        """Raises Unmet."""

    def goals_gained(self, before: int, after: int) -> list[str]: ...

    def literals(self, bits: int, state: int) -> list[str]:
        """What the state says of these bits."""


class _Frame:
    __slots__ = ("cost", "entry", "macro", "parts", "read", "written")

    def __init__(self, macro: Macro, entry: int) -> None:
        self.macro, self.entry, self.parts = macro, entry, iter(macro.parts)
        self.read = self.written = 0
        self.cost: Number = 0


class _Cases:
    """What steps and macros have done, by the bits that they read and the values of those."""

    def __init__(self) -> None:
        self._effects: dict[Step | Macro, dict[int, dict[int, Effect]]] = {}
        self.probes = 0

    def file(self, part: Step | Macro, state: int, effect: Effect) -> None:
        self._effects.setdefault(part, {}).setdefault(effect.read, {})[state & effect.read] = effect

    def find(self, part: Step | Macro, state: int) -> Effect | None:
        for read, cases in self._effects.get(part, {}).items():
            self.probes += 1
            if effect := cases.get(state & read):
                return effect
        return None


class _Budget:
    def __init__(self, plan: MacroPlan, limited: bool) -> None:
        parts = parts_in(plan)
        steps = len({part for part in parts if isinstance(part, Step)})
        self.repetitive = plan.length > max(REPETITIVE * steps, FOLDED * len(parts))
        self._limit = BASE_WORK + WORK_PER_PART * len(parts)
        self._left = self._limit if limited and plan.length > len(parts) else float("inf")

    def cap(self, work: int) -> None:
        self._left = min(self._left, work)

    def spend(self, work: int) -> None:
        self._left -= work
        if self._left < 0:
            raise TooHardToCheck(
                f"the plan cannot be checked within the limit of {self._limit:,} units of work, "
                "as its macros act in too many different ways. It may be valid or not"
            )


class Execution:
    """If it is `thorough`, it works out which bits a step reads even where that does not repay,
    and then has little work to spend."""

    def __init__(
        self, plan: MacroPlan, world: World, limited: bool = True, thorough: bool = False
    ) -> None:
        self._world, self._known, self._budget = world, _Cases(), _Budget(plan, limited)
        self._spend = self._budget.spend if thorough or self._budget.repetitive else None
        if thorough and not self._budget.repetitive:
            self._budget.cap(BASE_WORK)

    def effect(self, whole: Step | Macro, state: int) -> Effect:
        """Raises InvalidPlan or TooHardToCheck."""
        world, known, budget = self._world, self._known, self._budget
        done, turns = 0, 0
        stack = [_Frame(Macro("", [whole]), state)]
        while True:
            turns += 1
            if not turns & 255:
                checkpoint()
                budget.spend(256 + known.probes // 16)
                known.probes = 0
            frame = stack[-1]
            part = next(frame.parts, None)
            effect: Effect | None
            if part is None:
                stack.pop()
                effect = Effect(frame.read, frame.written, state & frame.written, frame.cost)
                if not stack:
                    return effect
                known.file(frame.macro, frame.entry, effect)
                frame = stack[-1]
            else:
                effect = known.find(part, state)
                if effect is None and isinstance(part, Macro) and part.arguments:
                    effect = world.summary(part, state, budget.spend)
                if effect is None:
                    if isinstance(part, Macro):
                        stack.append(_Frame(part, state))
                        continue
                    try:
                        effect = world.effect(part, state, self._spend)
                    except Unmet as unmet:
                        raise failure(part, done + 1, [x.macro for x in stack[2:]], unmet) from None
                    if self._spend or effect.read >= 0:
                        known.file(part, state, effect)
                done += length_of(part)
            state = state ^ state & effect.written | effect.result
            frame.read |= effect.read ^ effect.read & frame.written
            frame.written |= effect.written
            frame.cost += effect.cost


def parts_in(plan: MacroPlan) -> list[Step | Macro]:
    """All that its file spells out."""
    return [part for macro in definitions_in([plan.body]) for part in macro.parts]


def is_folded(plan: MacroPlan) -> bool:
    return plan.length > FOLDED * len(parts_in(plan))


def execute(plan: MacroPlan, world: World, limited: bool = True) -> Number:
    """The plan's cost. Raises InvalidPlan or TooHardToCheck."""
    effect = Execution(plan, world, limited).effect(plan.body, world.init)
    with reaching_the_goal(plan):
        world.check_goal(effect.applied(world.init))
    return effect.cost


@contextmanager
def reaching_the_goal(plan: MacroPlan) -> Iterator[None]:
    """For the checks that come after the last step."""
    try:
        yield
    except Unmet as unmet:
        raise failure_of_goal(plan, unmet) from None


def failure_of_goal(plan: MacroPlan, unmet: Unmet) -> InvalidPlan:
    return InvalidPlan(f"after all {plan.length} step(s), {unmet}", unmet=unmet.conditions)


def failure_at(plan: MacroPlan, index: int, unmet: Unmet) -> InvalidPlan:
    """For the step at that index, with the macros around it."""
    around, left = [plan.body], index
    while True:
        for part in around[-1].parts:
            if left < length_of(part):
                break
            left -= length_of(part)
        if isinstance(part, Step):
            return failure(part, index + 1, around[1:], unmet)
        around.append(part)


def failure(step: Step, number: int, around: list[Macro], unmet: Unmet) -> InvalidPlan:
    macros = tuple(macro.definition.name for macro in around)
    shown = macros if len(macros) < 8 else (*macros[:3], "...", *macros[-3:])
    where = f" in macro {' > '.join(shown)}" if macros else ""
    return InvalidPlan(f"step {number}, {step}{where}: {unmet}", number, macros, unmet.conditions)
