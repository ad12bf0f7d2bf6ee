"""Folds the walks of one variable into the steps that they lead to.

Where one agent has many places to be in, each state has as many neighbours that differ in nothing
else, and a search drowns in them. So it may take any other operator that a walk makes applicable,
and no move by itself, unless that reaches a goal. That can lose plans: a step elsewhere may shut a
way.

Layout: `moves` has the `variable`'s moves, and `uses` the operators that a walk may lead to, both
by the value that they need. For the last `spread`, `places` has the values that it reached, nearest
first; `came` the move that reached each, and `flipped` the traces that differ there.
"""

import cython
from cython.cimports.libcpp.algorithm import find, reverse
from cython.cimports.planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from cython.cimports.planner.engines.search.moves import FEW_PLACES, Moves, fact_among, opposite
from cython.cimports.planner.kernels.space import holds
from cython.cimports.translate.tables.rows import (
    Flags,
    Ints,
    Rows,
    contains,
    copy,
    count,
    end_row,
    fill,
    i32,
    row,
    view,
)

UNREACHED = cython.declare(i32, -2)


def walker_for(graph: RelaxedGraph, moves: Moves) -> "Walker | None":
    """For the variable with the most values that its moves lead to, and other steps need."""
    space, table = graph.space, graph.space.operators
    if moves is None or moves.space is not space:
        raise ValueError("the moves are of another task")
    entered, needed = Flags(space.facts, 0), Flags(space.facts, 0)
    for operator in range(count(table.pre)):
        if graph.usable[operator]:
            mover: i32 = moves.movers[operator]
            if mover >= 0:
                entered[fact_among(space, row(table.effects, operator), mover)] = 1
            for fact in row(table.pre, operator):
                needed[fact] |= space.variable_of[fact] != mover
    space.work += 4 * graph.usable.size()
    places = Ints(space.variables, 0)
    for fact in range(space.facts):
        places[space.variable_of[fact]] += entered[fact] & needed[fact]
    counts: list[int] = places
    most = max(counts, default=0)
    return Walker(graph, moves, counts.index(most)) if most > FEW_PLACES else None


@cython.final
@cython.cclass
class Walker:
    def __init__(self, graph: RelaxedGraph, all_moves: Moves, variable: i32) -> None:
        space = self.space = graph.space
        self.variable, self.first = variable, space.first.at(variable)
        self.size = space.first.at(variable + 1) - self.first
        self.flipped.resize(self.size)
        goal: i32 = fact_among(space, view(space.goal), variable)
        moves, uses = Rows(), Rows()
        for operator in range(count(space.operators.pre)):
            place = self.place_of(operator) if graph.usable[operator] else -1
            is_move: cython.bint = all_moves.movers.at(operator) == variable
            if place >= 0 and is_move:
                moves.items.push_back(place)
            if place >= 0 and (not is_move or self.first + self.target_of(operator) == goal):
                uses.items.push_back(place)
            end_row(moves)
            end_row(uses)
        self.moves, self.uses = moves.transposed(self.size), uses.transposed(self.size)
        space.work += 6 * graph.usable.size()

    @cython.cfunc
    def widen(self, state: cython.p_int, applicable: cython.pointer[Ints]) -> cython.void:
        """Takes the moves out of the applicable operators, and adds what they lead to."""
        kept: cython.size_t = 0
        for operator in applicable[0]:
            applicable[0][kept] = operator
            kept += self.place_of(operator) < 0
        applicable.resize(kept)
        self.spread(state, -1)
        for place in self.places:
            self.space.work += 3 * row(self.uses, place).size()
            for operator in row(self.uses, place):
                if self.is_ready(state, place, operator):
                    applicable.push_back(operator)

    @cython.cfunc
    def lead(self, state: cython.p_int, operator: i32, walk: cython.pointer[Ints]) -> cython.void:
        """Takes the `walk` to where the operator, which `widen` has offered, applies."""
        walk.clear()
        target = place = self.place_of(operator)
        if target < 0:
            return
        self.spread(state, target)
        while self.came[place] >= 0:
            walk.push_back(self.came[place])
            place = self.place_of(self.came[place])
        reverse(walk.begin(), walk.end())
        state[self.variable] = self.first + target
        for variable in self.flipped[target]:
            state[variable] = opposite(self.space, state[variable])

    @cython.cfunc
    def spread(self, state: cython.p_int, target: i32) -> cython.void:
        start: i32 = state[self.variable] - self.first
        fill(self.came, self.size, UNREACHED)
        fill(self.places, 1, start)
        self.came[start] = -1
        self.flipped[start].clear()
        at: cython.size_t = 0
        while at < self.places.size() and self.places[at] != target:
            source: i32 = self.places[at]
            at += 1
            self.space.work += 4 + 3 * row(self.moves, source).size()
            for move in row(self.moves, source):
                place = self.target_of(move)
                if self.came[place] == UNREACHED and self.is_ready(state, source, move):
                    self.came[place] = move
                    self.places.push_back(place)
                    self.trace(state, source, move, place)

    @cython.cfunc
    def trace(self, state: cython.p_int, source: i32, move: i32, target: i32) -> cython.void:
        flipped = cython.address(self.flipped[target])
        copy(flipped[0], view(self.flipped[source]))
        for fact in row(self.space.operators.effects, move):
            variable: i32 = self.space.variable_of[fact]
            if variable == self.variable or self.holds_at(state, source, fact):
                continue
            if holds(self.space, state, fact):
                flipped.erase(find(flipped.begin(), flipped.end(), variable))
            else:
                flipped.push_back(variable)
            self.space.work += 4 + flipped.size()

    @cython.cfunc
    @cython.exceptval(check=False)
    def place_of(self, operator: i32) -> i32:
        """The value that it needs, or one below 0."""
        needs = row(self.space.operators.pre, operator)
        return fact_among(self.space, needs, self.variable) - self.first

    @cython.cfunc
    @cython.exceptval(check=False)
    def target_of(self, move: i32) -> i32:
        effects = row(self.space.operators.effects, move)
        return fact_among(self.space, effects, self.variable) - self.first

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_ready(self, state: cython.p_int, place: i32, operator: i32) -> cython.bint:
        """Whether it applies after the walk to that place, which it needs."""
        for fact in row(self.space.operators.pre, operator):
            if fact != self.first + place and not self.holds_at(state, place, fact):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def holds_at(self, state: cython.p_int, place: i32, fact: i32) -> cython.bint:
        differs = contains(view(self.flipped[place]), self.space.variable_of[fact])
        return holds(self.space, state, fact) != differs
