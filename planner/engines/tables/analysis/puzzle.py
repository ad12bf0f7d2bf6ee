"""A task as values at places and the moves that permute them."""

from typing import NamedTuple

from planner.engines.tables.analysis.families import Family
from planner.engines.tables.analysis.places import NOWHERE, Places, Read, Test
from planner.plans.macro_plan import Step
from translate.model.expressions import Number


class Way(NamedTuple):
    """One operator of a move. `cases` has the values that it allows at each place."""

    family: Family
    selectors: tuple[str, ...]
    cost: Number
    cases: dict[int, dict[int, Read]]
    read: Read


class Move(NamedTuple):
    targets: dict[int, int]  # where the value of each place goes
    images: dict[int, dict[int, int]]  # what it turns into, at the places where that may differ
    ways: list[Way]
    gap: int = NOWHERE  # the place where it needs one

    def apply(self, state: list[int]) -> bool:
        """Returns whether that has changed anything."""
        new = {}
        for source, target in self.targets.items():
            value = state[source]
            new[target] = self.images[source][value] if source in self.images else value
        changed = any(state[place] != value for place, value in new.items())
        for place, value in new.items():
            state[place] = value
        return changed

    def step(self, state: list[int]) -> tuple[Step, Number, list[str]] | None:
        """The step that makes it in this state, its cost, and its readers' objects."""
        for family, selectors, cost, cases, read in self.ways:
            if all(state[place] in some for place, some in cases.items()):
                markers = list(read)
                for place, some in cases.items():
                    markers += some[state[place]]
                objects: dict[str, str] = {}
                for group, names in markers:
                    objects.update(zip(family.readers[group], names, strict=True))
                binding = objects | dict(zip(family.action.parameters, selectors, strict=True))
                args = tuple(binding[name] for name in family.original.parameters)
                return Step(family.original.name, args), cost, list(objects.values())
        return None

    def is_swap(self) -> bool:
        return self.gap != NOWHERE and len(self.targets) == 2 and self.targets[self.gap] != self.gap


class Puzzle(NamedTuple):
    places: Places
    domains: list[set[int]]  # at least the values that each place can have
    goal: dict[int, Test]
    moves: list[Move]
    gaps: frozenset[int]  # the values that are gaps; if there are any, no move changes a value
    whole: bool  # whether every plan of the task is a sequence of these moves

    def allows(self, place: int, value: int) -> bool:
        return place not in self.goal or self.goal[place].passes(value)

    def weights(self) -> list[int]:
        """The moves' costs as small positive numbers."""
        costs = [move.ways[0].cost for move in self.moves]
        if len(set(costs)) < 2:
            return [1] * len(costs)
        dearest = max(costs)
        return [1 + int(15 * cost / dearest) for cost in costs]
