"""The task as a finite graph over its control variables, whose edges shift the other fluents.

That is a vector addition system with states. A cycle of the graph is a macro that can be repeated.
A short path that only shifts some control variables is an inner loop, and becomes one edge.
"""

from collections import defaultdict
from functools import cache
from math import inf
from typing import NamedTuple

from planner.engines.numeric.loops.blocks import Block, Blocks
from planner.engines.numeric.loops.summaries import (
    LinearTest,
    Summary,
    drift,
    most_repeats,
    rounds_to_cover,
)
from planner.engines.numeric.loops.view import View
from planner.run.progress import Progress, Work
from translate.model.numeric.arithmetic import linear
from translate.model.numeric.task import State
from translate.support.checkpoint import checkpoint

TRY_WORK, EDGE_WORK, VALUE_WORK = 700, 12_000, 60  # ticks
MAX_INNER = 8  # edges in an inner loop
# A loop of several edges that can go round more often than this is only taken as a whole.
FEW_ROUNDS = 30
NO_ATOM = -1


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
    """`work` has the ticks that have not been reported yet."""

    def __init__(self, blocks: Blocks, control: set[int]) -> None:
        self._blocks, self._task, self.control = blocks, blocks.task, control
        self._view_for = cache(lambda variables: View(blocks, variables))
        self.view: View = self._view_for(frozenset(control))
        self.nodes: list[State] = []
        self.edges: list[Edge] = []
        self.work = 2 * EDGE_WORK * len(self._task.operators)
        conditions = self._task.conditions
        atoms = {conditions.literal(atom, True): atom for atom in range(self._task.atoms)}
        self._guards: dict[int, int] = {}  # of the operators that have a rule
        self._by_atom: dict[int, list[int]] = defaultdict(list)  # each under one atom that it needs
        for operator in range(len(self._task.operators)):
            checkpoint()
            if rule := self.view.rule(operator):
                self._guards[operator] = rule.guard
                needed = [atoms[part] for part in conditions.conjuncts(rule.guard) if part in atoms]
                self._by_atom[needed[0] if needed else NO_ATOM].append(operator)
        self._tests: dict[int, list[LinearTest]] = defaultdict(list)  # in the guards, by variable
        for test in conditions.tests(self._guards.values()):
            if form := linear(test.formula):
                for variable in form.variables():
                    self._tests[variable].append((form, test.strict))

    def explore(self, start: State, budget: int, singly: bool) -> Work[bool]:
        """Returns whether the ticks were enough for all nodes. An inner loop stops where it must,
        and where something else becomes possible; if `singly`, it may stop anywhere."""
        self.nodes, self.edges = [self.view.node(start)], []
        self._numbers, self._parents = {self.nodes[0]: 0}, dict[int, Edge]()
        for number, node in enumerate(self.nodes):
            for operator in self._applicable(node):
                checkpoint()
                block = self._blocks.of(operator)
                taken = self.view.take(block, node)
                if not taken or self._task.operators[operator].overflows(taken[0]):
                    continue
                if singly or not self._accelerate(number, block, taken[0]):
                    self._add(number, block, *taken)
            work, self.work = self.work, 0
            yield Progress(work=work)
            budget -= work
            if budget < 0:
                return False
        return True

    def loops(self) -> list[Cycle]:
        """The edges that are cycles by themselves, each block once."""
        edges = {edge.block: edge for edge in reversed(self.edges) if edge.start == edge.end}
        return [self.cycle([edge]) for edge in reversed(edges.values())]

    def cycle(self, edges: list[Edge]) -> Cycle:
        """It begins at the node that is nearest to the start."""
        first = edges.index(min(edges, key=lambda edge: edge.start))
        parts = [edge.block for edge in edges[first:] + edges[:first]]
        summary = self.view.cycle(parts, self.nodes[edges[first].start])
        assert summary
        return Cycle(tuple(parts), summary)

    def _applicable(self, node: State) -> list[int]:
        candidates = []
        for atom, operators in self._by_atom.items():
            if atom == NO_ATOM or node[atom]:
                candidates += operators
        self.work += TRY_WORK * len(candidates)
        holds = self._task.conditions.holds
        return [operator for operator in sorted(candidates) if holds(self._guards[operator], node)]

    def _add(self, start: int, block: Block, after: State, summary: Summary) -> None:
        edge = Edge(start, self._numbers.setdefault(after, len(self.nodes)), block, summary)
        self.edges.append(edge)
        self.work += EDGE_WORK + VALUE_WORK * len(after)
        if edge.end == len(self.nodes):
            self._parents[edge.end] = edge
            self.nodes.append(after)

    def _accelerate(self, start: int, block: Block, after: State) -> bool:
        """Adds the edges for the shortest inner loop that ends with this block. Returns whether
        they make the block's own edge needless."""
        path = [block]
        while after not in self._numbers and len(path) <= MAX_INNER:
            longest = self._add_inner_loop(start, path, after)
            if longest > (FEW_ROUNDS if len(path) > 1 else 1):
                return True
            if start not in self._parents:
                break
            parent = self._parents[start]
            start, path = parent.start, [parent.block, *path]
        return False

    def _add_inner_loop(self, start: int, path: list[Block], after: State) -> int:
        """If the path is one, adds an edge for each of its stops. Returns their most rounds."""
        node, atoms = self.nodes[start], self._task.atoms
        if node[:atoms] != after[:atoms]:
            return 0
        self.work += 2 * EDGE_WORK * len(path)
        moved = {
            variable for variable in range(atoms, len(node)) if node[variable] != after[variable]
        }
        summary = self._view_for(self.view.control - moved).cycle(path, node)
        stops = self._stops(summary, node) if summary else []
        for times in stops:
            loop = self._blocks.loop(path, times, summary)
            if taken := self.view.take(loop, node):
                self._add(start, loop, *taken)
        return max(stops, default=0)

    def _stops(self, summary: Summary, node: State) -> list[int]:
        """The numbers of rounds after which it must stop, or a test of a guard begins to pass."""
        of_the_control = {
            (form, strict): margin
            for (form, strict), margin in summary.margins.items()
            if self.control.issuperset(form.variables())
        }
        most = most_repeats(summary._replace(margins=of_the_control), node)
        stops = set() if most == inf else {int(most)}
        for form, strict in {test for variable in summary.shift for test in self._tests[variable]}:
            lack, gain = -form.at(node), drift(form, summary.shift)
            if gain > 0 and (lack > 0 or (strict and not lack)):
                stops.add(rounds_to_cover(lack, gain, exceed=strict))
        # One round is no news, or each would be followed by all the other stops again.
        return sorted(rounds for rounds in stops if 1 < rounds <= most)
