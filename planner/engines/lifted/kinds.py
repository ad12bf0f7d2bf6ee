"""Which objects can stand where in a schema, and so which of its atoms can be another schema's."""

from collections import defaultdict

from planner.engines.lifted.task import NumberedTask, Pattern, Schema
from translate.support.checkpoint import checkpoint

Range = tuple[int, list[frozenset[int]]]  # a relation, and the objects for each position


class Kinds:
    """A parameter's *kind* is its type, narrowed by the static conditions on it alone. An untyped
    task says with those what a typed one says with types."""

    def __init__(self, task: NumberedTask) -> None:
        self._task = task
        self._known: dict[tuple[int, ...], frozenset[int]] = {}

    def of(self, schema: Schema) -> list[frozenset[int]]:
        """For each parameter."""
        kinds = []
        for variable, kind in enumerate(schema.types):
            own = [x for x in schema.pre if x[1:] == (~variable,) and not self._task.is_fluent(x)]
            key = kind, *[relation for relation, _ in own]
            if key not in self._known:
                members = frozenset(self._task.types[kind])
                self._known[key] = members.intersection(*map(self._task.static.firsts, key[1:]))
            kinds.append(self._known[key])
        return kinds

    def helpers(self) -> set[int]:
        """The objects whose steps may change an atom that is not about them, as a truck's do. A
        parcel is none, and so matters only to its own goals."""
        kinds = set()
        for schema in self._task.schemas:
            effects = schema.add + schema.delete
            for variable, kind in enumerate(self.of(schema)):
                if schema.updates or not all(~variable in effect for effect in effects):
                    kinds.add(kind)
        return set().union(*kinds)

    def ranges(self, schema: Schema, patterns: list[Pattern]) -> list[Range]:
        kinds = self.of(schema)
        return [
            (relation, [kinds[~term] if term < 0 else frozenset([term]) for term in terms])
            for relation, *terms in patterns
        ]


class Index:
    """Of several lists of ranges. A task may have thousands of schemas without parameters."""

    def __init__(self, lists: list[list[Range]]) -> None:
        self._by_relation: dict[int, list[tuple[int, Range]]] = defaultdict(list)
        for number, ranges in enumerate(lists):
            for each in ranges:
                self._by_relation[each[0]].append((number, each))

    def meeting(self, ranges: list[Range]) -> list[int]:
        """The numbers of the lists that may share an atom with those ranges."""
        checkpoint()
        pairs = [(own, other) for own in ranges for other in self._by_relation[own[0]]]
        return sorted({number for own, (number, other) in pairs if meet([own], [other])})


def ground_ranges(atoms: list[Pattern]) -> list[Range]:
    return [(relation, [frozenset([item]) for item in objects]) for relation, *objects in atoms]


def meet(some: list[Range], others: list[Range]) -> bool:
    """Whether an atom may be in both."""
    return any(
        relation == other and not any(map(frozenset.isdisjoint, objects, more))
        for relation, objects in some
        for other, more in others
    )
