"""Macros that move few tokens (Allen et al., IJCAI 2021), such as a cycle of three.

The first ones are commutators and powers of short words. Conjugation takes them everywhere else:
set up, do the macro, and undo the set-up. That runs cheapest first, so set-ups are short.

Layout: a macro's *change* is the pairs of a position that it moves and that position's image, in
order. `least` has, for each orbit, the size of the smallest change that touches it, and `champions`
a macro with that. `index` lists the macros for each `source * degree + image`.
"""

from heapq import nsmallest

import cython
from cython.cimports.libcpp.algorithm import pop_heap, push_heap, sort
from cython.cimports.planner.engines.tables.groups.ball import Ball
from cython.cimports.planner.engines.tables.groups.words import Alphabet, multiply
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    copy,
    count,
    end_row,
    fill,
    i32,
    i64,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint

MAX_POWER = cython.declare(i32, 12)  # enough to cancel cycles of up to four, or of five, or of six


@cython.final
@cython.cclass
class FocusedMacros:
    def __init__(self, alphabet: Alphabet, orbits: list[list[int]]) -> None:
        n = alphabet.degree
        numbers = {x: i for i, orbit in enumerate(orbits) for x in orbit}
        self.alphabet, self.changes, self.words, self.index = alphabet, TupleTable(), Rows(), Rows()
        self.orbit_of = [numbers[x] for x in range(n)]
        self.least, self.champions = [2 * n] * len(orbits), [-1] * len(orbits)
        self.movers = Rows()  # for each position, the letters to conjugate with
        for x in range(n):
            for letter in alphabet.moves:
                if row(alphabet.perms, letter)[x] != x:
                    self.movers.items.push_back(letter)
            end_row(self.movers)

    def __len__(self) -> int:
        return self.costs.size()

    def focus(self) -> list[int]:
        return self.least

    def cheapest(self, most: int) -> list[list[int]]:
        """The words of each orbit's smallest change, and then of the cheap and small ones."""
        ranked = []
        for macro in range(self.costs.size()):
            change = row(self.changes.rows, macro)
            if self.is_focused(change):
                ranked.append((self.costs[macro] * change.size(), macro))
        champions = [x for x in dict.fromkeys(cython.cast(list, self.champions)) if x >= 0]
        chosen = dict.fromkeys(champions + [macro for _, macro in nsmallest(most, ranked)])
        return [self.words[self.word_of[macro]] for macro in chosen]

    def take(self, words: Ball) -> None:
        for element in range(count(words.words)):
            if self.consider(row(words.perms, element)):
                self.add(row(words.words, element))

    def powers(self, ball: Ball) -> None:
        alphabet, perm, word = self.alphabet, Ints(), Ints()
        for element in range(1, count(ball.words)):
            copy(perm, row(ball.perms, element))
            for exponent in range(1, MAX_POWER + 1):
                if self.consider(view(perm)):
                    word.clear()
                    for _ in range(exponent):
                        alphabet.join(cython.address(word), row(ball.words, element))
                    self.add(view(word))
                multiply(view(perm), row(ball.perms, element), perm)

    def commutators(self, ball: Ball) -> None:
        """Of each element of the ball with each generator."""
        for letter in self.alphabet.moves:
            self._commute(ball, self.alphabet.perms[letter], [letter], False)

    def sharpen(self, ball: Ball) -> None:
        """Two macros that have one position in common have a cycle of three as their commutator."""
        perm = Ints()
        for macro in dict.fromkeys(cython.cast(list, self.champions)):
            if macro >= 0:
                self.spread(macro, cython.address(perm))
                word = self.words[self.word_of[macro]]
                self._commute(ball, perm, word, False)
                self._commute(ball, perm, word, True)

    def _commute(self, ball: Ball, perm: Ints, word: Ints, conjugated: cython.bint) -> None:
        """With each element of the ball, or with its own conjugate by each."""
        alphabet, n = self.alphabet, self.alphabet.degree
        other, result, spelt, part, undone = Ints(n, 0), Ints(n, 0), Ints(), Ints(), Ints()
        checkpoint()
        for element in range(1, count(ball.words)):
            by = row(ball.perms, element)
            if conjugated:
                for x in range(n):
                    other[by[x]] = by[perm[x]]
                by = view(other)
            for x in range(n):  # the inverses of the two, and then the two
                result[perm[by[x]]] = by[perm[x]]
            if self.consider(view(result)):
                copy(part, row(ball.words, element))
                if conjugated:
                    alphabet.undo(row(ball.words, element), cython.address(part))
                    alphabet.join(cython.address(part), view(word))
                    alphabet.join(cython.address(part), row(ball.words, element))
                alphabet.undo(view(word), cython.address(spelt))
                alphabet.undo(view(part), cython.address(undone))
                alphabet.join(cython.address(spelt), view(undone))
                alphabet.join(cython.address(spelt), view(word))
                alphabet.join(cython.address(spelt), view(part))
                self.add(view(spelt))

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_focused(self, change: Span) -> cython.bint:
        """Half as much again lets in a cycle of three beside a macro that turns two tokens."""
        for position in change:
            if 2 * change.size() <= 3 * self.least[self.orbit_of[position]]:
                return True
        return False

    @cython.cfunc
    def consider(self, perm: Span) -> cython.bint:
        """Whether it is worth an `add`, for which its change is left in `pairs`."""
        self.pairs.clear()
        for x in range(perm.size()):
            if perm[x] != x:
                self.pairs.push_back(x)
                self.pairs.push_back(perm[x])
        self.alphabet.work += 2 * perm.size()
        return self.is_focused(view(self.pairs))

    @cython.cfunc
    def add(self, word: Span) -> cython.void:
        """Keeps the word as the macro that makes the change in `pairs`, unless one is cheaper."""
        cost, macro = self.alphabet.cost(word), self.changes.intern(view(self.pairs))
        self.alphabet.work += 60 + self.pairs.size()
        if macro == self.costs.size():
            self.costs.push_back(cost)
            self.word_of.push_back(0)
            self.closed.push_back(0)
        elif cost >= self.costs[macro]:
            return
        self.costs[macro], self.word_of[macro], self.closed[macro] = cost, count(self.words), 0
        add_row(self.words, word)
        size: i32 = self.pairs.size()
        widest: i32 = 0
        for position in self.pairs:
            orbit = self.orbit_of[position]
            champion: i32 = self.champions[orbit]
            if (
                champion < 0
                or size < self.least[orbit]
                or (size == self.least[orbit] and cost < self.costs[champion])
            ):
                self.least[orbit], self.champions[orbit] = size, macro
            if self.least[orbit] > widest:
                widest = self.least[orbit]
        # The wider ones are far more numerous, and must not crowd the others out.
        key: i64 = cython.cast(i64, cost) * size * size * size // (widest * widest * widest)
        self.queue.push_back(-(min(key, 0x7FFFFFFF) << 32 | macro))
        push_heap(self.queue.begin(), self.queue.end())

    @cython.cfunc
    def spread(self, macro: i32, perm: cython.pointer[Ints]) -> cython.void:
        change = row(self.changes.rows, macro)
        perm.resize(self.alphabet.degree)
        for x in range(self.alphabet.degree):
            perm[0][x] = x
        for at in range(0, change.size(), 2):
            perm[0][change[at]] = change[at + 1]

    def conjugate(self, budget: i64) -> bool:
        """Returns whether there is more to do."""
        alphabet, n = self.alphabet, self.alphabet.degree
        end = alphabet.work + budget
        change, own, word, keys, tried = (
            Ints(),
            Ints(),
            Ints(),
            Ints(),
            Ints(alphabet.costs.size(), -1),
        )
        checkpoint()
        while not self.queue.empty() and alphabet.work < end:
            macro = cython.cast(i32, -self.queue.front())
            pop_heap(self.queue.begin(), self.queue.end())
            self.queue.pop_back()
            copy(change, row(self.changes.rows, macro))
            alphabet.work += 40
            if self.closed[macro] or not self.is_focused(view(change)):
                continue
            self.closed[macro] = 1
            copy(own, row(self.words, self.word_of[macro]))
            self.pairs.resize(change.size())
            for at in range(0, change.size(), 2):
                for letter in row(self.movers, change[at]):
                    if tried[letter] == macro:
                        continue
                    tried[letter], by = macro, row(alphabet.perms, letter)
                    keys.clear()
                    for pair in range(0, change.size(), 2):
                        keys.push_back(by[change[pair]] * n + by[change[pair + 1]])
                    sort(keys.begin(), keys.end())
                    for pair in range(keys.size()):
                        self.pairs[2 * pair], self.pairs[2 * pair + 1] = (
                            keys[pair] // n,
                            keys[pair] % n,
                        )
                    known = self.changes.find(view(self.pairs))
                    alphabet.work += 20 + 2 * change.size()
                    if known < 0 or self.costs[known] > self.costs[macro]:
                        fill(word, 1, alphabet.inverses[letter])
                        alphabet.join(cython.address(word), view(own))
                        alphabet.join(cython.address(word), Span(cython.address(letter), 1))
                        self.add(view(word))
        return not self.queue.empty()

    def make_index(self) -> None:
        n, keys = self.alphabet.degree, Rows()
        for macro in range(self.costs.size()):
            change = row(self.changes.rows, macro)
            if self.is_focused(change):
                for at in range(0, change.size(), 2):
                    keys.items.push_back(change[at] * n + change[at + 1])
            end_row(keys)
        self.index = keys.transposed(n * n)
        self.alphabet.work += 4 * keys.total() + n * n

    def rate(self) -> float:
        """A guess at what it costs to win a position: a macro wins about two in three."""
        total: cython.double = 0
        number: i32 = 0
        for macro in range(self.costs.size()):
            change = row(self.changes.rows, macro)
            if self.is_focused(change):
                total += 3.0 * self.costs[macro] / change.size()
                number += 1
        return 0.7 * total / max(number, 1)  # A beam takes the cheaper ones.
