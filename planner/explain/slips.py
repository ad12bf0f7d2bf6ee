"""The mistakes in a problem file that would explain why an atom is missing."""

from collections import Counter, defaultdict
from difflib import SequenceMatcher

from translate.model.expressions import Atom, show_atom, terms_in
from translate.model.task import ROOT, LiftedTask


def matches(pattern: Atom, atom: Atom) -> bool:
    if len(pattern) != len(atom):
        return False
    return all(term == name or term[0] == "?" for term, name in zip(pattern, atom, strict=True))


def _mirrored(atom: Atom) -> Atom:
    return atom[0], *reversed(atom[1:])


def unset_functions(task: LiftedTask) -> list[str]:
    """The slips of giving no value at all to a function that a condition reads."""
    read = {term[0] for test in task.comparisons() for term in terms_in(test.difference)}
    missing = sorted(read - {term[0] for term in task.values})
    return [f":init gives '{name}' no value" for name in missing]


class Slips:
    def __init__(self, task: LiftedTask) -> None:
        self._task = task
        self._functions = {term[0] for action in task.actions for term in terms_in(action.cost)}
        self._given: dict[str, list[Atom]] = defaultdict(list)
        # Where types are written as predicates, those say which objects are alike too.
        self._kinds: dict[str, set[str]] = defaultdict(set)
        fluents = task.fluents()
        for atom in [*task.init, *task.values]:
            self._given[atom[0]].append(atom)
            if len(atom) == 2 and atom[0] not in fluents:
                self._kinds[atom[1]].add(show_atom(atom[:1]))
        for kind, names in task.objects.items():
            for name in names:
                self._kinds[name].add(kind)

    def in_general(self) -> list[str]:
        """Those that stand out whatever is missing."""
        task, found = self._task, []
        for atom in task.init:
            for name, kind in zip(atom[1:], task.signatures[atom[0]], strict=True):
                if self._kinds[name].isdisjoint(kind):
                    wanted = " or ".join(kind)
                    found.append(
                        f"{show_atom(atom)} in :init has '{name}' where a {wanted} is declared"
                    )
                    break
        return unset_functions(task) + found[:3]

    def without_objects(self, predicates: set[str]) -> list[str]:
        """The empty types of the actions that could add one of the predicates."""
        found = []
        for action in self._task.actions:
            added = {result.predicate for result in action.results() if result.positive}
            if added.isdisjoint(predicates):
                continue
            for kind in dict.fromkeys(action.parameters.values()):
                if not self._task.members(kind):
                    cause = f"no object has the type {' or '.join(kind)}"
                    found.append(f"{cause}, so '{action.name}' can never be taken")
        return found

    def behind(self, atom: Atom) -> tuple[int, str] | None:
        """How telling the slip is, from 1 to 4, and the slip."""
        if atom[0] in self._functions:
            return 4, f"the cost {show_atom(atom)} has no value in :init"
        return self._other_way_round(atom) or self._unlike_its_peers(atom) or self._misspelt(atom)

    def _other_way_round(self, atom: Atom) -> tuple[int, str] | None:
        given = self._given[atom[0]]
        if len(atom) != 3:
            return None
        for other in given:
            if matches(atom, _mirrored(other)) and _mirrored(other) not in given:
                if self._is_symmetric(given):
                    return 3, f":init has {show_atom(other)}, but not {show_atom(_mirrored(other))}"
                if "?" not in atom[1] + atom[2] and len(given) < 10:
                    return (
                        1,
                        f":init has {show_atom(other)}, with the arguments the other way round",
                    )
        return None

    def _unlike_its_peers(self, atom: Atom) -> tuple[int, str] | None:
        """Every other object of its kind is in exactly one such atom."""
        own_kind = {show_atom(atom[:1])}
        for position, name in enumerate(atom[1:], 1):
            present = Counter(other[position] for other in self._given[atom[0]])
            if name[0] == "?" or name in present or set(present.values()) != {1}:
                continue
            kinds = self._kinds[name] | own_kind
            objects = self._task.objects[ROOT]
            peers = {other for other in objects if self._kinds[other] | own_kind == kinds}
            if len(peers) > min(position, 2) and peers - {name} <= present.keys():
                blank = show_atom(
                    tuple(word if at in (0, position) else "?" for at, word in enumerate(atom))
                )
                return 2, f":init has no {blank}, but it has one for all others like '{name}'"
        return None

    def _misspelt(self, atom: Atom) -> tuple[int, str] | None:
        for other in self._task.init:
            differing = [pair for pair in zip(atom, other, strict=False) if pair[0] != pair[1]]
            if len(other) == len(atom) and len(differing) == 1 and _is_typo(*differing[0]):
                # A name that :init uses again and again is meant.
                if sum(differing[0][1] in x for x in self._task.init) == 1:
                    return 2, f":init has {show_atom(other)}, which is nearly {show_atom(atom)}"
        return None

    def _is_symmetric(self, atoms: list[Atom]) -> bool:
        pairs = {atom[1:] for atom in atoms}
        return sum(pair[::-1] not in pairs for pair in pairs) <= min(2, len(pairs) // 3)


def _is_typo(one: str, other: str) -> bool:
    """Names that differ in their numbers alone are no slip of the pen."""
    letters = [name.strip("0123456789") for name in (one, other)]
    return letters[0] != letters[1] and SequenceMatcher(None, one, other).ratio() > 0.8
