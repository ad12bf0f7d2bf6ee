"""The task as a finite graph over its *control* variables, whose edges shift the other fluents.

That is a vector addition system with states. A cycle of the graph is a macro that can be repeated.
A short path that only shifts some control variables is an inner loop, and becomes one edge.
"""

from fractions import Fraction
from functools import cache
from math import inf
from typing import NamedTuple

from planner.engines.numeric.loops.blocks import Block, Blocks, Summary, drift, most_repeats
from planner.engines.numeric.loops.view import View
from planner.run.progress import Progress, Work
from translate.lifted import Number
from translate.model.numeric.arithmetic import Linear, linear
from translate.model.numeric.conditions import Test
from translate.model.numeric.task import State

TRY_WORK, EDGE_WORK, RELAX_WORK = 700, 12_000, 60  # ticks
MAX_INNER = 8  # edges in an inner loop
# A loop of several edges that can go round more often than this is only taken as a whole.
FEW_ROUNDS = 30
TIE = Fraction(1, 2**20)  # what each step costs on top, so that a cheap plan is short too


class Edge(NamedTuple):
    start: int
    end: int
    block: Block
    summary: Summary  # of all its repetitions, and of the other fluents only


class Cycle(NamedTuple):
    parts: tuple[Block, ...]
    summary: Summary

    def __hash__(self) -> int:
        return hash(self.parts)


