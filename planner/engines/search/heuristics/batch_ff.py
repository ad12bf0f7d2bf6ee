"""The FF heuristic (Hoffmann and Nebel, 2001) for many states at once, one in each bit.

It builds their relaxed planning graphs together, layer by layer. States that a search meets at one
time are much alike, so a node arrives in a few layers only, and all cost little more than a few.

Layout: a state has a *lane*. `reached` has each node's lanes up to this layer, and `coming` those
of the next too. `arrivals` has, in order, the output by which a node was first reached in some
lanes. `helpful` has, for each operator, the lanes whose relaxed plan it is in. `unmet` has, for
each unit, how many of its inputs no lane has `met`; or 1 while it is `listed` on the `agenda`.

Invariant: as in `ff`, an estimate of -1 proves a dead end.
"""

import cython
from cython.cimports.libcpp.bit import countr_zero
from cython.cimports.planner.engines.search.heuristics.ff import FFHeuristic
from cython.cimports.planner.engines.search.heuristics.lanes import LANES, WORDS, Lanes
from cython.cimports.translate.tables.rows import (
    Span,
    count,
    fill,
    i32,
    i64,
    row,
    u64,
    view,
)


@cython.cclass
class BatchFF:
    def __init__(self, ff: FFHeuristic) -> None:
        """It takes the graph and the prices from `ff`."""
        self.space, self.graph, self.prices = ff.space, ff.graph, ff.prices
        self.free_units = ff.free_units
        self.reached.resize(ff.graph.nodes)
        self.wanted.resize(ff.graph.nodes)
        self.helpful.resize(self.prices.size())
        self.met.resize(ff.graph.nodes, 0)
        self.agenda.resize(count(ff.graph.inputs) + 1)
        for unit in range(count(ff.graph.inputs)):
            self.all_unmet.push_back(row(ff.graph.inputs, unit).size())

    @cython.cfunc
    def add(self, state: cython.p_int) -> cython.void:
        for variable in range(self.space.variables):
            self.reached[state[variable]].add(self.lanes)
        self.every.add(self.lanes)
        self.lanes += 1
        self.space.work += self.space.variables // 2

    @cython.cfunc
    def evaluate(self, goal: Span) -> cython.void:
        """Sets `estimates` and `helpful` for the states that were added since the last time."""
        for operator in self.used:
            self.helpful[operator] = Lanes()
        self.used.clear()
        self.explore(goal)
        self.extract(goal)
        for node in range(self.reached.size()):
            self.reached[node], self.wanted[node], self.met[node] = Lanes(), Lanes(), 0
        self.lanes, self.every = 0, Lanes()
        self.space.work += 200 + 2 * self.reached.size() + self.unmet.size() // 8

    @cython.cfunc
    def explore(self, goal: Span) -> cython.void:
        """The lanes that reach the goal are then `done`."""
        for fact in self.graph.unexplained:
            self.reached[fact] = self.every
        self.coming = self.reached
        self.arrivals.clear()
        self.arrived.clear()
        self.fresh.clear()
        self.unmet, self.listed = self.all_unmet, 0
        for unit in self.free_units:
            self.agenda[self.listed] = unit
            self.listed += 1
        for node in range(self.reached.size()):
            if self.reached[node].any():
                self.fresh.push_back(node)
        while True:
            self.done = self.every
            for fact in goal:
                self.done = self.done & self.reached[fact]
                if not self.done.any():
                    break
            if not (self.every - self.done).any() or (self.fresh.empty() and not self.listed):
                return
            self.later.clear()
            while self.listed or not self.fresh.empty():
                self.list_users()
                self.fire()
            for node in self.later:
                if (self.coming[node] - self.reached[node]).any():
                    self.reached[node] = self.coming[node]
                    self.fresh.push_back(node)

    @cython.cfunc
    @cython.exceptval(check=False)
    def list_users(self) -> cython.void:
        """Of the `fresh` nodes. It does without branches, as these could not be foreseen."""
        unmet, agenda = self.unmet.data(), self.agenda.data()
        listed: i32 = self.listed
        work: i64 = 0
        for node in self.fresh:
            units = row(self.graph.needed_by, node)
            work += 8 + units.size()
            is_first: i32 = not self.met[node]
            self.met[node] = 1
            for unit in units:
                left: i32 = unmet[unit] - is_first
                agenda[listed] = unit
                listed += left == 0
                unmet[unit] = left + (left == 0)
        self.fresh.clear()
        self.listed = listed
        self.space.work += work * self.graph.tick >> 5

    @cython.cfunc
    def fire(self) -> cython.void:
        """The units on the agenda. What takes no step is fresh next, and the rest `later`."""
        graph, unmet = self.graph, self.unmet.data()
        active: Lanes = self.every - self.done
        reached, coming = self.reached.data(), self.coming.data()
        firsts, inputs = graph.inputs.start.data(), graph.inputs.items.data()
        starts, nodes = graph.outputs.start.data(), graph.outputs.items.data()
        for unit in view(self.agenda).first(self.listed):
            unmet[unit] = 0
            lanes: Lanes = active
            for at in range(firsts[unit], firsts[unit + 1]):
                lanes = lanes & reached[inputs[at]]
            for output in range(starts[unit], starts[unit + 1]):
                target: i32 = nodes[output]
                new: Lanes = lanes - coming[target]
                if new.any():
                    if graph.operator_of[output] < 0:
                        reached[target] = reached[target] | new
                        self.fresh.push_back(target)
                    else:
                        self.later.push_back(target)
                    coming[target] = coming[target] | new
                    self.arrivals.push_back(output)
                    self.arrived.push_back(new)
        self.space.work += 7 * cython.cast(i64, self.listed) * graph.tick >> 4
        self.listed = 0

    @cython.cfunc
    def extract(self, goal: Span) -> cython.void:
        """Goes back through the arrivals, and prices each lane's relaxed plan. A lane takes an
        arrival's operator if it wants that node, and then wants the operator's inputs too."""
        graph, wanted = self.graph, self.wanted.data()
        fill(self.estimates, LANES, 0)
        for fact in goal:
            wanted[fact] = self.done
        work: i64 = 5 * self.arrivals.size()
        for index in range(cython.cast(i64, self.arrivals.size()) - 1, -1, -1):
            output: i32 = self.arrivals[index]
            lanes: Lanes = self.arrived[index] & wanted[graph.outputs.items[output]]
            if not lanes.any():
                continue
            for needed in row(graph.inputs, graph.unit_of[output]):
                wanted[needed] = wanted[needed] | lanes
            operator: i32 = graph.operator_of[output]
            if operator >= 0:
                self.used.push_back(operator)
                lanes = lanes - self.helpful[operator]
                self.helpful[operator] = self.helpful[operator] | lanes
                for word in range(WORDS):
                    bits: u64 = lanes.words[word]
                    while bits:
                        self.estimates[64 * word + countr_zero(bits)] += self.prices[operator]
                        bits &= bits - 1
                        work += 1
        for lane in range(LANES):
            if not self.done.has(lane):
                self.estimates[lane] = -1
        self.space.work += work
