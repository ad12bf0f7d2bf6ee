"""Plan neighbourhood graph search (Nakhost and Müller, 2010).

Layout: `states` numbers the packed states, those on the plan first. `edges` has a row for each
that has been expanded, with an operator and its target in turn.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.kernels.queues import RealHeap, first_real_key, pop_real, push_real
from cython.cimports.planner.kernels.space import StateSpace, satisfied
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    copy,
    count,
    end_row,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from planner.plans.shortening.elimination import check_stretch
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class Neighbourhood:
    """The states around some operators that lead from `start` to the `facts`."""

    space: StateSpace
    states: TupleTable
    edges: Rows
    goal: Ints
    is_goal: Ints
    on_plan: i32
    operators: list[int]
    spent: i64

    def __init__(
        self, space: StateSpace, start: list[int], operators: list[int], facts: list[int]
    ) -> None:
        check_stretch(space, start, operators, facts)
        self.space, self.operators, self.goal = space, operators, facts
        self.states, self.edges = TupleTable(), Rows()
        state: Ints = start
        packed, before = Ints(), space.work
        space.pack(state.data(), cython.address(packed))
        self.states.intern(view(packed))
        for operator in operators:
            space.advance(space.operators, operator, state.data())
            space.pack(state.data(), cython.address(packed))
            self.states.intern(view(packed))
        self.on_plan = count(self.states.rows)
        self.is_goal.resize(self.on_plan, 0)
        self.spent = space.work - before

    def is_whole(self) -> bool:
        """Whether it has every state that can be reached."""
        return count(self.edges) == count(self.states.rows)

    def grow(self, size: i64) -> None:
        """Expands states breadth-first, until it has taken `size` ticks in all."""
        space, states, edges = self.space, self.states, self.edges
        state, packed, successor, applicable = Ints(), Ints(), Ints(), Ints()
        begun = space.work - self.spent
        while count(edges) < count(states.rows) and space.work - begun < size:
            if not count(edges) & 0x3F:
                checkpoint()
            space.unpack(row(states.rows, count(edges)), cython.address(state))
            self.is_goal[count(edges)] = satisfied(space, state.data(), view(self.goal))
            space.applicable(state.data(), cython.address(applicable))
            for operator in applicable:
                copy(successor, view(state))
                space.advance(space.operators, operator, successor.data())
                space.pack(successor.data(), cython.address(packed))
                edges.items.push_back(operator)
                edges.items.push_back(states.intern(view(packed)))
            self.is_goal.resize(count(states.rows), 0)
            end_row(edges)
        self.spent = space.work - begun

    def cheapest(self) -> list[int]:
        """The cheapest path to a goal among the states that have been expanded."""
        if count(self.edges) < self.on_plan:
            return self.operators
        return _cheapest_path(self.space, self.edges, cython.address(self.is_goal))


@cython.cfunc
def _cheapest_path(space: StateSpace, edges: Rows, is_goal: cython.pointer[Ints]) -> list[int]:
    """Dijkstra's algorithm from state 0. A step weighs a little, so ties go to the shorter path."""
    distance = vector[cython.double](is_goal.size(), 1e300)
    parent, via = Ints(is_goal.size(), -1), Ints(is_goal.size(), -1)
    heap = RealHeap()
    push_real(heap, 0, 0)
    distance[0] = 0
    while True:
        if heap.empty():
            raise ValueError("the operators are not applicable in turn")
        cost: cython.double = first_real_key(heap)
        node: i32 = pop_real(heap)
        if is_goal[0][node]:
            break
        if cost > distance[node]:
            continue
        out = row(edges, node)
        for i in range(out.size() // 2):
            operator, target = out[2 * i], out[2 * i + 1]
            total = cost + space.operators.costs[operator] + 1e-5
            if total < distance[target] and target < count(edges):
                distance[target], parent[target], via[target] = total, node, operator
                push_real(heap, total, target)
    path = []
    while parent[node] >= 0:
        path.append(via[node])
        node = parent[node]
    path.reverse()
    return path
