"""The mistakes that would explain why an atom is missing, each with the edit that mends it."""

from collections.abc import Iterator
from itertools import islice, product
from math import prod
from operator import attrgetter

from planner.explain.causes import Causes
from planner.explain.edits import Edit
from planner.explain.groups import Groups
from planner.explain.patterns import Patterns
from translate.model.expressions import Atom, show_atom, terms_in
from translate.model.formulas import literals_in
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint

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
        self._init, self._groups = Patterns(task), Groups(task)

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
            checkpoint()
            ranges = self._init.likely_arguments(predicate)
            if prod(map(len, ranges)) <= MAX_ATOMS:
                atoms = ((predicate, *names) for names in product(*ranges))
                found += [atom for atom in atoms if self._groups.gaps_filled_by(atom)]
        if len(found) > MAX_INSTANCES:
            return []
        return [edit for atom in found for edit in self._giving(atom, False)]

    def _instances(self, pattern: Atom) -> Iterator[Atom]:
        """Those that fit the declared types."""
        ranges = []
        for term, kind in zip(pattern[1:], self._task.signatures[pattern[0]], strict=True):
            if term[0] != "?" and not self._init.has_type(term, kind):
                return iter(())
            ranges.append(self._task.members(kind)[:MAX_INSTANCES] if term[0] == "?" else [term])
        return ((pattern[0], *names) for names in islice(product(*ranges), MAX_INSTANCES))

    def _giving(self, atom: Atom, is_dead_end: bool) -> Iterator[Edit]:
        """A changing atom is not added beside one that it excludes, such as a second place."""
        checkpoint()
        yield from self._replacements(atom)
        if self._groups.has_rival(atom):
            return
        # To make a goal true from the start is to give up on it.
        penalty = GUESSED if atom in self._goals and atom[0] in self._fluents else 0
        mirror, gaps = self._init.mirror_of(atom), self._groups.gaps_filled_by(atom)
        if mirror and self._init.is_symmetric(atom[0]):
            yield Edit(TELLING, atom, f":init has {show_atom(mirror)}, but not {show_atom(atom)}")
        elif gaps > 1:
            yield Edit(TELLING, atom)
        elif position := self._init.odd_one_out(atom):
            words = [word if at in (0, position) else "?" for at, word in enumerate(atom)]
            peers = f"but it has one for all others like '{atom[position]}'"
            yield Edit(LIKELY + penalty, atom, f":init has no {show_atom(tuple(words))}, {peers}")
        elif gaps and len(atom) > 1 and not self._init.has_any(atom[0]):
            # One object would do as well as another, so the edit is just an example.
            blank = show_atom((atom[0], *"?" * (len(atom) - 1)))
            yield Edit(GUESSED + penalty, atom, f":init has no {blank}")
        elif gaps:
            yield Edit(LIKELY + penalty, atom)
        elif is_dead_end:
            yield Edit(GUESSED + len(atom) - 2 + penalty, atom)

    def _replacements(self, atom: Atom) -> Iterator[Edit]:
        mirror = self._init.mirror_of(atom)
        if mirror and not self._init.is_symmetric(atom[0]):
            sign = f":init has {show_atom(mirror)}, with the arguments the other way round"
            yield Edit(GUESSED + 1, atom, sign, mirror)
        for other in self._init.misspellings_of(atom):
            sign = f":init has {show_atom(other)}, which is nearly {show_atom(atom)}"
            yield Edit(LIKELY, atom, sign, other)
