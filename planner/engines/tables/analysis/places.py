"""Ground atoms as the values of places, and ground operators as what they do to each place.

A value is a bit set of *labels*, which are atoms without their keys, so that the same thing is the
same value wherever it is.
"""

from collections import defaultdict
from typing import NamedTuple

from planner.engines.tables.analysis.readings import MARKER, Keys
from translate.grounding.ground import GroundTask
from translate.support.bits import members

Test = tuple[int, int]  # the labels that must be true, and those that must be false
Read = tuple[tuple[int, tuple[str, ...]], ...]  # the objects of each group of readers
NOWHERE = -1


class NoMove(Exception):
    """An operator does not just send values from place to place."""


def passes(value: int, test: Test) -> bool:
    return value & test[0] == test[0] and not value & test[1]


class Places:
    """If `lumped`, the atoms of all predicates with one key make one place."""

    def __init__(self, ground: GroundTask, keys: Keys, lumped: bool) -> None:
        self.init: list[int] = []
        self.atoms: list[dict[int, str]] = []  # of each place, by their bit
        self.where: dict[int, tuple[int, int]] = {}  # an atom's place and bit
        self.markers: dict[int, tuple[int, tuple[str, ...]]] = {}
        places: dict[tuple, int] = {}
        labels: dict[tuple, int] = {}
        for predicate, atoms in ground.fluents.items():
            for atom in atoms:
                args = ground.atom(atom)[1:]
                if predicate.startswith(MARKER):
                    self.markers[atom] = int(predicate[len(MARKER) :].split()[0]), args
                    continue
                key = [args[i] for i in keys[predicate]]
                rest = [x for i, x in enumerate(args) if i not in keys[predicate]]
                shared = lumped and bool(key)
                place = places.setdefault(("" if shared else predicate, *key), len(places))
                bit = labels.setdefault((predicate if shared else "", *rest), 1 << len(labels))
                if place == len(self.init):
                    self.init.append(0)
                    self.atoms.append({})
                self.init[place] |= bit * (atom < ground.initial_atoms)
                self.atoms[place][bit] = f"({' '.join((predicate, *args))})"
                self.where[atom] = place, bit

    def tests(self, literals: list[int]) -> dict[int, Test]:
        """Raises NoMove for a derived atom."""
        found: dict[int, Test] = {}
        for literal in literals:
            if literal >> 1 not in self.where:
                raise NoMove
            place, bit = self.where[literal >> 1]
            true, false = found.get(place, (0, 0))
            found[place] = (true, false | bit) if literal & 1 else (true | bit, false)
        return found

    def show(self, place: int, value: int) -> str:
        atoms = self.atoms[place]
        true = [atoms[1 << x] for x in members(value) if 1 << x in atoms]
        return " and ".join(true) or f"(not {next(iter(atoms.values()))})"


class Outcome(NamedTuple):
    """What the value at one place makes an operator do, there and at the place's target."""

    adds: int
    deletes: int
    sends: int
    clears: int
    read: Read


class Local:
    """An operator. Raises NoMove unless each effect looks at one place, and `sources` is a
    permutation: for each place that it touches, where the new value comes from."""

    def __init__(
        self, places: Places, pre: list[int], effects: list[tuple[int, list[int]]]
    ) -> None:
        self.guards = places.tests(pre)
        self.always: dict[int, list[int]] = defaultdict(lambda: [0, 0])  # adds and deletes
        self.read: Read = ()  # at places that never change
        self.readers: dict[int, set[int]] = defaultdict(set)
        # By source, and by a label that they need: a test, a target, a bit and whether it goes.
        self._rules: dict[int, dict[int, list[tuple]]] = defaultdict(lambda: defaultdict(list))
        self.sources: dict[int, int] = {}
        given = set(pre)
        for literal, condition in effects:
            tests = places.tests([x for x in condition if x not in given])
            if len(tests) > 1:
                raise NoMove
            source, test = tests.popitem() if tests else (NOWHERE, (0, 0))
            if marker := places.markers.get(literal >> 1):
                if source == NOWHERE:
                    self.read += (marker,)
                else:
                    self.readers[source].add(marker[0])
                    self._rules[source][test[0] & -test[0]].append((test, NOWHERE, marker, 0))
                continue
            target, bit = places.where[literal >> 1]
            if source == NOWHERE:
                self.always[target][literal & 1] |= bit
                continue
            self._rules[source][test[0] & -test[0]].append((test, target, bit, literal & 1))
            if source != target and self.sources.setdefault(target, source) != source:
                raise NoMove
        self._close([*self.guards, *self.always, *self._rules, *self.sources])

    def _close(self, touched: list[int]) -> None:
        """A place that is only emptied takes the value that was overwritten at the chain's end."""
        targets = {source: target for target, source in self.sources.items()}
        touched = list(dict.fromkeys(touched))
        if len(targets) < len(self.sources):
            raise NoMove
        if not targets and len(touched) == len(self.guards) == len(self.always) == 2:
            self.sources = dict(zip(touched, reversed(touched), strict=True))
        for place in touched:
            if place not in self.sources:
                end = place
                while end in targets:
                    end = targets[end]
                self.sources[place] = end

    def outcome(self, place: int, value: int) -> Outcome:
        changes, read = [0, 0, 0, 0], []
        rules, rest, bit = self._rules.get(place), value, 0
        while rules:
            for test, target, what, goes in rules.get(bit, ()):
                if passes(value, test):
                    if target == NOWHERE:
                        read.append(what)
                    else:
                        changes[2 * (target != place) + goes] |= what
            if not rest:
                break
            rest ^= (bit := rest & -rest)
        return Outcome(changes[0], changes[1], changes[2], changes[3], tuple(read))

    def result(self, place: int, old: int, own: Outcome, sent: Outcome) -> int:
        """The place's new value, given the outcomes of its old one and of its source's."""
        adds, deletes = self.always.get(place, (0, 0))
        return old & ~(deletes | own.deletes | sent.clears) | adds | own.adds | sent.sends
