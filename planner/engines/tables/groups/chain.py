"""A stabiliser chain by the deterministic Schreier-Sims method (Sims, 1970), and a backtracking
search in it. Nothing is left to chance, so when the search fails, that is a proof.

Layout: `perms` holds permutations of `degree` images each. Each level has a base position, the
generators of the group that fixes the earlier ones, and the orbit of its position. For each
position of the orbit, `reaching` has a permutation that takes the base there; its inverse is next.

Invariant: the levels after `level` are complete, so sifting through them decides membership.
"""

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.translate.tables.rows import Flags, Ints, i32, i64

from planner.engines.tables.arrangement import as_matrix, check_permutations
from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class Chain:
    degree: i32
    level: i32
    order: Ints  # of the positions, for the choice of a base
    perms: Ints
    bases: Ints
    generators: vector[Ints]
    done: vector[Ints]  # for each generator, with how much of the orbit it has been tried
    orbits: vector[Ints]
    reaching: vector[Ints]
    pending: list
    work: i64

    def __init__(self, generators: list[list[int]], order: list[int]) -> None:
        self.degree, self.order, self.level = len(order), order, -1
        check_permutations(self.degree, [order, *generators])
        self.pending = list(generators)

    def size(self) -> int:
        """The number of ints that it holds."""
        return self.perms.size()

    def count(self) -> int:
        """The number of permutations in the group."""
        total: object = 1
        for level in range(self.orbits.size()):
            total *= self.orbits[level].size()
        return total  # type: ignore[return-value]

    def build(self, budget: i64) -> bool:
        """Returns whether it is complete."""
        n, end = self.degree, self.work + budget
        perm: Ints = Ints(n, 0)
        checkpoint()
        while self.work < end:
            level = self.level
            if level < 0:
                if not self.pending:
                    return True
                perm = self.pending.pop()
                self.admit(0, perm.data())
                continue
            at: cython.size_t = 0
            while (
                at < self.done[level].size() and self.done[level][at] == self.orbits[level].size()
            ):
                at += 1
            if at == self.done[level].size():
                self.level -= 1
                continue
            way: i32 = self.reaching[level][self.orbits[level][self.done[level][at]]]
            generator: i32 = self.generators[level][at]
            self.done[level][at] += 1
            for x in range(n):
                perm[x] = self.perms[generator + self.perms[way + x]]
            self.work += n + at
            if self.reaching[level][perm[self.bases[level]]] < 0:
                self.extend(level, perm.data())
            else:
                self.divide(level, perm.data())
                self.admit(level + 1, perm.data())
        return False

    @cython.cfunc
    def store(self, perm: cython.p_int) -> i32:
        start: i32 = self.perms.size()
        self.perms.resize(start + 2 * self.degree)
        for x in range(self.degree):
            self.perms[start + x] = perm[x]
            self.perms[start + self.degree + perm[x]] = x
        return start

    @cython.cfunc
    def extend(self, level: i32, perm: cython.p_int) -> cython.void:
        self.orbits[level].push_back(perm[self.bases[level]])
        stored = self.store(perm)
        self.reaching[level][perm[self.bases[level]]] = stored

    @cython.cfunc
    def divide(self, level: i32, perm: cython.p_int) -> cython.void:
        """So that it fixes the level's base."""
        if perm[self.bases[level]] != self.bases[level]:
            back = self.perms.data() + self.reaching[level][perm[self.bases[level]]] + self.degree
            for x in range(self.degree):
                perm[x] = back[perm[x]]
            self.work += self.degree // 2

    @cython.cfunc
    def admit(self, level: i32, perm: cython.p_int) -> cython.void:
        """Makes it a generator of that level, unless it is in the level's group."""
        rest, identity = Ints(self.degree, 0), Ints(self.degree, 0)
        for x in range(self.degree):
            rest[x], identity[x] = perm[x], x
        for deeper in range(level, self.bases.size()):
            if self.reaching[deeper][rest[self.bases[deeper]]] < 0:
                break
            self.divide(deeper, rest.data())
        self.work += self.degree + self.bases.size()
        if rest == identity:
            return
        if level == self.bases.size():
            for position in self.order:
                if perm[position] != position:
                    self.bases.push_back(position)
                    break
            self.generators.resize(level + 1)
            self.done.resize(level + 1)
            self.orbits.resize(level + 1)
            self.reaching.push_back(Ints(self.degree, -1))
            self.extend(level, identity.data())
        stored = self.store(perm)
        self.generators[level].push_back(stored)
        self.done[level].push_back(0)
        self.level = level


@cython.final
@cython.cclass
class Backtracking:
    """Looks for a permutation of a complete chain that puts an allowed colour everywhere."""

    chain: Chain
    allowed: Flags
    states: vector[Ints]  # the colours before each level's choice
    choices: Ints
    settled: vector[Ints]  # the positions that no choice from that level on changes
    depth: i32

    def __init__(self, chain: Chain, colours: list[int], allowed: list[int]) -> None:
        n, levels = chain.degree, chain.bases.size()
        self.chain, self.allowed = chain, as_matrix(n, colours, allowed)
        start: Ints = colours
        self.states.resize(levels + 1, start)
        self.choices.resize(levels + 1, 0)
        self.settled.resize(levels + 1)
        for position in range(n):
            last: i32 = 0
            for level in range(levels):
                for generator in chain.generators[level]:
                    if chain.perms[generator + position] != position:
                        last = level + 1
            self.settled[last].push_back(position)
        self.depth = 0 if self.fits(0) else -1

    def run(self, budget: i64) -> bool | None:
        """Whether there is one; or None after `budget` ticks."""
        chain = self.chain
        checkpoint()
        while 0 <= self.depth < chain.bases.size() and budget > 0:
            depth = self.depth
            if self.choices[depth] == chain.orbits[depth].size():
                self.choices[depth] = 0
                self.depth -= 1
                continue
            source = chain.orbits[depth][self.choices[depth]]
            self.choices[depth] += 1
            budget -= 2
            if self.allowed[chain.bases[depth] * chain.degree + self.states[depth][source]]:
                way = chain.perms.data() + chain.reaching[depth][source]
                for x in range(chain.degree):
                    self.states[depth + 1][x] = self.states[depth][way[x]]
                budget -= chain.degree
                self.depth += self.fits(depth + 1)
        return None if 0 <= self.depth < chain.bases.size() else self.depth >= 0

    @cython.cfunc
    def fits(self, depth: i32) -> cython.bint:
        for position in self.settled[depth]:
            if not self.allowed[position * self.chain.degree + self.states[depth][position]]:
                return False
        return True
