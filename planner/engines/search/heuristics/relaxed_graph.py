"""The delete relaxation as an AND/OR graph (Keyder and Geffner, 2008), with shared preconditions.

Layout: a unit fires when all its `inputs` are reached, and reaches its `outputs`. Nodes are the
facts, then conjunctions that many operators share, then those of `negation`. Equal preconditions
share a unit. Outputs are numbered through all units; `operator_of` and `unit_of` go by that number.
A unit of work on the graph is `tick` sixteenths of a tick, as a large one misses the cache.

Invariants: sharing leaves additive costs as they are, and spares most of the counting in a large
task. A unit has each input and output once; of two operators for an output, the cheaper stays.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.prefix_tree import PrefixTree
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.operators import Operators, first_effect
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    contains,
    count,
    end_row,
    i32,
    i64,
    row,
    view,
)

from planner.engines.search.heuristics.negation import negation
from translate.support.checkpoint import checkpoint

NO_OPERATOR = cython.declare(i32, -1)


@cython.final
@cython.cclass
class _Rules:
    """One rule for an operator's plain effects, one for each other condition, one per axiom."""

    bodies: Rows  # facts by rank, so that the commonest come first and prefixes are shared
    heads: Rows
    operators: Ints
    fact_at: Ints
    rank: Ints

    def __init__(self, space: StateSpace, usable: bytes) -> None:
        self.bodies, self.heads = Rows(), Rows()
        uses = Ints(space.facts, 0)
        for fact in space.operators.pre.items:
            uses[fact] += 1
        for fact in space.operators.conditions.items:
            uses[fact] += 1
        keys = vector[i64]()
        for fact in range(space.facts):
            keys.push_back(-(cython.cast(i64, uses[fact]) << 32) + fact)
        sort(keys.begin(), keys.end())
        self.rank.resize(space.facts)
        for rank in range(space.facts):
            self.fact_at.push_back(cython.cast(i32, keys[rank]))
            self.rank[self.fact_at[rank]] = rank
        for operator in range(count(space.operators.pre)):
            if not operator & 0xFFF:
                checkpoint()
            if usable[operator]:
                self.add(space.operators, operator, operator)
        for axiom in range(count(space.axioms.pre)):
            self.add(space.axioms, axiom, NO_OPERATOR)

    @cython.cfunc
    def add(self, table: Operators, index: i32, operator: i32) -> cython.void:
        pre = row(table.pre, index)
        first, end = first_effect(table, index), first_effect(table, index + 1)
        for effect in range(first, end):
            if row(table.conditions, effect).size():
                self.heads.items.push_back(table.effects.items[effect])
                self.end_rule(pre, row(table.conditions, effect), operator)
        for effect in range(first, end):
            if not row(table.conditions, effect).size():
                self.heads.items.push_back(table.effects.items[effect])
        if self.heads.items.size() > self.heads.start.back():
            self.end_rule(pre, pre, operator)

    @cython.cfunc
    def end_rule(self, pre: Span, condition: Span, operator: i32) -> cython.void:
        for fact in pre:
            self.bodies.items.push_back(self.rank[fact])
        for fact in condition:
            if not contains(pre, fact):
                self.bodies.items.push_back(self.rank[fact])
        sort(self.bodies.items.begin() + self.bodies.start.back(), self.bodies.items.end())
        end_row(self.bodies)
        end_row(self.heads)
        self.operators.push_back(operator)


@cython.cclass
class RelaxedGraph:
    def __init__(self, space: StateSpace, usable: bytes | None = None) -> None:
        """`usable` has a flag for each operator. A search on this graph leaves the others out."""
        self.space, self.nodes = space, space.facts
        usable = usable or b"\1" * count(space.operators.pre)
        if len(usable) != count(space.operators.pre):
            raise ValueError("there must be a flag for each operator")
        self.usable = usable
        self.inputs, self.outputs = Rows(), Rows()
        self.written, self.position = Ints(space.facts, -1), Ints(space.facts, -1)
        rules = _Rules(space, usable)
        tree = PrefixTree(rules.bodies)
        # `path` has the facts down to the present entry. For each open node, `ends` says where
        # it closes, `shared` the nearest conjunction at or above it and `since` that one's depth.
        path, ends, shared, since, inputs = Ints(), Ints(), Ints(1, -1), Ints(1, 0), Ints()
        at: i32 = 0
        size: i32 = tree.labels.size()
        while at < size:
            while not ends.empty() and ends.back() <= at:
                ends.pop_back()
                path.pop_back()
                shared.pop_back()
                since.pop_back()
            label = tree.labels[at]
            if label >= 0:
                path.push_back(rules.fact_at[label])
                ends.push_back(tree.skips[at])
                # The casts copy: a reference into a vector would not survive its growth.
                shared.push_back(cython.cast(i32, shared.back()))
                since.push_back(cython.cast(i32, since.back()))
                branches: i32 = 0
                child = at + 1
                while child < tree.skips[at]:
                    branches += tree.labels[child] >= 0
                    child = tree.skips[child]
                # A conjunction costs a unit and a trip through the queue.
                length: i32 = path.size() - since.back() + (shared.back() >= 0)
                if branches < 2 or (branches - 1) * (length - 1) < 8:
                    at += 1
                    continue
            inputs.clear()
            if shared.back() >= 0:
                inputs.push_back(shared.back())
            for depth in range(since.back(), path.size()):
                inputs.push_back(path[depth])
            if label >= 0:
                shared[path.size()], since[path.size()] = self.nodes, path.size()
                self.add_output(self.nodes, NO_OPERATOR)
                self.nodes += 1
                at += 1
            end = size if ends.empty() else ends.back()
            while at < end and tree.labels[at] < 0:
                for fact in row(rules.heads, ~tree.labels[at]):
                    self.add_output(fact, rules.operators[~tree.labels[at]])
                at += 1
            self.end_unit(view(inputs))
        self.nodes, negated, self.unexplained = negation(space.task, self.nodes)
        for needed, node in negated:
            facts: Ints = needed
            self.add_output(node, NO_OPERATOR)
            self.end_unit(view(facts))
        self.needed_by = self.inputs.transposed(self.nodes)
        self.tick = 16 + min(count(self.inputs) // 8_000, 32)
        space.work += 20 * rules.bodies.items.size()

    @cython.cfunc
    def add_output(self, node: i32, operator: i32) -> cython.void:
        unit = count(self.outputs)
        if node < self.space.facts:
            if self.written[node] == unit:
                costs, other = (
                    self.space.operators.costs.data(),
                    self.operator_of[self.position[node]],
                )
                if operator >= 0 and other >= 0 and costs[operator] < costs[other]:
                    self.operator_of[self.position[node]] = operator
                return
            self.written[node], self.position[node] = unit, self.operator_of.size()
        self.outputs.items.push_back(node)
        self.operator_of.push_back(operator)
        self.unit_of.push_back(unit)

    @cython.cfunc
    def end_unit(self, inputs: Span) -> cython.void:
        if not count(self.inputs) & 0xFFF:
            checkpoint()
        add_row(self.inputs, inputs)
        end_row(self.outputs)
