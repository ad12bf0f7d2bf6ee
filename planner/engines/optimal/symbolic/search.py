"""Uniform-cost search from both ends, on sets of states (Torralba et al., AIJ 242, 2017).

It takes a step at the end where that should be cheaper, and abandons one that is far dearer than it
thought. It needs no heuristic, so conditional effects and axioms take nothing from it.

Invariant: an end has closed all states up to its distance `g`, and expanded those below. Each set
was compared with what the other end had closed, so no plan under `lower` has been missed.
"""

from collections import defaultdict
from math import gcd, inf
from typing import NamedTuple

from planner.engines.optimal.symbolic.diagrams import Diagram
from planner.engines.optimal.symbolic.encoding import Encoding
from planner.engines.optimal.symbolic.ordering import ordered
from planner.kernels.space import StateSpace
from planner.run.progress import SLICE, Work, briefly

PATIENCE, LEAST_STEP = 3, 10_000_000  # times the other end's expected work; and ticks


class End(NamedTuple):
    backwards: bool
    closed: Diagram
    open: dict[int, Diagram]
    layers: dict[int, list[Diagram]]  # by distance, then by the free steps within that
    g: float = -1  # infinite once it has seen all that it can


class Meeting(NamedTuple):
    cost: int
    states: Diagram
    g: int  # from the start


class SymbolicSearch:
    """No plan costs less than `lower`, which rises from pause to pause."""

    def __init__(
        self, space: StateSpace, costs: list[int], usable: bytes, rivals: list[int] | None
    ) -> None:
        self._space, self._costs, self._usable, self._rivals = space, costs, usable, rivals
        self._encoding = Encoding(space.task, ordered(space, usable))
        self.diagrams = self._encoding.diagrams
        self._relations: dict[int, list[tuple[Diagram, int]]] = {}
        self._constraints: list[Diagram] = []
        self._meeting: Meeting | None = None
        self.lower = 0

    def run(self) -> Work[list[int] | None]:
        """A cheapest plan, or None if there is none."""
        encoding, diagrams, task = self._encoding, self.diagrams, self._space.task
        yield from encoding.derive()
        by_cost = defaultdict(list)
        for operator, cost in enumerate(self._costs):
            if self._usable[operator]:
                by_cost[cost].append(operator)
        for cost in sorted(by_cost):
            self._relations[cost] = yield from encoding.relations(by_cost[cost])
        self._constraints = yield from encoding.constraints(self._rivals)
        roots = encoding.state(task.init), (yield from encoding.condition(task.goal))
        ends = [End(bool(i), diagrams.constant(False), {0: x}, {}) for i, x in enumerate(roots)]
        self._roots, expected, unit = roots, [0.0, 0.0], gcd(*by_cost) or 1
        while (bound := self._bound(ends, unit)) < (self._meeting.cost if self._meeting else inf):
            self.lower = max(self.lower, int(bound))
            side = expected[1] < expected[0]
            start, limit = diagrams.work, max(PATIENCE * expected[not side], LEAST_STEP)
            end = yield from briefly(self._step(ends[side], ends[not side]), int(limit // SLICE))
            expected[side] = (diagrams.work - start) * (1 if end else PATIENCE)
            ends[side] = end or ends[side]
        if self._meeting is None:
            return None
        cost, states, g = self._meeting
        state = encoding.example(states)
        path = (yield from self._trace(ends[0], state, g))[::-1]
        path += yield from self._trace(ends[1], state, cost - g)
        self.lower = cost
        return path

    def _bound(self, ends: list[End], unit: int) -> float:
        one, other = ends[0].g, ends[1].g
        return max(one, other, 0) if min(one, other) < 0 else one + other + unit

    def _step(self, end: End, other: End) -> Work[End]:
        """The end with one more layer."""
        diagrams, open_sets = self.diagrams, dict(end.open)
        if end.layers:
            g, last = int(end.g), diagrams.constant(False)
            for part in end.layers[g]:
                last = yield from diagrams.either(last, part)
            for cost in filter(None, self._relations):
                states = yield from self._image(last, cost, end.backwards)
                if len(self._relations) > 1:  # With one cost, these states are closed next.
                    yield from self._meet(states, g + cost, other)
                if g + cost in open_sets:
                    states = yield from diagrams.either(states, open_sets[g + cost])
                open_sets[g + cost] = states
        for g in sorted(open_sets):
            states, closed, parts = open_sets.pop(g), end.closed, []
            while states := (yield from self._new(states, closed, end.backwards)):
                parts.append(states)
                closed = yield from diagrams.either(closed, states)
                yield from self._meet(states, g, other)
                states = yield from self._image(states, 0, end.backwards)
            if parts:
                return End(end.backwards, closed, open_sets, end.layers | {g: parts}, g)
        return end._replace(g=inf)

    def _new(self, states: Diagram, closed: Diagram, backwards: bool) -> Work[Diagram]:
        states = yield from self.diagrams.minus(states, closed)
        for constraint in self._constraints if backwards else ():
            states = yield from self.diagrams.both(states, constraint)
        return states

    def _image(self, states: Diagram, cost: int, backwards: bool) -> Work[Diagram]:
        found = self.diagrams.constant(False)
        for relation, changing in self._relations.get(cost, ()):
            more = yield from self.diagrams.image(states, relation, changing, backwards)
            found = yield from self.diagrams.either(found, more)
        return found

    def _meet(self, states: Diagram, g: int, other: End) -> Work[None]:
        """An end that has not begun still knows its own states at distance 0."""
        root = self._roots[other.backwards]
        common = yield from self.diagrams.both(states, other.closed if other.layers else root)
        for rest, parts in (other.layers or {0: [root]}).items() if common else ():
            if self._meeting and g + rest >= self._meeting.cost:
                return
            for part in parts:
                if found := (yield from self.diagrams.both(common, part)):
                    self._meeting = Meeting(g + rest, found, g if other.backwards else rest)
                    return

    def _trace(self, end: End, state: list[int], g: int) -> Work[list[int]]:
        """The operators from the state to where this end began, which is g away."""
        encoding, diagrams, path = self._encoding, self.diagrams, []
        while not (yield from diagrams.both(encoding.state(state), self._roots[end.backwards])):
            cost, states = yield from self._nearer(end, encoding.state(state), g)
            nearer = encoding.example(states)
            source, target = (state, nearer) if end.backwards else (nearer, state)
            path.append(self._operator(source, target, cost))
            state, g = nearer, g - cost
        return path

    def _nearer(self, end: End, state: Diagram, g: int) -> Work[tuple[int, Diagram]]:
        """Of a free step, it takes the earliest part, so it cannot go round in circles."""
        for cost in sorted(self._relations, reverse=True):
            if g - cost in end.layers:
                neighbours = yield from self._image(state, cost, not end.backwards)
                for part in end.layers[g - cost]:
                    if found := (yield from self.diagrams.both(neighbours, part)):
                        return cost, found
        raise AssertionError("a state that was reached has no predecessor")

    def _operator(self, source: list[int], target: list[int], cost: int) -> int:
        space = self._space
        source, target = space.derived(source), space.derived(target)
        return next(
            operator
            for operator in space.applicable_operators(source)
            if self._costs[operator] == cost and space.result(source, [operator]) == target
        )
