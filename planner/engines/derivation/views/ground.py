"""The view of a ground task, where states and targets are sets of facts and macros are actions."""

from collections.abc import Hashable
from typing import NamedTuple

from planner.mph.actions import Action, State, combine
from planner.mph.instance import Instance


class Target(NamedTuple):
    facts: int
    pending: int = 0  # the facts that are being sought further up, and so are not sought again
    move: int = -1  # whose precondition this is
    outer: "Target | None" = None


class GroundView:
    """What is common to the ways of choosing facts and achievers."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def holds(self, state: State, target: Target) -> bool:
        return state & target.facts == target.facts

    def result(self, state: State, macro: Action) -> State:
        return macro.result(state)

    def price(self, macros: list[Action]) -> tuple[int, int]:
        return sum([x.cost for x in macros]), sum([x.length for x in macros])

    def shape(self, achiever: Hashable, target: Target) -> Hashable:
        return achiever, target.facts

    def combine(self, parts: list[Action], achiever: Hashable, target: Target) -> Action:
        return combine(*parts)

    def reuse(
        self, state: State, known: list[Action], achiever: Hashable, target: Target
    ) -> Action | None:
        for macro in known:
            if macro.applicable(state) and self.holds(macro.result(state), target):
                return macro
        return None
