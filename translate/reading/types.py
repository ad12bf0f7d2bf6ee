"""The hierarchy of types, and the lists in which names are given types."""

from collections.abc import Iterable, Iterator

from translate.model.formulas import Type
from translate.model.task import ROOT
from translate.reading.sexpr import Node

ANYTHING: Type = (ROOT,)
UNKNOWN: Type = ()  # It stands in for an undeclared type, and clashes with no other.


class Types:
    """Its queries are for when all types and objects have been declared."""

    def __init__(self) -> None:
        self.parents: dict[str, set[str]] = {ROOT: set()}
        self.objects: dict[str, set[str]] = {}  # with the types that each is declared to have
        self._members: dict[Type, set[str]] = {}
        self._by_type: dict[str, list[str]] = {}
        self._overlaps: dict[tuple[Type, Type], bool] = {}

    def declare(self, name: str, parents: Type) -> None:
        self.parents.setdefault(name, set()).update(parents)
        for parent in parents:
            self.parents.setdefault(parent, set())

    def ancestors(self, kinds: Iterable[str]) -> set[str]:
        """With those types themselves."""
        found, stack = set(), [ROOT, *kinds]
        while stack:
            kind = stack.pop()
            if kind not in found:
                found.add(kind)
                stack += self.parents[kind]
        return found

    def objects_by_type(self) -> dict[str, list[str]]:
        if not self._by_type:
            self._by_type = {kind: [] for kind in self.parents}
            for name, kinds in self.objects.items():
                for kind in self.ancestors(kinds):
                    self._by_type[kind].append(name)
        return self._by_type

    def members(self, kind: Type) -> set[str]:
        if kind not in self._members:
            self._members[kind] = {name for part in kind for name in self.objects_by_type()[part]}
        return self._members[kind]

    def has(self, name: str, kind: Type) -> bool:
        """Whether the object has the type, as far as both are known."""
        return name in self.members(kind) or kind == UNKNOWN or not self.objects[name]

    def overlap(self, one: Type, other: Type) -> bool:
        """Whether an object has both types, or one that has both could be declared."""
        if one == other or ANYTHING in (one, other) or UNKNOWN in (one, other):
            return True
        if (one, other) not in self._overlaps:
            lineages = (self.ancestors([kind]) for kind in self.parents)
            common = any(some.intersection(one) and some.intersection(other) for some in lineages)
            shared = not self.members(one).isdisjoint(self.members(other))
            self._overlaps[one, other] = common or shared
        return self._overlaps[one, other]


def typed_list(node: Node, start: int) -> Iterator[tuple[range, Type, int]]:
    """The indices of each run of items, their type, and the index of that."""
    index = first = start
    while index < len(node):
        item = node[index]
        if isinstance(item, str) and item[0] == "-":
            items, kind = range(first, index), (item[1:],)
            if item == "-":
                index += 1
                kind = _type(node, index)
            yield items, kind, index
            first = index + 1
        index += 1
    yield range(first, len(node)), ANYTHING, first


def _type(node: Node, index: int) -> tuple:
    if index < len(node) and isinstance(either := node[index], Node):
        if either.head != "either" or len(either) < 2:
            raise either.malformed("expected a type or (either TYPE ...)")
        return tuple(either.word(i, "a type") for i in range(1, len(either)))
    if index >= len(node) or node[index][0] in "?-":
        raise node.malformed("expected a type after '-'", index - 1)
    return (node[index],)
