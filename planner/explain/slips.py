"""The mistakes that would explain why an atom is missing, each with the edit that mends it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice, product
from math import prod
from operator import attrgetter

from planner.explain.causes import Causes
from planner.explain.edits import Edit
from planner.explain.groups import Groups
from translate.model.expressions import Atom, show_atom, terms_in
from translate.model.formulas import literals_in
from translate.model.task import ROOT, LiftedTask
from translate.support.errors import closest

# How doubtful an edit is. A bare guess is more so with each argument, as it has more rivals.
CERTAIN, TELLING, LIKELY, GUESSED = 0, 1, 2, 3
MAX_INSTANCES = 50  # of a missing atom that has variables
MAX_ATOMS = 5_000  # of a predicate that are looked through


def swap_edits(task: LiftedTask) -> list[Edit]:
    """For the atoms that the reader has found to be against their declared types."""
    edits = []
    for written, meant, line, section in task.swaps:
        sign = f"{show_atom(written)} on line {line} has its arguments the wrong way round"
        if written[0] in task.signatures:
            edits.append(Edit(CERTAIN, meant, sign, written, section, line))
    return edits


class Slips:
    def __init__(self, task: LiftedTask) -> None:
        self._task, self._derived, self._fluents = task, task.derived(), task.fluents()
        self._functions = {term[0] for action in task.actions for term in terms_in(action.cost)}
        self._goals = {literal.atom({}) for literal in literals_in(task.goal)}
        self._given: dict[str, dict[Atom, None]] = defaultdict(dict)
        # Where types are written as predicates, those say which objects are alike too.
        self._kinds: dict[str, frozenset[str]] = defaultdict(frozenset)
        for atom in task.init:
            self._given[atom[0]][atom] = None
            if len(atom) == 2 and atom[0] not in self._fluents:
                self._kinds[atom[1]] |= {show_atom(atom[:1])}
        for kind, names in task.objects.items():
            for name in names:
                self._kinds[name] |= {kind}
        self._uses = Counter(word for atom in task.init for word in set(atom))
        self._groups = Groups(task)
        self._columns: dict[tuple[str, int], set[str]] = {}

    def edits(self, causes: Causes | None) -> list[Edit]:
        """The least doubtful first. Without causes, the goal is within the relaxation's reach."""
        found = list(self._for_missing(causes)) if causes else []
        return sorted(dict.fromkeys(found + self._gap_fillers()), key=attrgetter("doubt"))

    def _for_missing(self, causes: Causes) -> Iterator[Edit]:
        for pattern in causes.missing:
            if pattern[0] in self._functions:
                if not any(name[0] == "?" for name in pattern):
                    sign = f"the cost {show_atom(pattern)} has no value in :init"
                    yield Edit(LIKELY, pattern, sign, is_value=True)
            elif pattern[0] not in self._derived and pattern[0] in self._task.signatures:
                for atom in self._instances(pattern):
                    yield from self._giving(atom, causes.is_dead_end(pattern))

    def _gap_fillers(self) -> list[Edit]:
        """Atoms like those of :init, whose groups it leaves empty. If there are many, it is meant
        to be so."""
        found = []
        for predicate in sorted(self._fluents):
            columns = list(zip(*self._given[predicate], strict=True))[1:]
            declared = map(self._task.members, self._task.signatures[predicate])
            ranges = list(map(self._like, columns) if columns else declared)
            if prod(map(len, ranges)) <= MAX_ATOMS:
                atoms = ((predicate, *names) for names in product(*ranges))
                found += [atom for atom in atoms if self._groups.gaps_filled_by(atom)]
        edits = [edit for atom in found[: MAX_INSTANCES + 1] for edit in self._giving(atom, False)]
        return edits if len(found) <= MAX_INSTANCES else []

    def _like(self, names: tuple[str, ...]) -> list[str]:
        kinds = {self._kinds[name] for name in names}
        return [name for name in self._task.objects[ROOT] if self._kinds[name] in kinds]

    def _instances(self, pattern: Atom) -> Iterator[Atom]:
        """Those that fit the declared types."""
        ranges: list[Iterable[str]] = []
        for term, kind in zip(pattern[1:], self._task.signatures[pattern[0]], strict=True):
            members = self._task.members(kind)
            ranges.append(members if term[0] == "?" else {term}.intersection(members))
        return ((pattern[0], *names) for names in islice(product(*ranges), MAX_INSTANCES))

    def _giving(self, atom: Atom, is_dead_end: bool) -> Iterator[Edit]:
        """A changing atom is not added beside one that it excludes, such as a second place."""
        yield from self._replacements(atom)
        if self._groups.has_rival(atom):
            return
        # To make a goal true from the start is to give up on it.
        penalty = GUESSED if atom in self._goals and atom[0] in self._fluents else 0
        mirrored = _mirrored(atom)
        if len(atom) == 3 and mirrored in self._given[atom[0]] and self._is_symmetric(atom[0]):
            yield Edit(TELLING, atom, f":init has {show_atom(mirrored)}, but not {show_atom(atom)}")
        elif self._groups.gaps_filled_by(atom) > 1:
            yield Edit(TELLING, atom)
        elif sign := self._unlike_its_peers(atom):
            yield Edit(LIKELY + penalty, atom, sign)
        elif self._groups.gaps_filled_by(atom):
            is_novel = len(atom) > 1 and not self._given[atom[0]]
            yield Edit(LIKELY + is_novel + penalty, atom, self._lacks_its_kind(atom))
        elif is_dead_end:
            yield Edit(GUESSED + len(atom) - 2 + penalty, atom)

    def _replacements(self, atom: Atom) -> Iterator[Edit]:
        mirrored, given = _mirrored(atom), self._given[atom[0]]
        if len(atom) == 3 and mirrored in given and not self._is_symmetric(atom[0]):
            sign = f":init has {show_atom(mirrored)}, with the arguments the other way round"
            yield Edit(GUESSED + 1, atom, sign, mirrored)
        # A name that :init uses again and again is meant.
        for other in self._with_rare_names:
            differing = [pair for pair in zip(atom, other, strict=False) if pair[0] != pair[1]]
            if len(other) == len(atom) and len(differing) == 1:
                meant, written = differing[0]
                if self._uses[written] == 1 and closest(written, [meant]):
                    sign = f":init has {show_atom(other)}, which is nearly {show_atom(atom)}"
                    yield Edit(LIKELY, atom, sign, other)

    @cached_property
    def _with_rare_names(self) -> list[Atom]:
        rare = (atom for atom in self._task.init if 1 in map(self._uses.get, atom))
        return list(islice(rare, MAX_INSTANCES))

    def _unlike_its_peers(self, atom: Atom) -> str | None:
        """Every other object of its kind is in exactly one such atom."""
        own_kind = {show_atom(atom[:1])}
        for position, name in enumerate(atom[1:], 1):
            present = self._column(atom[0], position)
            if not present or name in present:
                continue
            kinds = self._kinds[name] | own_kind
            objects = self._task.objects[ROOT]
            peers = {other for other in objects if self._kinds[other] | own_kind == kinds}
            if len(peers) > min(position, 2) and peers - {name} <= present:
                words = [word if at in (0, position) else "?" for at, word in enumerate(atom)]
                blank = show_atom(tuple(words))
                return f":init has no {blank}, but it has one for all others like '{name}'"
        return None

    def _lacks_its_kind(self, atom: Atom) -> str:
        """Where one object would do as well as another, the edit is just an example."""
        if len(atom) == 1:
            return ""
        pattern = (*atom[:-1], "?")
        has_one = any(other[:-1] == atom[:-1] for other in self._given[atom[0]])
        return "" if has_one else f":init has no {show_atom(pattern)}"

    def _column(self, predicate: str, position: int) -> set[str]:
        """The objects at that position in :init; or none, if one of them is there twice."""
        if (predicate, position) not in self._columns:
            names = {atom[position] for atom in self._given[predicate]}
            is_key = len(names) == len(self._given[predicate])
            self._columns[predicate, position] = names if is_key else set()
        return self._columns[predicate, position]

    def _is_symmetric(self, predicate: str) -> bool:
        """But for an atom or two."""
        atoms = self._given[predicate]
        return sum(_mirrored(atom) not in atoms for atom in atoms) <= min(2, len(atoms) // 3)


def _mirrored(atom: Atom) -> Atom:
    return atom[0], *reversed(atom[1:])
