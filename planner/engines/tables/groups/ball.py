"""The permutations with the shortest words, from the identity on."""

import cython
from cython.cimports.planner.engines.tables.groups.words import Alphabet, multiply
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    copy,
    count,
    i32,
    row,
    view,
)
from cython.cimports.translate.tables.tuples import TupleTable

from translate.support.checkpoint import checkpoint


@cython.final
@cython.cclass
class Ball:
    def __init__(self, alphabet: Alphabet, size: i32) -> None:
        seen = TupleTable()
        self.alphabet, self.perms, self.words = alphabet, seen.rows, Rows([[]])
        perm: Ints = list(range(alphabet.degree))
        word = Ints()
        seen.intern(view(perm))
        at: i32 = 0
        while at < count(self.words) < size:
            for letter in alphabet.moves:
                multiply(row(self.perms, at), row(alphabet.perms, letter), perm)
                if seen.intern(view(perm)) == count(self.words):
                    copy(word, row(self.words, at))
                    alphabet.join(cython.address(word), Span(cython.address(letter), 1))
                    add_row(self.words, view(word))
            alphabet.work += 2 * alphabet.degree * alphabet.moves.size()
            at += 1

    @staticmethod
    def of(alphabet: Alphabet, words: list[list[int]]) -> "Ball":
        """These words in place of the shortest. They are given in the generators."""
        given: Ball = Ball.__new__(Ball)
        given.alphabet, given.perms, given.words = alphabet, Rows(), Rows()
        letters = {x[0]: letter for letter, x in enumerate(alphabet.spellings) if len(x) == 1}
        identity: Ints = list(range(alphabet.degree))
        word, perm = Ints(), Ints()
        for generators in words:
            checkpoint()
            spelt: Ints = [letters[x] for x in generators if x in letters]
            word.clear()
            alphabet.join(cython.address(word), view(spelt))
            perm = identity
            for letter in word:
                multiply(view(perm), row(alphabet.perms, letter), perm)
            add_row(given.words, view(word))
            add_row(given.perms, view(perm))
            alphabet.work += 200 + word.size() * (10 + alphabet.degree // 3)
        return given

    def last_moved(self) -> list[int]:
        """For each position, the last element that moves it, or -1."""
        last = Ints(self.alphabet.degree, -1)
        for element in range(count(self.perms)):
            for position in range(self.alphabet.degree):
                if row(self.perms, element)[position] != position:
                    last[position] = element
        return last

    def __len__(self) -> int:
        return count(self.words)
