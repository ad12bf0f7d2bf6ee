"""Ground atoms as the values of places.

A value is a bit set of *labels*, which are atoms without their keys, so that the same thing is the
same value wherever it is.
"""

from typing import NamedTuple

from planner.engines.tables.analysis.families import MARKER, Keys
from translate.grounding.ground import GroundTask
from translate.model.expressions import Atom, show_atom
from translate.support.bits import members

Marker = tuple[int, tuple[str, ...]]  # a group of readers, and their objects
Read = tuple[Marker, ...]
NOWHERE = -1


class NoMove(Exception):
    """An operator does not just send values from place to place."""


class Test(NamedTuple):
    """The labels that must be true, and those that must be false."""

    true: int = 0
    false: int = 0

    def passes(self, value: int) -> bool:
        return value & self.true == self.true and not value & self.false


class Places:
    """If `lumped`, the atoms of all predicates with one key make one place."""

    def __init__(self, ground: GroundTask, keys: Keys, lumped: bool) -> None:
        self.init: list[int] = []
        self.atoms: list[dict[int, str]] = []  # of each place, by their bit
        self.where: dict[int, tuple[int, int]] = {}  # an atom's place and bit
        self.markers: dict[int, Marker] = {}
        self._places: dict[Atom, int] = {}
        self._labels: dict[Atom, int] = {}
        for predicate, numbers in ground.fluents.items():
            for number in numbers:
                atom = ground.atom(number)
                if predicate.startswith(MARKER):
                    self.markers[number] = int(predicate.removeprefix(MARKER).split()[0]), atom[1:]
                    continue
                place, bit = self.where[number] = self._add(atom, keys[predicate], lumped)
                if number < ground.initial_atoms:
                    self.init[place] |= bit

    def tests(self, literals: list[int]) -> dict[int, Test]:
        """By place. Raises NoMove for a derived atom."""
        found: dict[int, Test] = {}
        for literal in literals:
            if literal >> 1 not in self.where:
                raise NoMove
            place, bit = self.where[literal >> 1]
            true, false = found.get(place, (0, 0))
            found[place] = Test(true, false | bit) if literal & 1 else Test(true | bit, false)
        return found

    def show(self, place: int, value: int) -> str:
        atoms = self.atoms[place]
        true = [atoms[1 << label] for label in members(value) if 1 << label in atoms]
        return " and ".join(true) or f"(not {next(iter(atoms.values()))})"

    def _add(self, atom: Atom, positions: list[int], lumped: bool) -> tuple[int, int]:
        """The predicate is a part of the label if it shares its places, and else of the place."""
        predicate, *args = atom
        key = [args[position] for position in positions]
        rest = [arg for position, arg in enumerate(args) if position not in positions]
        shared = lumped and bool(key)
        place = self._places.setdefault(("" if shared else predicate, *key), len(self._places))
        bit = self._labels.setdefault((predicate if shared else "", *rest), 1 << len(self._labels))
        if place == len(self.init):
            self.init.append(0)
            self.atoms.append({})
        self.atoms[place][bit] = show_atom(atom)
        return place, bit
