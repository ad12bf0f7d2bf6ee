"""Executes a macro plan without expanding it.

A state is a set of bits. Executing a macro once shows which bits it reads and what it writes. In
any state that agrees on those it reads, it does the same, so it need not be opened again. A macro
over STRIPS actions is opened once; with conditional effects, once for each case that occurs.
"""

from typing import NamedTuple, Protocol

from planner.plans.macro_plan import Macro, MacroPlan, Step, length_of
from translate.lifted import Number
from translate.support.checkpoint import checkpoint


class Effect(NamedTuple):
    read: int
    written: int
    result: int  # the written bits that end up set
    cost: Number


class Unmet(Exception):
    """A step cannot be taken, or the goal does not hold. The argument says why."""


class InvalidPlan(Exception):
    """`step` counts from 1 and is None if the goal fails. `macros` encloses it, outermost first."""

    def __init__(self, message: str, step: int | None = None, macros: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.step, self.macros = step, macros


class World(Protocol):
    init: int

    def effect(self, step: Step, state: int) -> Effect:
        """Raises Unmet."""

    def check_goal(self, state: int) -> None:
        """Raises Unmet."""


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

    def file(self, part: Step | Macro, state: int, effect: Effect) -> None:
        self._effects.setdefault(part, {}).setdefault(effect.read, {})[state & effect.read] = effect

    def find(self, part: Step | Macro, state: int) -> Effect | None:
        for read, cases in self._effects.get(part, {}).items():
            if effect := cases.get(state & read):
                return effect
        return None


def execute(plan: MacroPlan, world: World) -> Number:
    """The plan's cost. Raises InvalidPlan."""
    known = _Cases()
    state, done, turns = world.init, 0, 0
    stack = [_Frame(plan.body, state)]
    while True:
        turns += 1
        if not turns & 255:
            checkpoint()
        frame = stack[-1]
        part = next(frame.parts, None)
        effect: Effect | None
        if part is None:
            if len(stack) == 1:
                break
            stack.pop()
            effect = Effect(frame.read, frame.written, state & frame.written, frame.cost)
            known.file(frame.macro, frame.entry, effect)
            frame = stack[-1]
        else:
            effect = known.find(part, state)
            if effect is None:
                if isinstance(part, Macro):
                    stack.append(_Frame(part, state))
                    continue
                try:
                    effect = world.effect(part, state)
                except Unmet as unmet:
                    raise _failure(part, done + 1, stack, unmet) from None
                known.file(part, state, effect)
            done += length_of(part)
        state = state ^ state & effect.written | effect.result
        frame.read |= effect.read ^ effect.read & frame.written
        frame.written |= effect.written
        frame.cost += effect.cost
    try:
        world.check_goal(state)
    except Unmet as unmet:
        raise InvalidPlan(f"after all {done} step(s), {unmet}") from None
    return stack[0].cost


def _failure(step: Step, number: int, stack: list[_Frame], unmet: Unmet) -> InvalidPlan:
    macros = tuple(frame.macro.name for frame in stack[1:])
    shown = macros if len(macros) < 8 else (*macros[:3], "...", *macros[-3:])
    where = f" in macro {' > '.join(shown)}" if macros else ""
    return InvalidPlan(f"step {number}, {step}{where}: {unmet}", number, macros)
