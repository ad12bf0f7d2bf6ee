"""The task as a finite graph over its *control* variables, whose edges shift the other fluents.

That is a vector addition system with states. A cycle of the graph is a macro that can be repeated.
"""

from math import inf
from typing import NamedTuple

from planner.numeric.loops.blocks import Block, Blocks, Summary, in_turn, most_repeats, shifted
from planner.search.progress import Progress, Work
from translate.lifted import Number
from translate.numeric.conditions import Test
from translate.numeric.expressions import Linear, linear
from translate.numeric.task import Operator, State

TRY_WORK, EDGE_WORK, RELAX_WORK = 700, 12_000, 60  # ticks
MAX_STEPS = 1_000  # of a run whose summary is made step by step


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
        self.nodes: list[State] = []
        self.edges: list[Edge] = []
        self.work = 0
        rules = ((i, self._rule(x)) for i, x in enumerate(self._task.operators))
        self._rules = [(number, rule) for number, rule in rules if rule]
        self._by_atom: dict[int, list[tuple]] = {}  # by one that they need, or -1
        conditions = self._task.conditions
        atoms = {conditions.literal(x, True): x for x in range(self._task.atoms)}
        for number, (guard, tests) in self._rules:
            atom = next((atoms[x] for x in conditions.conjuncts(guard) if x in atoms), -1)
            self._by_atom.setdefault(atom, []).append((number, guard, tests))
        self.work += 2 * EDGE_WORK * len(self._task.operators)

    def _rule(self, operator: Operator) -> tuple[int, list[tuple[Linear, bool]]] | None:
        """What it needs of the control variables, and its tests of the others. None if those are
        not linear, or if it does more with the others than add to them."""
        conditions, control = self._task.conditions, self.control
        read = conditions.variables(operator.conditions()) | operator.reads()
        if not control >= read | {x.variable for x in operator.effects if not x.additive}:
            return None
        guards, tests = [], []
        for part in conditions.conjuncts(operator.precondition):
            node = conditions.nodes[part]
            if control >= conditions.variables([part]):
                guards.append(part)
            elif isinstance(node, Test) and (form := linear(node.formula)):
                tests.append((form, node.strict))
            else:
                return None
        return conditions.gate(guards), tests

    def explore(self, start: State, budget: int, singly: bool) -> Work[bool]:
        """Returns whether the ticks were enough for all nodes. An operator that can be repeated
        is, as often as the control variables let it; and if `singly`, also once."""
        task, control = self._task, self.control
        self.nodes, self.edges = [tuple(x if i in control else 0 for i, x in enumerate(start))], []
        numbers = {self.nodes[0]: 0}
        for number, node in enumerate(self.nodes):
            rules = sorted(y for x, some in self._by_atom.items() if x < 0 or node[x] for y in some)
            before = len(self.edges)
            for index, guard, tests in rules:
                steps = (
                    self._steps(index, tests, node, singly)
                    if task.conditions.holds(guard, node)
                    else ()
                )
                for times, after, summary in steps:
                    if numbers.setdefault(after, len(numbers)) == len(self.nodes):
                        self.nodes.append(after)
                    self.edges.append(
                        Edge(number, numbers[after], self._blocks.of(index, times), summary)
                    )
            work = TRY_WORK * len(rules) + (EDGE_WORK + 60 * len(node)) * (
                len(self.edges) - before + 1
            )
            yield Progress(work=work)
            if (budget := budget - work) < 0:
                return False
        return True

    def _steps(
        self, index: int, tests: list[tuple[Linear, bool]], node: State, singly: bool
    ) -> list[tuple[int, State, Summary]]:
        task, control = self._task, self.control
        operator = task.operators[index]
        changes = task.changes(operator, node)
        after = tuple(changes.get(i, x) if i in control else 0 for i, x in enumerate(node))
        # What the control variables add to a test is known here.
        margins: dict[tuple[Linear, bool], Number] = {}
        for form, strict in tests:
            key = Linear(tuple(x for x in form.terms if x[0] not in control)), strict
            margins[key] = min(form.at(node), margins.get(key, form.at(node)))
        shift = {x: y for x, y in changes.items() if x not in control and y}
        once = Summary({}, margins, shift, task.cost(operator, node))
        steady, times = self._blocks.steady(index), 1
        inner = {x: y for x, y in steady.shift.items() if x in control} if steady else {}
        if steady and inner and after[: task.atoms] == node[: task.atoms]:
            own = {key: 0 for key in steady.margins if all(x in control for x, _ in key[0].terms)}
            mixed = any(x in inner for form, _ in tests for x, _ in form.terms)
            most = most_repeats(Summary({}, dict(own), inner, 0), node)
            times = 1 if most == inf or mixed else int(most)
        jump = (
            [(times, shifted(node, inner, times), in_turn([(once, times)], {}))]
            if times > 1
            else []
        )
        return jump + [(1, after, once)] * (singly or not jump)

    def summary(self, block: Block, state: State) -> Summary | None:
        """Of an operator's repetitions from that state on."""
        rule, parts = dict(self._rules).get(block.operator), []
        node = tuple(x if i in self.control else 0 for i, x in enumerate(state))
        for _ in range(block.times if rule and block.times <= MAX_STEPS else 0):
            assert rule
            _, node, once = self._steps(block.operator, rule[1], node, True)[-1]
            parts.append((once, 1))
        return in_turn(parts, {}) if parts else None

    def loops(self) -> list[Cycle]:
        """The edges that are cycles by themselves, each operator once."""
        edges = {x.block: x for x in reversed(self.edges) if x.start == x.end}
        return [self.cycle([edge]) for edge in reversed(edges.values())]

    def cycle(self, edges: list[Edge]) -> Cycle:
        """It begins at the node that is nearest to the start."""
        first = min(range(len(edges)), key=lambda x: edges[x].start)
        edges = edges[first:] + edges[:first]
        node = self.nodes[edges[0].start]
        used = set().union(*[self._uses(x.block.operator) for x in edges]) & self.control
        summary = in_turn([(x.summary, 1) for x in edges], {x: node[x] for x in sorted(used)})
        return Cycle(self._parts(edges), summary)

    def _parts(self, edges: list[Edge]) -> tuple[Block, ...]:
        return tuple(self._blocks.runs((x.block.operator, x.block.times) for x in edges))

    def _uses(self, number: int) -> set[int]:
        operator = self._task.operators[number]
        tested = self._task.conditions.variables([operator.precondition, *operator.conditions()])
        return tested | operator.reads() | {x.variable for x in operator.effects}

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
        return self._parts(edges[::-1])

    def best_cycle(self, worth: dict[int, Number], costly: bool) -> Cycle | None:
        """One whose shift is worth more than it costs, if there is any (Bellman and Ford)."""
        prices = {x: float(y) for x, y in worth.items()}
        weights = [
            (
                costly * float(x.summary.cost),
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
