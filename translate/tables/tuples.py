"""Numbers integer tuples in the order in which they are first seen.

Layout: a slot is -1, or has a number in the bits that address the slots, and more of the tuple's
hash code above them. So a search seldom reads a tuple other than its own.
"""

import cython
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    count,
    fill,
    i32,
    row,
    u64,
    view,
)
from cython.cimports.translate.tables.tuples import code_of

from translate.support.checkpoint import checkpoint


@cython.cclass
class TupleTable:
    def __init__(self) -> None:
        self.rows = Rows()
        self.slots = Ints(16, -1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def slot(self, key: Span, code: u64) -> i32:
        """Where the key is, or else where it belongs."""
        mask: i32 = self.slots.size() - 1
        at: i32 = code & mask
        tag = _tag(code, mask)
        while self.slots[at] >= 0:
            if self.slots[at] & ~mask == tag:
                known = row(self.rows, self.slots[at] & mask)
                if known.size() == key.size():
                    # Most keys are so short that a call of memcmp costs more than the comparison.
                    same: cython.size_t = 0
                    while same < key.size() and known[same] == key[same]:
                        same += 1
                    if same == key.size():
                        break
            at = (at + 1) & mask
        return at

    @cython.cfunc
    @cython.exceptval(check=False)
    def find(self, key: Span) -> i32:
        found: i32 = self.slots[self.slot(key, code_of(key))]
        return found if found < 0 else found & cython.cast(i32, self.slots.size() - 1)

    @cython.cfunc
    def intern(self, key: Span) -> i32:
        code = code_of(key)
        at = self.slot(key, code)
        mask: i32 = self.slots.size() - 1
        if self.slots[at] >= 0:
            return self.slots[at] & mask
        number = count(self.rows)
        add_row(self.rows, key)
        self.slots[at] = _tag(code, mask) | number
        if 2 * number > self.slots.size():
            if self.slots.size() > 1 << 28:  # Slots are numbered with 31 bits.
                raise MemoryError
            fill(self.slots, 4 * self.slots.size(), -1)
            mask = self.slots.size() - 1
            for known in range(number + 1):
                if known & 0xFFFF == 0xFFFF:
                    checkpoint()
                code = code_of(row(self.rows, known))
                self.slots[self.slot(row(self.rows, known), code)] = _tag(code, mask) | known
        return number

    def number(self, items: list[int]) -> int:
        """The tuple's number, or -1."""
        key: Ints = items
        return self.find(view(key))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _tag(code: u64, mask: i32) -> i32:
    return cython.cast(i32, code >> 33) & ~mask
