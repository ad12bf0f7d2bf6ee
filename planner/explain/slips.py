"""The mistakes in a problem file that would explain why an atom is missing."""

from collections import Counter, defaultdict
from difflib import SequenceMatcher

from translate.lifted import ROOT, Atom, LiftedTask


def show(atom: Atom) -> str:
    return f"({' '.join(atom)})"


def matches(pattern: Atom, atom: Atom) -> bool:
    return len(pattern) == len(atom) and all(
        x == y or x[0] == "?" for x, y in zip(pattern, atom, strict=True)
    )


class Slips:
    def __init__(self, task: LiftedTask) -> None:
        self._task = task
        self._functions = {
            x[0] for action in task.actions for x in action.cost if isinstance(x, tuple)
        }
        self._given: dict[str, list[Atom]] = defaultdict(list)
        # Where types are written as predicates, those say which objects are alike too.
        self._kinds: dict[str, set[str]] = defaultdict(set)
        fluents = task.fluents()
        for atom in [*task.init, *task.values]:
            self._given[atom[0]].append(atom)
            if len(atom) == 2 and atom[0] not in fluents:
                self._kinds[atom[1]].add(show(atom[:1]))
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
                    found.append(f"{show(atom)} in :init has '{name}' where a {wanted} is declared")
                    break
        return found[:3]

    def without_objects(self, predicates: set[str]) -> list[str]:
        """The empty types of the actions that could add one of the predicates."""
        return [
            f"no object has the type {' or '.join(kind)}, so '{action.name}' can never be taken"
            for action in self._task.actions
            if any(x.positive and x[0] in predicates for y in action.effects for x in y.literals)
            for kind in dict.fromkeys(action.parameters.values())
            if not self._task.members(kind)
        ]

    def behind(self, atom: Atom) -> tuple[int, str] | None:
        """How telling the slip is, from 1 to 4, and the slip."""
        given = self._given[atom[0]]
        if atom[0] in self._functions:
            return 4, f"the cost {show(atom)} has no value in :init"
        for other in given if len(atom) == 3 else ():
            if (
                matches(atom, (other[0], other[2], other[1]))
                and (other[0], *other[:0:-1]) not in given
            ):
                if self._is_symmetric(given):
                    return (
                        3,
                        f":init has {show(other)}, but not {show((other[0], other[2], other[1]))}",
                    )
                if "?" not in atom[1] + atom[2] and len(given) < 10:
                    return 1, f":init has {show(other)}, with the arguments the other way round"
        for position, name in enumerate(atom[1:], 1):
            present = Counter(x[position] for x in given)
            if name[0] != "?" and name not in present and set(present.values()) == {1}:
                kinds = self._kinds[name] | {show(atom[:1])}
                peers = [
                    x
                    for x in self._task.objects[ROOT]
                    if self._kinds[x] | {show(atom[:1])} == kinds
                ]
                if len(peers) > min(position, 2) and all(x in present or x == name for x in peers):
                    blank = tuple(x if i in (0, position) else "?" for i, x in enumerate(atom))
                    return (
                        2,
                        f":init has no {show(blank)}, but it has one for all others like '{name}'",
                    )
        for other in self._task.init:
            differing = [pair for pair in zip(atom, other, strict=False) if pair[0] != pair[1]]
            if len(other) == len(atom) and len(differing) == 1 and _is_typo(*differing[0]):
                # A name that :init uses again and again is meant.
                if sum(differing[0][1] in x for x in self._task.init) == 1:
                    return 2, f":init has {show(other)}, which is nearly {show(atom)}"
        return None

    def _is_symmetric(self, atoms: list[Atom]) -> bool:
        pairs = {atom[1:] for atom in atoms}
        return sum(pair[::-1] not in pairs for pair in pairs) <= min(2, len(pairs) // 3)


def _is_typo(one: str, other: str) -> bool:
    """Names that differ in their numbers alone are no slip of the pen."""
    letters = [name.strip("0123456789") for name in (one, other)]
    return letters[0] != letters[1] and SequenceMatcher(None, one, other).ratio() > 0.8
