"""Folds the walks of one variable into the steps that they lead to.

Where one agent has many places to be in, each state has as many neighbours that differ in nothing
else, and a search drowns in them. So it may take any other operator that a walk makes applicable,
and no step of a walk by itself. That can lose plans: a step elsewhere may shut a way.

Layout: `moves` has the operators that change the `variable` alone, and `uses` the others that need
one of its values, both by that value. `came` has the move that the last `spread` reached each value
by, and `places` those values, nearest first.
"""

import cython
from cython.cimports.libcpp.algorithm import reverse
from cython.cimports.planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from cython.cimports.planner.kernels.space import holds
from cython.cimports.translate.tables.operators import first_effect
from cython.cimports.translate.tables.rows import Flags, Ints, Rows, count, end_row, fill, i32, row

UNREACHED = cython.declare(i32, -2)
FEW_PLACES = 12


def walker_for(graph: RelaxedGraph, wanted: list[int]) -> "Walker | None":
    """For the variable with the most values that other steps need, and none that is `wanted`."""
    space, table = graph.space, graph.space.operators
    space.check_facts(wanted)
    if table.has_conditions() or not space.defaults.empty():
        return None
    entered, needed = Flags(space.facts, 0), Flags(space.facts, 0)
    for operator in range(count(table.pre)):
        if graph.usable[operator]:
            changed = _changed(graph, operator)
            if changed >= 0:
                entered[table.effects.items[first_effect(table, operator)]] = 1
            for fact in row(table.pre, operator):
                needed[fact] |= space.variable_of[fact] != changed
    space.work += 4 * graph.usable.size()
    places = Ints(space.variables, 0)
    for fact in range(space.facts):
        places[space.variable_of[fact]] += entered[fact] & needed[fact]
    for fact in wanted:
        places[space.variable_of[fact]] = 0
    counts: list[int] = places
    most = max(counts)
    return Walker(graph, counts.index(most)) if most > FEW_PLACES else None


@cython.cfunc
@cython.exceptval(check=False)
def _changed(graph: RelaxedGraph, operator: i32) -> i32:
    """The one variable that the operator changes, or -1."""
    effects = row(graph.space.operators.effects, operator)
    if effects.size() == 1:
        return graph.space.variable_of[effects[0]]
    return -1


@cython.final
@cython.cclass
class Walker:
    def __init__(self, graph: RelaxedGraph, variable: i32) -> None:
        space = self.space = graph.space
        self.variable, self.first = variable, space.first.at(variable)
        self.size = space.first.at(variable + 1) - self.first
        moves, uses = Rows(), Rows()
        for operator in range(count(space.operators.pre)):
            place = self.place_of(operator) if graph.usable[operator] else -1
            if place >= 0 and _changed(graph, operator) == variable:
                moves.items.push_back(place)
            elif place >= 0:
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
                if self.is_ready(state, operator):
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

    @cython.cfunc
    def spread(self, state: cython.p_int, target: i32) -> cython.void:
        effects = self.space.operators.effects
        fill(self.came, self.size, UNREACHED)
        fill(self.places, 1, state[self.variable] - self.first)
        self.came[self.places[0]] = -1
        at: cython.size_t = 0
        while at < self.places.size() and self.places[at] != target:
            moves = row(self.moves, self.places[at])
            at += 1
            self.space.work += 4 + 3 * moves.size()
            for move in moves:
                place: i32 = row(effects, move)[0] - self.first
                if self.came[place] == UNREACHED and self.is_ready(state, move):
                    self.came[place] = move
                    self.places.push_back(place)

    @cython.cfunc
    @cython.exceptval(check=False)
    def place_of(self, operator: i32) -> i32:
        """The value that it needs, or -1."""
        for fact in row(self.space.operators.pre, operator):
            if self.space.variable_of[fact] == self.variable:
                return fact - self.first
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_ready(self, state: cython.p_int, operator: i32) -> cython.bint:
        """Whether all else that it needs holds."""
        for fact in row(self.space.operators.pre, operator):
            if not holds(self.space, state, fact) and self.space.variable_of[fact] != self.variable:
                return False
        return True
