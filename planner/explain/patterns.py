"""The regularities of an initial state, against which a missing atom stands out."""

from collections import Counter, defaultdict

from translate.model.expressions import Atom, show_atom
from translate.model.formulas import Type
from translate.model.task import ROOT, LiftedTask
from translate.support.errors import closest

MAX_NEIGHBOURS = 20  # atoms whose spelling is compared with that of a missing one
Kind = frozenset[str]  # an object's types, and the static properties that serve as types


class Patterns:
    def __init__(self, task: LiftedTask) -> None:
        self._task, fluents = task, task.fluents()
        self._given: dict[str, dict[Atom, None]] = defaultdict(dict)
        self._kinds: dict[str, Kind] = defaultdict(frozenset)
        for atom in task.init:
            self._given[atom[0]][atom] = None
            if len(atom) == 2 and atom[0] not in fluents:
                self._kinds[atom[1]] |= {show_atom(atom[:1])}
        for kind, names in task.objects.items():
            for name in names:
                self._kinds[name] |= {kind}
        # The atoms with a name that occurs just once, by what is left without that name.
        self._with_rare_name: dict[Atom, list[Atom]] = defaultdict(list)
        uses = Counter(word for atom in task.init for word in set(atom))
        for atom in task.init:
            for position, word in enumerate(atom):
                if uses[word] == 1:
                    self._with_rare_name[_blanked(atom, position)].append(atom)
        self._symmetric: dict[str, bool] = {}
        self._odd_ones: dict[tuple[str, int], set[str]] = {}

    def has_any(self, predicate: str) -> bool:
        return bool(self._given[predicate])

    def has_type(self, name: str, kind: Type) -> bool:
        return not self._kinds[name].isdisjoint(kind)

    def likely_arguments(self, predicate: str) -> list[list[str]]:
        """For each position, the objects like those that stand there; or all that may."""
        if not self.has_any(predicate):
            return [self._task.members(kind) for kind in self._task.signatures[predicate]]
        found = []
        for names in list(zip(*self._given[predicate], strict=True))[1:]:
            kinds = {self._kinds[name] for name in names}
            found.append([name for name in self._task.objects[ROOT] if self._kinds[name] in kinds])
        return found

    def mirror_of(self, atom: Atom) -> Atom | None:
        """The atom with its two arguments the other way round, if that is given."""
        mirror = (atom[0], *reversed(atom[1:]))
        return mirror if len(atom) == 3 and mirror in self._given[atom[0]] else None

    def is_symmetric(self, predicate: str) -> bool:
        """But for an atom or two."""
        if predicate not in self._symmetric:
            atoms = self._given[predicate]
            one_way = [atom for atom in atoms if not self.mirror_of(atom)]
            self._symmetric[predicate] = len(one_way) <= min(2, len(atoms) // 3)
        return self._symmetric[predicate]

    def misspellings_of(self, atom: Atom) -> list[Atom]:
        """A name that is used again and again is meant, so only rare ones count."""
        return [
            other
            for position, word in enumerate(atom)
            for other in self._with_rare_name.get(_blanked(atom, position), [])[:MAX_NEIGHBOURS]
            if closest(other[position], [word])
        ]

    def odd_one_out(self, atom: Atom) -> int | None:
        """The position of an object that is in no such atom, while all its peers are in one."""
        for position in range(1, len(atom)):
            if (atom[0], position) not in self._odd_ones:
                self._odd_ones[atom[0], position] = self._lacking(atom[0], position)
            if atom[position] in self._odd_ones[atom[0], position]:
                return position
        return None

    def _lacking(self, predicate: str, position: int) -> set[str]:
        present = {atom[position] for atom in self._given[predicate]}
        if not present or len(present) < len(self._given[predicate]):
            return set()
        peers: dict[Kind, set[str]] = defaultdict(set)
        for name in self._task.objects[ROOT]:
            peers[self._kinds[name] | {show_atom((predicate,))}].add(name)
        absent = [some - present for some in peers.values() if len(some) > min(position, 2)]
        return {name for names in absent if len(names) == 1 for name in names}


def _blanked(atom: Atom, position: int) -> Atom:
    return *atom[:position], "", *atom[position + 1 :]
