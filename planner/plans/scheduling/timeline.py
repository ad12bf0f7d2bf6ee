"""The earliest times of a sequence of events: a simple temporal network that grows at its end.

An event is as early as the slots that it waits for allow (see `interference`). If an end is then
too long after its start, the start is pushed later, and the events from there on are placed again.
If that makes the same end later still, the network has a positive cycle, and no times fit.

Layout: an `Entry` has its `time` and the entry that is the `cause` of it, or -1. An end has its
`start`. A `fixed` entry stays at its `floor`, and notes how `late` its slots would have made it.
An `elastic` end never pushes its start, and notes by how much it is `late` instead.
A wait is twice its slot, plus 1 if a gap must follow. `marked` and `pushed` are trails for undoing.
"""

import cython
from cython.cimports.planner.plans.scheduling.timeline import Entry, Undo
from cython.cimports.translate.tables.rows import Rows, count, i32, row

from planner.plans.scheduling.interference import Footprint

ROUNDING = cython.declare(cython.double, 1e-7)


@cython.final
@cython.cclass
class Timeline:
    def __init__(self, gap: float, slight: float = 0) -> None:
        """`slight` is the gap at the ends of an invariant, where none is needed."""
        self.gap, self.slight = gap, slight
        self.numbers, self.waits, self.marks = {}, Rows(), Rows()

    def learn(self, footprint: Footprint) -> int:
        """Its number."""
        self.waits.append([2 * self._number(x) + gap for x, gap in footprint.waits.items()])
        self.marks.append([self._number(slot) for slot in footprint.marks])
        self.slots.resize(len(self.numbers), 0)
        self.setters.resize(len(self.numbers), -1)
        return count(self.waits) - 1

    def _number(self, slot: object) -> int:
        return self.numbers.setdefault(slot, len(self.numbers))

    def times(self) -> list[float]:
        return [entry.time for entry in self.entries]

    def is_late(self) -> bool:
        return max([entry.late for entry in self.entries], default=0) > 0

    @cython.ccall
    def add_start(self, footprint: i32) -> cython.bint:
        """Or a plain action. Each of these returns whether times fit; if not, it adds nothing."""
        return self.add(Entry(footprint, -1, -1, 0, 0, 0, 0, 0, 0, 0, False, False, False))

    @cython.ccall
    def add_end(
        self,
        footprint: i32,
        start: i32,
        least: cython.double,
        most: cython.double,
        elastic: cython.bint,
    ) -> cython.bint:
        if not 0 <= start < self.entries.size():
            raise ValueError("there is no such start")
        return self.add(
            Entry(footprint, start, -1, 0, 0, least, most, 0, 0, 0, False, elastic, False)
        )

    @cython.ccall
    def add_fixed(self, footprint: i32, time: cython.double) -> cython.bint:
        return self.add(Entry(footprint, -1, -1, 0, 0, 0, 0, time, 0, 0, True, False, False))

    @cython.cfunc
    def add(self, entry: Entry) -> cython.bint:
        if not 0 <= entry.footprint < count(self.waits):
            raise ValueError("there is no such footprint")
        size: i32 = self.entries.size()
        entry.marks_at, entry.pushes_at = self.marked.size(), self.pushed.size()
        self.entries.push_back(entry)
        if self.settle(size):
            return True
        self.retract(size)
        return False

    @cython.cfunc
    def settle(self, at: i32) -> cython.bint:
        """Places the entries from there on. The slots are as they were before it."""
        while at < self.entries.size():
            entry = cython.address(self.entries[at])
            entry.marks_at = self.marked.size()
            time: cython.double = entry.floor
            entry.cause = -1
            for wait in row(self.waits, entry.footprint):
                setter = self.setters[wait >> 1]
                if setter >= 0:
                    gap: cython.double = self.slight if setter != entry.start else 0
                    gap = self.gap if wait & 1 else gap
                    if self.slots[wait >> 1] + gap > time:
                        time, entry.cause = self.slots[wait >> 1] + gap, setter
            self.work += 12 + 2 * row(self.waits, entry.footprint).size()
            if entry.fixed:
                entry.late = time - entry.floor if time > entry.floor + ROUNDING else 0
                time = entry.floor
            elif entry.start >= 0:
                start = cython.address(self.entries[entry.start])
                excess: cython.double = time - start.time - entry.most
                entry.late = excess if entry.elastic and excess > ROUNDING else 0
                if excess > ROUNDING and not entry.elastic:
                    if entry.pushing:
                        return False
                    self.pushed.push_back(Undo(entry.start, -1, start.floor))
                    entry.pushing, start.floor, at = True, time - entry.most, entry.start
                    self.unmark(at)
                    continue
                entry.pushing = False
                if start.time + entry.least > time + ROUNDING:
                    entry.cause = entry.start
                time = max(time, start.time + entry.least)
            entry.time = time
            for slot in row(self.marks, entry.footprint):
                if self.setters[slot] < 0 or time > self.slots[slot]:
                    self.marked.push_back(Undo(slot, self.setters[slot], self.slots[slot]))
                    self.slots[slot], self.setters[slot] = time, at
            at += 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def unmark(self, first: i32) -> cython.void:
        """Takes back the marks of the entries from there on."""
        while self.marked.size() > self.entries[first].marks_at:
            undo: Undo = self.marked.back()
            self.slots[undo.index], self.setters[undo.index] = undo.time, undo.setter
            self.marked.pop_back()

    @cython.cfunc
    def retract(self, size: i32) -> cython.void:
        """Keeps so many entries, with the times that they had when there were no more."""
        if size >= self.entries.size():
            return
        first = size
        while self.pushed.size() > self.entries[size].pushes_at:
            undo: Undo = self.pushed.back()
            self.entries[undo.index].floor = undo.time
            first = min(first, undo.index)
            self.pushed.pop_back()
        self.unmark(first)
        self.entries.resize(size)
        for at in range(first, size):
            self.entries[at].pushing = False
        self.settle(first)
