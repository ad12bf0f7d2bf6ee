"""Shortest paths between the values of the *roots* of the causal graph: variables that are changed
only by *moves*, which need and change nothing else. Where a vehicle is tends to be one.

Layout: `moves` has them by the fact that they start from; one that starts anywhere is under each.
For a source that has been asked about, `distances`, `last_moves` and `last_facts` go by the value
reached. A move weighs one more than twice its cost, so that free ones are not wasted.
"""

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap, reverse
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.rows import Ints, Rows, Span, count, end_row, i32, i64, row

FAR = cython.declare(i64, 1 << 56)  # no way; sums of a few such still fit


@cython.final
@cython.cclass
class Routes:
    def __init__(self, space: StateSpace) -> None:
        self.space, table = space, space.operators
        plain = table.conditions.items.empty() and space.defaults.empty()
        self.is_root.resize(space.variables, plain)
        for operator in range(count(table.pre)):
            needs, effects = row(table.pre, operator), row(table.effects, operator)
            for fact in effects:
                alone = effects.size() == 1 and needs.size() <= 1
                for other in needs.first(needs.size() * alone):
                    alone = space.variable_of[other] == space.variable_of[fact]
                self.is_root[space.variable_of[fact]] &= alone
        sources = Rows()
        for operator in range(count(table.pre)):
            needs, effects = row(table.pre, operator), row(table.effects, operator)
            moves: cython.bint = effects.size() and self.is_root[space.variable_of[effects[0]]]
            self.is_move.push_back(moves)
            if self.is_move.back():
                variable: i32 = space.variable_of[effects[0]]
                self.any_root |= space.first[variable + 1] - space.first[variable] > 1
                for fact in needs:
                    sources.items.push_back(fact)
                for fact in range(space.first[variable], space.first[variable + 1] * needs.empty()):
                    sources.items.push_back(fact)
            end_row(sources)
        self.moves = sources.transposed(space.facts)
        self.distances.resize(space.facts)
        self.last_moves.resize(space.facts)
        self.last_facts.resize(space.facts)
        space.work += 4 * table.effects.items.size()

    @cython.cfunc
    def distance(self, source: i32, target: i32) -> i64:
        """FAR if there is no way."""
        if self.distances[source].empty():
            self.explore(source)
        return self.distances[source][target - self.space.first[self.space.variable_of[source]]]

    @cython.cfunc
    def explore(self, source: i32) -> cython.void:
        space = self.space
        first: i32 = space.first[space.variable_of[source]]
        size: i32 = space.first[space.variable_of[source] + 1] - first
        self.last_moves[source].resize(size)
        self.last_facts[source].resize(size)
        best, heap = vector[i64](size, FAR), vector[pair[i64, i32]]()
        best[source - first] = 0
        heap.push_back(pair[i64, i32](0, source))
        while not heap.empty():
            pop_heap(heap.begin(), heap.end())
            cost: i64 = -heap.back().first
            fact: i32 = heap.back().second
            heap.pop_back()
            if cost > best[fact - first]:
                continue
            space.work += 15 + 2 * row(self.moves, fact).size()
            for move in row(self.moves, fact):
                target: i32 = row(space.operators.effects, move)[0] - first
                total: i64 = cost + 2 * space.operators.costs[move] + 1
                if total < best[target]:
                    best[target] = total
                    self.last_moves[source][target], self.last_facts[source][target] = move, fact
                    heap.push_back(pair[i64, i32](-total, first + target))
                    push_heap(heap.begin(), heap.end())
        self.distances[source].swap(best)

    @cython.cfunc
    def go(self, state: cython.p_int, facts: Span, path: cython.pointer[Ints]) -> i64:
        """Moves the roots to those of the facts. Returns the weight, and appends to the path."""
        total: i64 = 0
        for fact in facts:
            variable: i32 = self.space.variable_of[fact]
            source: i32 = state[variable]
            if not self.is_root[variable] or source == fact:
                continue
            total = min(total + self.distance(source, fact), FAR)
            start: i64 = path.size()
            at: i32 = fact
            while at != source and total < FAR:
                path.push_back(self.last_moves[source][at - self.space.first[variable]])
                at = self.last_facts[source][at - self.space.first[variable]]
            reverse(path.begin() + start, path.end())
            state[variable] = fact
        return total
