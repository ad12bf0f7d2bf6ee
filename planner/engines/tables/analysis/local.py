"""A ground operator, as what it does to each place."""

from collections import defaultdict
from typing import NamedTuple

from planner.engines.tables.analysis.places import NOWHERE, Marker, NoMove, Places, Read, Test


class Outcome(NamedTuple):
    """What the value at one place makes an operator do: there, and at the place's target."""

    adds: int
    deletes: int
    sends: int
    clears: int
    read: Read


class _Rule(NamedTuple):
    """Where a source's value passes the test, a label is set at the target or taken from it. A
    rule for a `marker` has no target."""

    test: Test
    target: int = NOWHERE
    label: int = 0
    removes: bool = False
    marker: Marker | None = None


class Local:
    """Raises NoMove unless each effect looks at one place, and `sources` is a permutation: for each
    place that the operator touches, where the new value comes from."""

    def __init__(
        self, places: Places, pre: list[int], effects: list[tuple[int, list[int]]]
    ) -> None:
        self.guards = places.tests(pre)
        self.sources: dict[int, int] = {}
        self.read: Read = ()  # at places that never change
        self.readers: dict[int, set[int]] = defaultdict(set)  # the groups that read each place
        self._always: dict[int, list[int]] = defaultdict(lambda: [0, 0])  # adds and deletes
        # By source, and by the lowest label that they need, so that a value meets few of them.
        self._rules: dict[int, dict[int, list[_Rule]]] = defaultdict(lambda: defaultdict(list))
        given = set(pre)
        for literal, condition in effects:
            tests = places.tests([need for need in condition if need not in given])
            if len(tests) > 1:
                raise NoMove
            self._add_effect(places, literal, *(tests.popitem() if tests else (NOWHERE, Test())))
        self._close([*self.guards, *self._always, *self._rules, *self.sources])

    def outcome(self, place: int, value: int) -> Outcome:
        adds = deletes = sends = clears = 0
        read = []
        for test, target, label, removes, marker in self._rules_for(place, value):
            if not test.passes(value):
                continue
            if marker:
                read.append(marker)
            elif target == place and removes:
                deletes |= label
            elif target == place:
                adds |= label
            elif removes:
                clears |= label
            else:
                sends |= label
        return Outcome(adds, deletes, sends, clears, tuple(read))

    def result(self, place: int, old: int, own: Outcome, sent: Outcome) -> int:
        """The place's new value, given the outcomes of its old one and of its source's."""
        adds, deletes = self._always.get(place, (0, 0))
        return old & ~(deletes | own.deletes | sent.clears) | adds | own.adds | sent.sends

    def _rules_for(self, place: int, value: int) -> list[_Rule]:
        if place not in self._rules:
            return []
        by_label = self._rules[place]
        rules = list(by_label.get(0, ()))
        while value:
            label = _lowest(value)
            rules += by_label.get(label, ())
            value ^= label
        return rules

    def _add_effect(self, places: Places, literal: int, source: int, test: Test) -> None:
        if marker := places.markers.get(literal >> 1):
            if source == NOWHERE:
                self.read += (marker,)
            else:
                self.readers[source].add(marker[0])
                self._rules[source][_lowest(test.true)].append(_Rule(test, marker=marker))
            return
        target, label = places.where[literal >> 1]
        if source == NOWHERE:
            self._always[target][literal & 1] |= label
            return
        self._rules[source][_lowest(test.true)].append(
            _Rule(test, target, label, bool(literal & 1))
        )
        if source != target and self.sources.setdefault(target, source) != source:
            raise NoMove

    def _close(self, touched: list[int]) -> None:
        """A place that is only emptied takes the value that was overwritten at the chain's end."""
        targets = {source: target for target, source in self.sources.items()}
        touched = list(dict.fromkeys(touched))
        if len(targets) < len(self.sources):
            raise NoMove
        if not targets and len(touched) == len(self.guards) == len(self._always) == 2:
            # It tests and sets two places outright, which may be a swap of two given values.
            self.sources = dict(zip(touched, reversed(touched), strict=True))
        for place in touched:
            if place not in self.sources:
                end = place
                while end in targets:
                    end = targets[end]
                self.sources[place] = end


def _lowest(labels: int) -> int:
    return labels & -labels
