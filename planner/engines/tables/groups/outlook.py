"""What the next few levels of a table will cost, after an entry of the present one.

Without this a beam takes the cheapest entries. With it, it takes those that also bring the next
tokens near, so that a table gains from having many choices.

Layout: a *stage* is a level with entries, and the levels without that follow it. `mates` has, for
each stage and source, the sources of what must come along, as the other stickers of a piece do.
`prices` has each stage's cost by source, in UNITs, and `sources` those for the state in view.
"""

import cython
from cython.cimports.planner.engines.tables.groups.outlook import UNIT
from cython.cimports.planner.engines.tables.groups.table import WordTable
from cython.cimports.translate.tables.rows import Flags, Ints, Span, fill, i32, row

# The next stage counts half, as the beam will pick its luck there; each later one less again.
STAGES, FIRST, DECAY = 5, 0.5, 0.6
NEVER = cython.declare(i32, 1 << 24)


@cython.final
@cython.cclass
class Outlook:
    def __init__(self, table: WordTable, level: i32) -> None:
        self.table, self.degree = table, table.alphabet.degree
        starts = [level] + [x for x in range(level + 1, self.degree) if table.by_level[x].size()]
        self.levels = [*starts, self.degree][: STAGES + 1]
        self.mates.resize(self.levels.size() - 1)
        self.sources.resize(self.mates.size())
        self.prices.resize(self.mates.size())
        for stage in range(self.mates.size()):
            self.find_mates(stage)
            self.find_prices(stage, FIRST * DECAY ** (stage - 1))

    @cython.cfunc
    def find_mates(self, stage: i32) -> cython.void:
        """Those of the stage's positions that keep their relation under all generators."""
        alphabet, n = self.table.alphabet, self.degree
        position: i32 = self.table.base[self.levels[stage]]
        mate, queue = Ints(), Ints()
        for level in range(self.levels[stage] + 1, self.levels[stage + 1]):
            fill(mate, n, -1)
            fill(queue, 1, position)
            mate[position] = self.table.base[level]
            steady: cython.bint = True
            at: cython.size_t = 0
            while steady and at < queue.size():
                for letter in alphabet.moves:
                    perm = row(alphabet.perms, letter)
                    if mate[perm[queue[at]]] < 0:
                        mate[perm[queue[at]]] = perm[mate[queue[at]]]
                        queue.push_back(perm[queue[at]])
                    steady &= mate[perm[queue[at]]] == perm[mate[queue[at]]]
                at += 1
            alphabet.work += n + 2 * at * alphabet.moves.size()
            if steady:
                self.mates[stage].push_back(mate)

    @cython.cfunc
    def find_prices(self, stage: i32, weight: cython.double) -> cython.void:
        """A token that an earlier stage will push aside costs the average."""
        table, level = self.table, self.levels[stage]
        prices = cython.address(self.prices[stage])
        total: cython.double = 0
        filled: i32 = 0
        fill(prices[0], self.degree, -1)
        for source in range(self.degree):
            if table.best(level, source) >= 0:
                prices[0][source] = cython.cast(
                    i32, weight * cython.cast(i32, UNIT) * table.costs[table.best(level, source)]
                )
                total, filled = total + prices[0][source], filled + 1
        for source in range(self.degree):
            if prices[0][source] < 0:
                prices[0][source] = cython.cast(i32, total / max(filled, 1))
        prices[0][table.base[level]] = 0
        for fixed in range(self.levels[1]):
            prices[0][table.base[fixed]] = NEVER

    @cython.cfunc
    def view(self, state: Span, allowed: cython.pointer[Flags]) -> cython.void:
        n, base = self.degree, self.table.base.data()
        for stage in range(self.mates.size()):
            position: i32 = base[self.levels[stage]]
            self.sources[stage].clear()
            for level in range(self.levels[0], n):
                source: i32 = base[level]
                fits: cython.bint = allowed[0][position * n + state[source]]
                for i in range(self.mates[stage].size() if fits else 0):
                    mate = self.mates[stage][i].data()
                    if mate[source] < 0 or not allowed[0][mate[position] * n + state[mate[source]]]:
                        fits = False
                if fits:
                    self.sources[stage].push_back(source)
        self.table.alphabet.work += self.mates.size() * (n - self.levels[0])

    @cython.cfunc
    @cython.exceptval(check=False)
    def after(self, perm: cython.p_int) -> i32:
        """In UNITs, for the state in view. No permutation is the identity."""
        total: i32 = 0
        for stage in range(1, self.mates.size()):
            least: i32 = NEVER
            for source in self.sources[stage]:
                price: i32 = self.prices[stage][perm[source] if perm else source]
                least = min(least, price)
            total += least
            self.table.alphabet.work += self.sources[stage].size()
        return total
