"""Orders the goals by what their achievers need and spoil (after Koehler and Hoffmann, 2000)."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from planner.engines.lifted.kinds import Index, Kinds, ground_ranges
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask, Pattern, Schema
from translate.support.checkpoint import checkpoint
from translate.support.graphs import components

Fact = tuple[Pattern, bool]
ANY = -1  # in place of an object
CROWD = 16  # A fact that more goals need is common ground, and says nothing of their order.
MAX_ACHIEVERS = 200  # looked at for a goal, to keep set-up linear in the goals


class GoalOrder:
    """Goals are indexes into the task's. `order` has each after those in its `earlier`."""

    def __init__(self, task: NumberedTask, schemas: list[Schema]) -> None:
        self._task = task
        self._effects: dict[tuple[int, bool], list[tuple[Schema, Pattern]]] = defaultdict(list)
        for schema in schemas:
            for patterns, positive in ((schema.add, True), (schema.delete, False)):
                for pattern in patterns:
                    self._effects[pattern[0], positive].append((schema, pattern))
        self._types = [frozenset(members) for members in task.types]
        self._at_the_start = {task.relations.get(atom[0]) for atom in task.init}
        self._sure = cache(self._find_sure)
        needed_by = defaultdict(list)
        for goal, fact in enumerate(task.goal):
            checkpoint()
            for need in set(self.needs(fact)).union(*map(self._first_needs, self._sure(fact)[0])):
                needed_by[need].append(goal)
        graph = {}
        for goal, fact in enumerate(task.goal):
            crowds = [needed_by.get(spoilt, ()) for spoilt in self._sure(fact)[1]]
            graph[goal] = sorted({x for crowd in crowds if len(crowd) <= CROWD for x in crowd})
        self.order: list[int] = []
        self.earlier: dict[int, list[int]] = {}
        for component in components(graph):
            self.order += sorted(component)
            own = set(component)
            for goal in component:
                self.earlier[goal] = [other for other in graph[goal] if other not in own]

    def needs(self, fact: Fact) -> list[Fact]:
        """The fluent facts that every achiever needs."""
        return _definite(self._sure(fact)[0])

    def layers(self, space: Space) -> list[int]:
        """For each goal, how many rounds it takes to peel it off from the end: a goal can come last
        if it has an achiever whose needs none of the others spoils."""
        spoilers = defaultdict(list)
        for goal, fact in enumerate(self._task.goal):
            for spoilt in self._sure(fact)[1]:
                spoilers[spoilt].append(goal)
        if not space.wrong([space.literal(atom, False) for atom, true in spoilers if true]):
            return [0] * len(space.goal)  # They spoil only what is made on the way.

        @cache
        def in_the_way(literal: int) -> frozenset[int]:
            fact = tuple(space.atoms.rows[literal >> 1]), not literal & 1
            crowds = [spoilers.get(need, ()) for need in (fact, *self.needs(fact))]
            return frozenset(x for crowd in crowds if len(crowd) <= CROWD for x in crowd)

        ways = {}
        for goal, literal in enumerate(space.goal):
            checkpoint()
            steps = None if literal & 1 else space.achievers(literal >> 1, MAX_ACHIEVERS)
            ways[goal] = {frozenset().union(*map(in_the_way, space.needs[x])) for x in steps or ()}
            space.charge(500 * len(steps or ()))
        layers, left = [0] * len(ways), set(ways)
        while last := [
            goal
            for goal in left
            if not ways[goal] or any(left.isdisjoint(way - {goal}) for way in ways[goal])
        ]:
            checkpoint()
            left.difference_update(last)
            for goal in left:
                layers[goal] += 1
            space.charge(300 * len(left))
        return layers

    def depths(self) -> list[int]:
        """For each goal, a number that is below 0 if its achievers serve those of other goals, and
        not the other way round. A truck is parked when the parcels are delivered. Its driver goes
        home later still, as walking needs nothing else."""
        task, ranges = self._task, Kinds(self._task).ranges
        adds, needs = [], []
        for schema in task.schemas:
            new = [pattern for pattern in schema.add if pattern not in schema.pre]
            adds.append(ranges(schema, new))
            needs.append(ranges(schema, schema.pre))
        adding, needing = Index(adds), Index(needs)
        users = {number: needing.meeting(added) for number, added in enumerate(adds)}
        achievers = [
            adding.meeting(ground_ranges([atom] if positive else []))
            for atom, positive in task.goal
        ]
        final = set().union(*achievers)
        depths: dict[int, int] = {}
        for component in components(users):
            later = {other for number in component for other in users[number]} - set(component)
            depth = min([depths[other] - (other in final) for other in later], default=0)
            depths.update(dict.fromkeys(component, depth))
        for number, schema in enumerate(task.schemas):
            if depths[number] < 0 and sum(map(task.is_fluent, schema.pre)) == 1:
                depths[number] -= 1
        return [min([depths[number] for number in some], default=0) for some in achievers]

    def _find_sure(self, fact: Fact) -> tuple[list[Fact], list[Fact]]:
        """What every achiever needs, perhaps with ANY for an object; and what each one spoils."""
        needs, spoils = [], []
        for schema, values in self._achievers(fact):
            needs.append(self._facts(schema.pre, schema.absent, values))
            spoils.append(self._facts(schema.delete, schema.add, values))
        return _common(needs), _definite(_common(spoils))

    def _first_needs(self, fact: Fact) -> list[Fact]:
        """What it takes to bring the fact about for the first time. A crate may be lifted out of a
        truck, but only after it has been lifted into one."""
        if ANY not in fact[0]:
            return self.needs(fact)
        ways = [self._facts(x.pre, x.absent, values) for x, values in self._achievers(fact)]

        def comes_later(need: Fact) -> bool:
            return need[1] and need[0][0] not in self._at_the_start and fact in self._sure(need)[0]

        first = [way for way in ways if not any(map(comes_later, way))]
        return _definite(_common(first))

    def _achievers(self, fact: Fact) -> Iterator[tuple[Schema, dict[int, int]]]:
        atom, positive = fact
        for schema, pattern in self._effects.get((atom[0], positive), ()):
            values: dict[int, int] = {}
            if all(
                item == term
                if term >= 0
                else item == values.setdefault(term, item)
                and item in self._types[schema.types[~term]]
                for term, item in zip(pattern, atom, strict=True)
                if item != ANY
            ):
                yield schema, values

    def _facts(
        self, true: list[Pattern], false: list[Pattern], values: dict[int, int]
    ) -> set[Fact]:
        return {
            (tuple([values.get(term, max(term, ANY)) for term in pattern]), positive)
            for patterns, positive in ((true, True), (false, False))
            for pattern in patterns
            if self._task.is_fluent(pattern)
        }


def _common(sets: list[set[Fact]]) -> list[Fact]:
    return sorted(set.intersection(*sets)) if sets else []


def _definite(facts: list[Fact]) -> list[Fact]:
    return [fact for fact in facts if ANY not in fact[0]]
