"""Breadth-first search from the start and from the goal, for arrangements that are nearly solved.

Layout: a node is a 64-bit code of its colours, with its parent and generator. The colours are made
again when it is expanded, and a path is tried before it is returned.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.tables.groups.words import carry, code_of, invert
from cython.cimports.translate.tables.rows import Flags, Ints, i32, i64, view
from cython.cimports.translate.tables.tuples import TupleTable

from planner.engines.tables.arrangement import check_permutations
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class Meeting:
    closed = cython.declare(i32, visibility="readonly")
    perms: vector[Ints]  # each generator, and then its inverse
    ends: vector[Ints]
    codes: TupleTable
    parents: Ints
    generators: Ints
    sides: Flags

    def __init__(self, generators: list[list[int]], start: list[int], goal: list[int]) -> None:
        check_permutations(len(goal), generators)
        if len(start) != len(goal):
            raise ValueError("the start and the goal differ in size")
        for generator in generators:
            self.perms.push_back(generator)
            self.perms.push_back(generator)
        for number in range(0, self.perms.size(), 2):
            invert(view(self.perms[number]), self.perms[number + 1])
        self.ends, self.codes = [start, goal], TupleTable()
        for side in range(2):
            self.visit(cython.address(self.ends[side]), -1, -1, side)

    def __len__(self) -> int:
        return self.parents.size()

    def run(self, budget: i64) -> list[int] | None:
        """The generators of a way; or None after `budget` ticks, or once all nodes are `closed`."""
        state, other, path = Ints(), Ints(), Ints()
        checkpoint()
        while budget > 0 and self.closed < self.parents.size():
            node: i32 = self.closed
            side: i32 = self.sides[node]
            self.closed += 1
            self.trace(node, cython.address(path))
            state = self.ends[side]
            for at in range(path.size() - 1, -1, -1):
                carry(view(self.perms[2 * path[at] + side]), view(state), other)
                state.swap(other)
            for generator in range(self.perms.size() // 2):
                carry(view(self.perms[2 * generator + side]), view(state), other)
                met = self.visit(cython.address(other), node, generator, side)
                if self.sides[met] != side:
                    mine: list[int] = path
                    self.trace(met, cython.address(other))
                    way = [*reversed(mine), generator, *cython.cast(list, other)]
                    if self.leads(way[::-1] if side else way):
                        return way[::-1] if side else way
            budget -= (path.size() + self.perms.size() // 2) * (30 + state.size())
        return None

    def leads(self, way: list[int]) -> bool:
        state, other = self.ends[0], Ints()
        for generator in way:
            carry(view(self.perms.at(2 * generator)), view(state), other)
            state.swap(other)
        return state == self.ends[1]

    @cython.cfunc
    def trace(self, node: i32, path: cython.pointer[Ints]) -> cython.void:
        """The last generator first."""
        path.clear()
        while self.parents[node] >= 0:
            path.push_back(self.generators[node])
            node = self.parents[node]

    @cython.cfunc
    def visit(self, state: cython.pointer[Ints], parent: i32, generator: i32, side: i32) -> i32:
        code, key = code_of(view(state[0])), Ints(2, 0)
        key[0], key[1] = cython.cast(i32, code), cython.cast(i32, code >> 32)
        node = self.codes.intern(view(key))
        if node == self.parents.size():
            self.parents.push_back(parent)
            self.generators.push_back(generator)
            self.sides.push_back(side)
        return node