class Graph:
    """A node is a state whose other fluents are 0."""

    def __init__(self, blocks: Blocks, control: set[int]) -> None:
        self._blocks, self._task, self.control = blocks, blocks.task, control
        self._view_for = cache(lambda some: View(blocks, some))
        self.view: View = self._view_for(frozenset(control))
        self.nodes: list[State] = []
        self.edges: list[Edge] = []
        self.work = 2 * EDGE_WORK * len(self._task.operators)
        self._by_atom: dict[int, list[tuple[int, int]]] = {}  # operators and guards; -1 for no atom
        conditions = self._task.conditions
        atoms = {conditions.literal(x, True): x for x in range(self._task.atoms)}
        for number in range(len(self._task.operators)):
            if rule := self.view.rule(number):
                atom = next((atoms[x] for x in conditions.conjuncts(rule[0]) if x in atoms), -1)
                self._by_atom.setdefault(atom, []).append((number, rule[0]))
        self._tests: dict[int, list[tuple[Linear, bool]]] = {}  # of the control, by a variable
        guards = [guard for some in self._by_atom.values() for _, guard in some]
        for node in map(conditions.nodes.__getitem__, conditions.below(guards)):
            if isinstance(node, Test) and (form := linear(node.formula)):
                for variable, _ in form.terms:
                    self._tests.setdefault(variable, []).append((form, node.strict))

    def explore(self, start: State, budget: int, singly: bool) -> Work[bool]:
        """Returns whether the ticks were enough for all nodes. An inner loop stops where it must,
        and where something else becomes possible; if `singly`, it may stop anywhere."""
        self.nodes, self.edges = [self.view.node(start)], []
        self._numbers, self._parents = {self.nodes[0]: 0}, dict[int, Edge]()
        for number, node in enumerate(self.nodes):
            rules = sorted(y for x, some in self._by_atom.items() if x < 0 or node[x] for y in some)
            self.work += TRY_WORK * len(rules)
            for block in [
                self._blocks.of(x) for x, y in rules if self._task.conditions.holds(y, node)
            ]:
                taken = self.view.take(block, node)
                if not taken or self._task.operators[block.operator].overflows(taken[0]):
                    continue
                if singly or not self._accelerate(number, block, taken[0]):
                    self._add(number, block, *taken)
            work, self.work = self.work, 0
            yield Progress(work=work)
            if (budget := budget - work) < 0:
                return False
        return True

    def _add(self, start: int, block: Block, after: State, summary: Summary) -> None:
        self.edges.append(
            Edge(start, self._numbers.setdefault(after, len(self.nodes)), block, summary)
        )
        self.work += EDGE_WORK + 60 * len(after)
        if self.edges[-1].end == len(self.nodes):
            self._parents[len(self.nodes)] = self.edges[-1]
            self.nodes.append(after)

    def _accelerate(self, start: int, block: Block, after: State) -> bool:
        """Adds the edges for the shortest inner loop that ends with this block. Returns whether
        they make the block's own edge needless."""
        atoms, path = self._task.atoms, [block]
        while after not in self._numbers and len(path) <= MAX_INNER:
            node = self.nodes[start]
            if node[:atoms] == after[:atoms]:
                self.work += 2 * EDGE_WORK * len(path)
                moved = {x for x in range(atoms, len(node)) if node[x] != after[x]}
                if summary := self._view_for(self.view.control - moved).cycle(path, node):
                    stops = self._stops(summary, node)
                    for times in stops:
                        loop = self._blocks.loop(path, times, summary)
                        if taken := self.view.take(loop, node):
                            self._add(start, loop, *taken)
                    if max(stops, default=0) > (FEW_ROUNDS if path[1:] else 1):
                        return True
            if start not in self._parents:
                break
            start, path = self._parents[start].start, [self._parents[start].block, *path]
        return False

    def _stops(self, summary: Summary, node: State) -> list[int]:
        own = {
            x: y
            for x, y in summary.margins.items()
            if all(z in self.control for z, _ in x[0].terms)
        }
        most = most_repeats(summary._replace(margins=own), node)
        stops = set() if most == inf else {int(most)}
        for form, strict in {y for x in summary.shift for y in self._tests.get(x, ())}:
            lack, gain = -form.at(node), drift(form, summary.shift)
            if gain > 0 and (lack > 0 or (strict and not lack)):
                stops.add(lack // gain + 1 if strict else -(-lack // gain))
        # One round is no news, or each would be followed by all the other stops again.
        return sorted(x for x in stops if 1 < x <= most)

    def loops(self) -> list[Cycle]:
        """The edges that are cycles by themselves, each block once."""
        edges = {x.block: x for x in reversed(self.edges) if x.start == x.end}
        return [self.cycle([edge]) for edge in reversed(edges.values())]

    def cycle(self, edges: list[Edge]) -> Cycle:
        """It begins at the node that is nearest to the start."""
        first = min(range(len(edges)), key=lambda x: edges[x].start)
        parts = [x.block for x in edges[first:] + edges[:first]]
        summary = self.view.cycle(parts, self.nodes[edges[first].start])
        assert summary
        return Cycle(tuple(parts), summary)

    def best_path(self, worth: dict[int, Number], enough: Number) -> tuple[Block, ...]:
        """From the start to the nearest node where the shift can be worth `enough`, or else to
        where it is worth most. No cycle may be worth anything."""
        gains = [
            sum(float(worth.get(y, 0) * z) for y, z in x.summary.shift.items()) for x in self.edges
        ]
        best = [0.0] + [-inf] * (len(self.nodes) - 1)
        parents: dict[int, Edge] = {}
        for _ in self.nodes:
            changed = False
            for edge, gain in zip(self.edges, gains, strict=True):
                if best[edge.start] + gain > best[edge.end] + 1e-9 and edge.end:
                    best[edge.end], parents[edge.end], changed = best[edge.start] + gain, edge, True
            self.work += RELAX_WORK * len(gains)
            if not changed or max(best) >= enough:
                break
        node = next((i for i, x in enumerate(best) if x >= enough), best.index(max(best)))
        edges: list[Edge] = []
        while node and len(edges) < len(self.nodes):
            edges.append(parents[node])
            node = edges[-1].start
        return tuple(x.block for x in reversed(edges))

    def best_cycle(self, worth: dict[int, Number], costly: bool) -> Cycle | None:
        """One whose shift is worth more than it costs, if there is any (Bellman and Ford)."""
        prices = {x: float(y) for x, y in worth.items()}
        weights = [
            (
                costly * (float(max(x.summary.cost, 0)) + float(TIE) * x.block.length),
                sum(prices.get(y, 0) * float(z) for y, z in x.summary.shift.items()),
            )
            for x in self.edges
        ]
        arcs = [
            (x.start, x.end, cost - gain + 1e-9 * (abs(cost) + abs(gain)), x)
            for x, (cost, gain) in zip(self.edges, weights, strict=True)
        ]
        distances: list[float] = [0] * len(self.nodes)
        parents: list[Edge | None] = [None] * len(self.nodes)
        self.work += 10 * RELAX_WORK * len(arcs)
        for _ in self.nodes:
            changed = -1
            for start, end, weight, edge in arcs:
                if distances[start] + weight < distances[end]:
                    distances[end], parents[end], changed = distances[start] + weight, edge, end
            self.work += RELAX_WORK * len(arcs)
            if changed < 0:
                return None
            seen: dict[int, Edge] = {}
            while changed not in seen and (parent := parents[changed]):
                seen[changed], changed = parent, parent.start
            if changed in seen:
                return self.cycle(list(seen.values())[list(seen).index(changed) :][::-1])
        return None
