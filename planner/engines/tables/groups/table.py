"""A stabiliser chain with short words (Minkwitz, J. Symbolic Computation 26, 1998): a macro table.

An entry at level i fixes the positions `base[:i]`, and brings the token from its *source* to
`base[i]`. Whatever is offered is sifted: it takes a slot if it is short enough, and what is left
after dividing by the slot's entry goes on to the next level, while it is within `limit`.

Layout: `slot_of[level * degree + source]` names a list in `slots`, of up to `choices` entries, the
cheapest first. `perm` and `word` hold what is being sifted.
"""

import cython
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.cimports.planner.engines.tables.groups.ball import Ball
from cython.cimports.planner.engines.tables.groups.focused import FocusedMacros
from cython.cimports.planner.engines.tables.groups.words import Alphabet, chance, invert, multiply
from cython.cimports.translate.tables.rows import Ints, Span, copy, count, fill, i32, i64, row, view

from translate.support.checkpoint import checkpoint

STRIDES = cython.declare(i32, 200)  # the cheapest entries, which `spread` puts before the others


@cython.final
@cython.cclass
class WordTable:
    def __init__(self, alphabet: Alphabet, base: list[int], choices: i32) -> None:
        if sorted(base) != list(range(alphabet.degree)) or choices < 1:
            raise ValueError("the base must have each position once")
        self.alphabet, self.base, self.choices = alphabet, base, choices
        self.slot_of.resize(alphabet.degree * alphabet.degree, -1)
        self.by_level.resize(alphabet.degree)

    def __len__(self) -> int:
        """The number of slots that are filled."""
        return self.slots.size()

    def has_entries(self, level: i32) -> bool:
        return not self.by_level.at(level).empty()

    def dearest(self) -> int:
        return max([0] + [self.costs[self.slots[x][0]] for x in range(self.slots.size())])

    @cython.cfunc
    @cython.exceptval(check=False)
    def best(self, level: i32, source: i32) -> i32:
        slot = self.slot_of[level * self.alphabet.degree + source]
        if slot < 0:
            return -1
        return self.slots[slot][0]

    @cython.cfunc
    @cython.exceptval(check=False)
    def wants(self, level: i32, source: i32, cost: i32) -> cython.bint:
        slot = self.slot_of[level * self.alphabet.degree + source]
        if slot < 0 or self.slots[slot].size() < self.choices:
            return True
        return cost < self.costs[self.slots[slot].back()]

    @cython.cfunc
    def put(self, level: i32, source: i32, perm: Span, word: Span) -> cython.void:
        """Enters a word in the slot for `source` on this level, which keeps its cheapest few."""
        cost, key = self.alphabet.cost(word), level * self.alphabet.degree + source
        if not self.wants(level, source, cost):
            return
        if self.slot_of[key] < 0:
            self.slot_of[key] = self.slots.size()
            self.slots.push_back(Ints())
        entries, mine = cython.address(self.slots[self.slot_of[key]]), Ints()
        copy(mine, perm)
        at: cython.size_t = 0
        while at < entries.size() and self.perms[entries[0][at]] != mine:
            at += 1
        self.alphabet.work += 50 + perm.size()
        if at == self.choices:
            at -= 1
        elif at == entries.size():
            entries.push_back(self.costs.size())
            self.by_level[level].push_back(self.costs.size())
            self.costs.push_back(cost + 1)
            self.levels.push_back(level)
            self.perms.resize(self.costs.size())
            self.words.resize(self.costs.size())
        entry: i32 = entries[0][at]
        if cost < self.costs[entry]:
            self.costs[entry] = cost
            self.perms[entry].swap(mine)
            copy(self.words[entry], word)
            while at and self.costs[entries[0][at - 1]] > cost:
                entries[0][at], entries[0][at - 1] = entries[0][at - 1], entry
                at -= 1

    @cython.cfunc
    def sift(self) -> cython.void:
        alphabet, divisor, spelt = self.alphabet, Ints(), Ints()
        alphabet.work += 30 + alphabet.degree // 2
        for level in range(alphabet.degree):
            position = self.base[level]
            image = self.perm[position]
            if image == position:
                continue
            cost, entry = alphabet.cost(view(self.word)), self.best(level, image)
            if entry >= 0:  # Now, as the inverse may take the entry's place.
                divisor, spelt = self.perms[entry], self.words[entry]
            invert(view(self.perm), self.inverse)
            self.put(level, self.inverse[position], view(self.perm), view(self.word))
            if self.wants(level, image, cost):
                alphabet.undo(view(self.word), cython.address(self.undone))
                self.put(level, image, view(self.inverse), view(self.undone))
            alphabet.work += 20 + alphabet.degree + self.word.size()
            if entry < 0:
                return
            alphabet.join(cython.address(self.word), view(spelt))
            if alphabet.cost(view(self.word)) > self.limit:
                return
            multiply(view(self.perm), view(divisor), self.perm)

    def take_ball(self, ball: Ball, size: i32) -> None:
        for element in range(1, min(size, count(ball.words))):
            copy(self.perm, row(ball.perms, element))
            copy(self.word, row(ball.words, element))
            self.sift()

    def entries(self, choices: int) -> list[list[int]]:
        """So many of each slot's words, level by level."""
        slots: list[list[int]] = [self.slots[slot] for slot in self.slot_of if slot >= 0]
        return [self.words[entry] for entries in slots for entry in entries[:choices]]

    def take_words(self, words: Ball) -> None:
        """Each into its own level only."""
        limit, self.limit = self.limit, -1
        for element in range(count(words.words)):
            copy(self.perm, row(words.perms, element))
            copy(self.word, row(words.words, element))
            self.sift()
        self.limit = limit

    def take_macros(self, macros: FocusedMacros) -> None:
        level_of = Ints()
        invert(view(self.base), level_of)
        for macro in range(macros.costs.size()):
            change = row(macros.changes.rows, macro)
            first: i32 = 1  # the pair that ends in the earliest position of the base
            for at in range(3, change.size(), 2):
                if level_of[change[at]] < level_of[change[first]]:
                    first = at
            level = level_of[change[first]]
            if self.wants(level, change[first - 1], macros.costs[macro]):
                macros.spread(macro, cython.address(self.perm))
                word = row(macros.words, macros.word_of[macro])
                self.put(level, change[first - 1], view(self.perm), word)
            self.alphabet.work += 5 + change.size()

    def give_macros(self, macros: FocusedMacros) -> None:
        """The last levels have entries that move little, which no commutator may match."""
        for entry in range(self.costs.size() - 1, -1, -1):
            if macros.consider(view(self.perms[entry])):
                macros.add(view(self.words[entry]))

    def spread(self) -> None:
        """Shortest paths in each level's orbit, over the entries of that level or later."""
        strides = vector[i64]()
        for level in range(self.alphabet.degree - 1, -1, -1):
            for entry in self.by_level[level]:
                strides.push_back(cython.cast(i64, self.costs[entry]) << 32 | entry)
            sort(strides.begin(), strides.end())
            strides.resize(min(strides.size(), STRIDES))
            changed: cython.bint = not self.by_level[level].empty()
            while changed:
                changed = False
                checkpoint()
                for key in strides:
                    stride = cython.cast(i32, key)
                    for later in range(level + 1, self.alphabet.degree):
                        source = self.base[later]
                        rest, old = (
                            self.best(level, self.perms[stride][source]),
                            self.best(level, source),
                        )
                        if rest < 0 or (
                            old >= 0 and self.costs[old] <= self.costs[stride] + self.costs[rest]
                        ):
                            continue
                        multiply(view(self.perms[stride]), view(self.perms[rest]), self.perm)
                        self.word = self.words[stride]
                        self.alphabet.join(cython.address(self.word), view(self.words[rest]))
                        self.put(level, source, view(self.perm), view(self.word))
                        changed = True
                self.alphabet.work += 2 * strides.size() * (self.alphabet.degree - level)

    def improve(self, budget: i64) -> None:
        """Sifts products of two entries, and conjugates of one."""
        alphabet, other = self.alphabet, Ints()
        end = alphabet.work + budget
        checkpoint()
        while alphabet.work < end and not self.costs.empty():
            first = chance(alphabet, self.costs.size())
            kind = chance(alphabet, 8)
            if kind == 0:
                letter = alphabet.moves[chance(alphabet, alphabet.moves.size())]
                fill(self.word, 1, alphabet.inverses[letter])
                multiply(row(alphabet.perms, self.word[0]), view(self.perms[first]), self.perm)
                multiply(view(self.perm), row(alphabet.perms, letter), self.perm)
                alphabet.join(cython.address(self.word), view(self.words[first]))
                alphabet.join(cython.address(self.word), Span(cython.address(letter), 1))
            else:
                peers = view(self.by_level[self.levels[first]])
                second: i32 = peers[chance(alphabet, peers.size())]
                if kind < 3:
                    second = chance(alphabet, self.costs.size())
                self.word = self.words[first]
                if kind & 1:
                    multiply(view(self.perms[first]), view(self.perms[second]), self.perm)
                    alphabet.join(cython.address(self.word), view(self.words[second]))
                else:
                    invert(view(self.perms[second]), other)
                    multiply(view(self.perms[first]), view(other), self.perm)
                    alphabet.undo(view(self.words[second]), cython.address(other))
                    alphabet.join(cython.address(self.word), view(other))
            self.sift()
