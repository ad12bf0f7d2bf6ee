"""Finds the operators that only take an agent from one place to another.

A *move* changes a variable with many values. It may also flip *traces*, such as whether a cell is
free, if another move takes all that back. A trace is a variable with two values that is no goal,
and that no operator mentions without asking where its *leader* is.

Layout: `movers` has the variable that each operator moves, and `leaders` the one that each variable
is a trace of; or -1.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.planner.engines.search.moves import FEW_PLACES, fact_among, opposite
from cython.cimports.planner.kernels.space import StateSpace
from cython.cimports.translate.tables.rows import Ints, Span, count, i32, row, view
from cython.cimports.translate.tables.tuples import TupleTable


@cython.final
@cython.cclass
class Moves:
    def __init__(self, space: StateSpace) -> None:
        self.space, table = space, space.operators
        self.movers.resize(count(table.pre), -1)
        self.leaders.resize(space.variables, -1)
        if table.has_conditions() or not space.defaults.empty():
            return
        for operator in range(count(table.pre)):
            mover = self.candidate(operator)
            self.movers[operator] = mover
            for fact in row(table.effects, operator):
                if mover >= 0 and space.variable_of[fact] != mover:
                    self.leaders[space.variable_of[fact]] = mover
        for fact in space.goal:
            self.leaders[space.variable_of[fact]] = -1
        for operator in range(count(table.pre)):
            self.check_leaders(operator, row(table.pre, operator))
            self.check_leaders(operator, row(table.effects, operator))
        known, tracing = TupleTable(), Ints()
        for operator in range(count(table.pre)):
            if not self.has_only_traces(operator):
                self.movers[operator] = -1
            elif row(table.effects, operator).size() > 1:
                known.intern(self.describe(operator, False))
                tracing.push_back(operator)
        for operator in tracing:
            if known.find(self.describe(operator, True)) < 0:
                self.movers[operator] = -1
        space.work += 3 * (table.pre.items.size() + table.effects.items.size())

    @cython.cfunc
    @cython.exceptval(check=False)
    def candidate(self, operator: i32) -> i32:
        """The variable that it would move, if its other effects were traces."""
        space = self.space
        mover: i32 = -1
        for fact in row(space.operators.effects, operator):
            variable: i32 = space.variable_of[fact]
            values: i32 = space.first[variable + 1] - space.first[variable]
            if values > FEW_PLACES and mover < 0:
                mover = variable
            elif values != 2:
                return -1
        return mover if fact_among(space, row(space.operators.pre, operator), mover) >= 0 else -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def check_leaders(self, operator: i32, facts: Span) -> cython.void:
        needs = row(self.space.operators.pre, operator)
        for fact in facts:
            variable: i32 = self.space.variable_of[fact]
            leader: i32 = self.leaders[variable]
            if leader >= 0 and fact_among(self.space, needs, leader) < 0:
                self.leaders[variable] = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_only_traces(self, operator: i32) -> cython.bint:
        mover: i32 = self.movers[operator]
        for fact in row(self.space.operators.effects, operator):
            variable: i32 = self.space.variable_of[fact]
            if variable != mover and self.leaders[variable] != mover:
                return False
        return mover >= 0

    @cython.cfunc
    def describe(self, operator: i32, backwards: cython.bint) -> Span:
        """Its effects, and where it starts; or those of a move that would take it back."""
        space = self.space
        mover: i32 = self.movers[operator]
        source: i32 = fact_among(space, row(space.operators.pre, operator), mover)
        target: i32 = fact_among(space, row(space.operators.effects, operator), mover)
        if backwards:
            source, target = target, source
        self.key.clear()
        for fact in row(space.operators.effects, operator):
            if space.variable_of[fact] != mover:
                self.key.push_back(opposite(space, fact) if backwards else fact)
        sort(self.key.begin(), self.key.end())
        self.key.push_back(source)
        self.key.push_back(target)
        return view(self.key)
