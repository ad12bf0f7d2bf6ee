"""Macros with parameters, for any view.

A call's objects are those of its move and of the move that it sets up. Two calls have one shape
if their moves agree in action, in rank and in which objects coincide; that pairs their objects up.
A macro's parameters are its call's objects. Any other object in it is *pinned*.
"""

from collections.abc import Hashable
from typing import NamedTuple

from planner.plans.macro_plan import Macro, Step, arguments_of, substituted


class _Origin(NamedTuple):
    objects: tuple[str, ...]  # of the call that it was derived for
    pinned: frozenset[str]


def objects_in(steps: list[Step]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for step in steps for name in step.args))


def pattern_of(steps: list[Step]) -> Hashable:
    objects = objects_in(steps)
    return tuple([(step.name, *map(objects.index, step.args)) for step in steps])


class Calls:
    def __init__(self) -> None:
        self._origins: dict[Macro, _Origin] = {}

    def define(self, body: list[Step | Macro], objects: tuple[str, ...]) -> Macro:
        """A new definition, as the call that gives this body."""
        used = {name for part in body for name in arguments_of(part)}
        pinned = frozenset().union(
            *[self._origins[part.definition].pinned for part in body if isinstance(part, Macro)]
        )
        # A plan file could not tell a bracket in a name from the end of a call.
        loose = [x for x in objects if x in used and x not in pinned and not set(x) & set("[]?")]
        variables = {name: f"?x{index}" for index, name in enumerate(loose, 1)}
        definition = Macro("", [substituted(part, variables) for part in body], variables.values())
        self._origins[definition] = _Origin(objects, pinned | used.difference(loose))
        return definition.call(loose)

    def fitted(self, call: Macro, objects: tuple[str, ...]) -> tuple[Macro, dict[str, str]] | None:
        """What `define` gave, for another call's objects, and the names that change; or None if
        one of them is pinned."""
        origin = self._origins[call.definition]
        paired = dict(zip(origin.objects, objects, strict=True))
        names = {old: paired[old] for old in call.arguments if paired[old] != old}
        if not origin.pinned.isdisjoint(names.values()):
            return None
        return call.call([paired[old] for old in call.arguments]), names
