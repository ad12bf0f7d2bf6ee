"""The permutations with the shortest words, from the identity on."""

import cython
from cython.cimports.planner.macro_tables.groups.words import Alphabet, multiply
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

    def __len__(self) -> int:
        return count(self.words)
