"""What there is to say about a plan's definitions as a whole: loops, families and uses."""

from collections import Counter
from itertools import groupby
from typing import NamedTuple

from planner.plans.definitions import Part
from planner.plans.macro_plan import Macro, MacroPlan, binding_of, substituted


class Loop(NamedTuple):
    body: Part  # in terms of the macro's own parameters
    times: int


def loops_in(plan: MacroPlan) -> dict[Macro, Loop]:
    """The definitions that only repeat one part."""
    loops: dict[Macro, Loop] = {}

    def as_loop(part: Part) -> Loop:
        if not isinstance(part, Macro) or part.definition not in loops:
            return Loop(part, 1)
        body, times = loops[part.definition]
        return Loop(substituted(body, binding_of(part)), times)

    for macro in plan.macros:
        found = [as_loop(part) for part in macro.parts]
        if len(found) > 1 and len({loop.body for loop in found}) == 1:
            loops[macro] = Loop(found[0].body, sum(loop.times for loop in found))
    return loops


def uses_in(plan: MacroPlan, loops: dict[Macro, Loop]) -> Counter[Macro]:
    """How often the plan runs each definition. Those that only build a loop up are left out."""
    uses = Counter([plan.body])
    for macro in [plan.body, *reversed(plan.macros)]:
        parts = [loops[macro]] if macro in loops else [Loop(part, 1) for part in macro.parts]
        for part, times in parts:
            if isinstance(part, Macro) and uses[macro]:
                uses[part.definition] += times * uses[macro]
    del uses[plan.body]
    return uses


def families(macros: list[Macro]) -> list[list[Macro]]:
    """Cuts the list into runs, in which each is made of those before it in one and the same way."""
    numbers = {macro: number for number, macro in enumerate(macros)}

    def shape(macro: Macro) -> list[object]:
        return [
            numbers[macro] - numbers.get(part.definition, -1)
            if isinstance(part, Macro)
            else part.name
            for part in macro.parts
        ]

    return [list(family) for _, family in groupby(macros, key=shape)]
