"""Numbers integer tuples in the order in which they are first seen."""

import cython
from cython.cimports.translate.tables.rows import (
    Ints,
    Rows,
    Span,
    add_row,
    count,
    fill,
    i32,
    mix,
    row,
    u64,
    view,
)

from translate.support.checkpoint import checkpoint


@cython.cclass
class TupleTable:
    def __init__(self) -> None:
        self.rows = Rows()
        self.slots = Ints(16, -1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def slot(self, key: Span) -> i32:
        """Where the key is, or else where it belongs."""
        code: u64 = 1
        for item in key:
            code = mix(code, item)
        mask: i32 = self.slots.size() - 1
        at: i32 = code & mask
        while self.slots[at] >= 0:
            known = row(self.rows, self.slots[at])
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
        return self.slots[self.slot(key)]

    @cython.cfunc
    def intern(self, key: Span) -> i32:
        at = self.slot(key)
        if self.slots[at] >= 0:
            return self.slots[at]
        number = count(self.rows)
        add_row(self.rows, key)
        self.slots[at] = number
        if 2 * number > self.slots.size():
            if self.slots.size() > 1 << 28:  # Slots are numbered with 31 bits.
                raise MemoryError
            fill(self.slots, 4 * self.slots.size(), -1)
            for known in range(number + 1):
                if known & 0xFFFF == 0xFFFF:
                    checkpoint()
                self.slots[self.slot(row(self.rows, known))] = known
        return number

    def number(self, items: list[int]) -> int:
        """The tuple's number, or -1."""
        key: Ints = items
        return self.find(view(key))
