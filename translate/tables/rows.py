"""A list of integer lists in two flat arrays (compressed sparse rows)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import cython
from cython.cimports.translate.tables.rows import Ints, count, end_row, i32, row

from translate.support.checkpoint import checkpoint


@cython.cclass
class Rows:
    def __init__(self, rows: Iterable[Iterable[int]] = ()) -> None:
        self.items = Ints()
        self.start = Ints(1, 0)
        for items in rows:
            self.append(items)

    def append(self, items: Iterable[int]) -> None:
        for item in items:
            self.items.push_back(item)
        end_row(self)

    def __len__(self) -> int:
        return count(self)

    def __getitem__(self, index: i32) -> list[int]:
        if not 0 <= index < count(self):
            raise IndexError(index)
        items = []
        for item in row(self, index):
            items.append(item)
        return items

    def __iter__(self) -> Iterator[list[int]]:
        return map(self.__getitem__, range(count(self)))

    def total(self) -> int:
        """The number of items in all rows."""
        return self.items.size()

    def check(self, size: i32) -> None:
        """Raises ValueError unless every item is in [0, size)."""
        for item in self.items:
            if not 0 <= item < size:
                raise ValueError(f"{item} is out of range")

    def transposed(self, size: i32) -> Rows:
        """For each item below `size`, the rows that hold it, in ascending order."""
        self.check(size)
        result: Rows = Rows()
        size = max(size, 0)
        result.start.resize(size + 1, 0)
        for item in self.items:
            result.start[item + 1] += 1
        for item in range(size):
            result.start[item + 1] += result.start[item]
        result.items.resize(self.items.size())
        filled = Ints(size, 0)
        for index in range(count(self)):
            if index & 0xFFFF == 0xFFFF:
                checkpoint()
            for item in row(self, index):
                result.items[result.start[item] + filled[item]] = index
                filled[item] += 1
        return result
