"""Sets of atoms that may have parameters, as a few bit sets.

A macro for n objects may touch n^2 atoms, and n with each parameter. So the atoms without
parameters are bits of the state, under the key GROUND. Of any other atom, the first object is
replaced by HOLE to give its key, and picks the bit; if it has none, the bit is the lowest.
"""

from collections.abc import Iterable, Iterator, Mapping

from planner.plans.validation.evaluation import Evaluator
from translate.model.expressions import Atom
from translate.support.bits import bitset, members

AtomSet = dict[Atom, int]
GROUND: Atom = ()
HOLE = ""


class AtomSets:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._names: list[str] = []
        self._numbers: dict[str, int] = {}
        self._rows: dict[Atom, dict[int, int]] = {}  # by key and object: the bit in the state
        self._tested: dict[tuple[Atom, bool], int] = {}
        self._masks: dict[frozenset[str], tuple[int, int]] = {}  # over so many bits of the state
        self.work = 0

    def bit(self, name: str) -> int:
        if name not in self._numbers:
            self._numbers[name] = len(self._names)
            self._names.append(name)
        return 1 << self._numbers[name]

    def has(self, names: int, name: str) -> bool:
        return name in self._numbers and bool(names >> self._numbers[name] & 1)

    def of(self, atoms: list[Atom], truth: bool) -> AtomSet | None:
        """Static atoms without parameters are left out. None if one has not that truth."""
        return self.renamed(map(self._split, atoms), {}, truth)

    def renamed(
        self, pairs: Iterable[tuple[Atom, int]], names: Mapping[str, str], truth: bool
    ) -> AtomSet | None:
        result: AtomSet = {}
        for old, objects in pairs:
            self.work += 1 + objects.bit_length() // 4096
            new = (*old[:1], *map(names.get, old[1:], old[1:]))
            for key, bits in self._normal(new, objects):
                if key and not any(name[:1] == "?" for name in key[1:]):
                    if key[0] not in self._evaluator.changing:
                        if not self._all_are(key, bits, truth):
                            return None
                        continue
                    key, bits = GROUND, self._in_state(key, bits)
                result[key] = result[key] | bits if key in result else bits
        return result

    def restricted(self, atoms: AtomSet, predicates: frozenset[str]) -> AtomSet:
        """Those that have one of the predicates."""
        known = self._evaluator.atoms
        seen, mask = self._masks.get(predicates, (0, 0))
        mask |= bitset([bit for bit in range(seen, len(known)) if known[bit][0] in predicates])
        self._masks[predicates] = len(known), mask
        lifted = {key: bits for key, bits in atoms.items() if key and key[0] in predicates}
        return lifted | {GROUND: atoms.get(GROUND, 0) & mask}

    def listed(self, atoms: AtomSet) -> list[Atom]:
        found = self._evaluator.atoms_in(atoms.get(GROUND, 0))
        for key, bits in atoms.items():
            if key != GROUND:
                found += self._atoms(key, members(bits))
        return found

    def _split(self, atom: Atom) -> tuple[Atom, int]:
        for position in range(1, len(atom)):
            if atom[position][0] != "?":
                return (*atom[:position], HOLE, *atom[position + 1 :]), self.bit(atom[position])
        return atom, 1

    def _atoms(self, key: Atom, numbers: list[int]) -> list[Atom]:
        if HOLE not in key:
            return [key] * len(numbers)
        before, after = key[: key.index(HOLE)], key[key.index(HOLE) + 1 :]
        return [(*before, self._names[number], *after) for number in numbers]

    def _normal(self, key: Atom, bits: int) -> Iterator[tuple[Atom, int]]:
        """A parameter before the hole may have become an object."""
        first = next((name for name in key[1:] if name[:1] != "?"), HOLE)
        if first == HOLE or (HOLE in key and not any(name[:1] == "?" for name in key[1:])):
            yield key, bits
        else:
            self.work += bits.bit_count()
            yield from map(self._split, self._atoms(key, members(bits)))

    def _all_are(self, key: Atom, bits: int, truth: bool) -> bool:
        known = self._tested.get((key, truth), 0)
        new = members(bits & ~known)
        self.work += len(new) // 8
        if (not truth) in map(self._evaluator.test, self._atoms(key, new)):
            return False
        self._tested[key, truth] = known | bits
        return True

    def _in_state(self, key: Atom, bits: int) -> int:
        row, numbers = self._rows.setdefault(key, {}), members(bits)
        self.work += len(numbers) // 16
        new = [number for number in numbers if number not in row]
        row.update(zip(new, map(self._evaluator.index, self._atoms(key, new)), strict=True))
        return bitset([row[number] for number in numbers])


def meet(some: AtomSet, others: AtomSet) -> bool:
    return any(bits & others[key] for key, bits in some.items() if key in others)


def union(some: AtomSet, others: AtomSet) -> AtomSet:
    return some | {key: some[key] | bits if key in some else bits for key, bits in others.items()}


def without(some: AtomSet, others: AtomSet) -> AtomSet:
    pairs = ((k, bits ^ bits & others[k] if k in others else bits) for k, bits in some.items())
    return {key: bits for key, bits in pairs if bits}
