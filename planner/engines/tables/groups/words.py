"""Words in the generators of a permutation group, which cancel where they are joined.

Layout: a *root* is a generator that is no power of an earlier one, and a *letter* is a power of a
root. `firsts[root] + e` is the letter for the e-th power, and `spellings` has the cheapest
generators that make it. So every word has an inverse, even if no generator has.
`moves` has the letters that are generators. `work` counts the ticks of all who use the alphabet.
"""

from heapq import heappop, heappush
from math import lcm

import cython
from cython.cimports.translate.tables.rows import Ints, Rows, Span, i32, row

from planner.engines.tables.arrangement import check_permutations

MAX_ORDER = 2_000  # A generator that must be repeated more often to be undone is left out.


@cython.final
@cython.cclass
class Alphabet:
    def __init__(self, degree: i32, generators: list[list[int]], costs: list[int]) -> None:
        self.degree, self.perms, self.spellings = degree, Rows(), []
        check_permutations(degree, generators)
        letters: dict[tuple, int] = {}
        members: list[dict] = []
        orders = [_order(x) for x in generators]
        for _, number in sorted([(-x, i) for i, x in enumerate(orders) if 1 < x <= MAX_ORDER]):
            perm = tuple(generators[number])
            if perm not in letters:
                power = tuple(range(degree))
                self.firsts.push_back(len(self.perms))
                self.orders.push_back(orders[number])
                for exponent in range(orders[number]):
                    letters.setdefault(power, len(self.perms))
                    self.inverses.push_back(self.firsts.back() + -exponent % orders[number])
                    self.roots.push_back(len(members))
                    self.perms.append(power)
                    power = tuple([perm[x] for x in power])
                members.append({})
            letter = letters[perm]
            root = self.roots[letter]
            members[root][number] = letter - self.firsts[root]
        for root in range(len(members)):
            for cost, spelling in _cheapest(self.orders[root], members[root], costs):
                if len(spelling) == 1:
                    self.moves.push_back(self.costs.size())
                self.costs.push_back(cost)
                self.spellings.append(spelling)
        self.work = 100 * self.perms.total()
        self._compare()

    def _compare(self) -> None:
        self.abelian = True
        self.sums.resize(self.firsts.size(), 0)
        for first in self.firsts:
            for second in self.firsts:
                a, b = row(self.perms, first + 1), row(self.perms, second + 1)
                x: i32 = 0
                while x < self.degree and a[b[x]] == b[a[x]]:
                    x += 1
                self.commuting.push_back(x == self.degree)
                self.abelian &= x == self.degree
                self.work += x // 2

    @cython.cfunc
    def join(self, word: cython.pointer[Ints], more: Span) -> i32:
        """Appends `more`. Returns how long the word was at its shortest."""
        low: i32 = word.size()
        self.work += 5 + 4 * more.size()
        if self.abelian:  # As a vector of exponents, since each letter would pass all others.
            for letter in more:
                word.push_back(letter)
            for letter in word[0]:
                self.sums[self.roots[letter]] += letter - self.firsts[self.roots[letter]]
            word.clear()
            for root in range(self.sums.size()):
                if self.sums[root] and self.sums[root] % self.orders[root]:
                    word.push_back(self.firsts[root] + self.sums[root] % self.orders[root])
                self.sums[root] = 0
            self.work += self.sums.size() + low
            return 0
        for letter in more:
            root = self.roots[letter]
            passes = self.commuting.data() + root * self.firsts.size()
            at: i32 = word.size() - 1
            while at >= 0 and self.roots[word[0][at]] != root and passes[self.roots[word[0][at]]]:
                at -= 1
            self.work += word.size() - at
            if at < 0 or self.roots[word[0][at]] != root:
                word.push_back(letter)
                continue
            first = self.firsts[root]
            word[0][at] = first + (word[0][at] + letter - 2 * first) % self.orders[root]
            if word[0][at] == first:
                word.erase(word.begin() + at)
                low -= at < low
        return low

    @cython.cfunc
    @cython.exceptval(check=False)
    def cost(self, word: Span) -> i32:
        total: i32 = 0
        for letter in word:
            total += self.costs[letter]
        return total

    @cython.cfunc
    def undo(self, word: Span, result: cython.pointer[Ints]) -> cython.void:
        result.resize(word.size())
        for at in range(word.size()):
            result[0][word.size() - 1 - at] = self.inverses[word[at]]


def _order(perm: list[int]) -> int:
    lengths = set()
    seen: set[int] = set()
    for position in range(len(perm)):
        before = len(seen)
        while position not in seen:
            seen.add(position)
            position = perm[position]
        lengths.add(len(seen) - before or 1)
    return lcm(*lengths)


def _cheapest(order: int, exponents: dict[int, int], costs: list[int]) -> list[tuple]:
    """For each power, its cost and its generators, given the powers that those are."""
    found: dict[int, tuple] = {}
    queue: list[tuple] = [(0, 0, ())]
    while queue:
        cost, power, spelling = heappop(queue)
        if power not in found:
            found[power] = cost, spelling
            for number, exponent in exponents.items():
                heappush(
                    queue, (cost + costs[number], (power + exponent) % order, (*spelling, number))
                )
    return [found[x] for x in range(order)]
