"""Solves an arrangement in rounds. Each improves the table, and searches it with a wider beam.

The first levels of a table are cheap and its last ones dear, while focused macros cost the same
throughout and may win several positions at once. So those finish what the table has begun.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from itertools import count
from math import inf
from typing import NamedTuple

from planner.engines.tables.arrangement import Arrangement
from planner.engines.tables.groups.ball import Ball
from planner.engines.tables.groups.base import base_order
from planner.engines.tables.groups.beam import Beam
from planner.engines.tables.groups.focused import FocusedMacros
from planner.engines.tables.groups.table import WordTable
from planner.engines.tables.groups.words import Alphabet
from planner.run.progress import SLICE

FIRST_EFFORT = 4 * SLICE  # ticks, for each part of the first round; they double
BALL_WORK = 40_000_000  # ticks, for the commutators of the ball with the generators
MAX_BALL = 20_000  # Words of four quarter turns are about as many.
# Each bounds one structure to about 200 MB.
MAX_MACROS, MAX_INTS = 1_500_000, 50_000_000
NO_LIMIT = 10**6
MAX_CHOICES, TRAINED_CHOICES = 8, 48  # entries in a slot
MAX_KEPT = 250_000  # letters in a library's entries, or it would take too long to read
TRIAL_WIDTH = 300
STARTS = 16  # that the focused macros try; most have a parity that those cannot change

Pieces = list[list[int]]  # the generators of each macro


class Knowledge(NamedTuple):
    """Words in the generators that another solver has found. They may be for any other group."""

    entries: list[list[int]]  # level by level, which tells the base
    focused: list[list[int]]


class Solver:
    def __init__(
        self, arrangement: Arrangement, known: Knowledge | None = None, seed: int = 0
    ) -> None:
        """Each seed gives another base, unless one is known."""
        self._arrangement, self._size = arrangement, len(arrangement.colouring.colours)
        self.alphabet = Alphabet(self._size, arrangement.generators, arrangement.costs)
        self._known = known if known and known.entries else None
        self._seed = seed
        self._cheapest: int | None = None
        self._macros = FocusedMacros(self.alphabet, arrangement.orbits)
        self._table: WordTable | None = None

    def has_solved(self) -> bool:
        return self._cheapest is not None

    def knowledge(self) -> Knowledge:
        """As many entries and focused macros as a library has room for."""
        entries: list[list[int]] = []
        choices = TRAINED_CHOICES
        while self._table is not None and choices:
            entries = self._table.entries(choices)
            if sum(map(len, entries)) <= MAX_KEPT:
                break
            choices = choices * 3 // 4
        focused, room = [], MAX_KEPT // 4
        for word in self._macros.cheapest(room // 8):
            room -= len(word)
            if room < 0:
                break
            focused.append(word)
        return Knowledge(self._spelt_out(entries), self._spelt_out(focused))

    def _spelt_out(self, words: list[list[int]]) -> list[list[int]]:
        """Words in the alphabet's letters, as words in the generators."""
        spellings = self.alphabet.spellings

        def in_generators(word: list[int]) -> list[int]:
            return [generator for letter in word for generator in spellings[letter]]

        return [in_generators(word) for word in words]

    def training(self) -> Iterator[None]:
        """Improves the table without end. The beam only shows whether it has gaps."""
        table, ball = yield from self._begin(TRAINED_CHOICES)
        large = Ball(self.alphabet, min(MAX_INTS // self._size, 10 * MAX_BALL))
        table.take_ball(large, 0 if self.alphabet.abelian else len(large))
        for number in count():
            yield from self._fill(table, self._macros, ball, FIRST_EFFORT << min(number, 8))
            beam = Beam(self.alphabet, *self._arrangement.colouring)
            yield from self._descend(beam, table, ball, 4, [])
            table.limit = min(2 * table.limit, NO_LIMIT) if beam.best < 0 else table.dearest()

    def trial(self, colours: list[int]) -> float:
        """What a narrow beam in the present table pays for another start."""
        beam = Beam(self.alphabet, colours, self._arrangement.colouring.allowed)
        if self._table is not None:
            ball = Ball(self.alphabet, 4 * TRIAL_WIDTH)
            list(self._descend(beam, self._table, ball, TRIAL_WIDTH, []))
        return beam.cost(beam.best) if beam.best >= 0 else inf

    def _begin(self, most: int) -> Generator[None, None, tuple[WordTable, Ball]]:
        """A first table, with at most so many entries in a slot, and a ball of short words."""
        alphabet, size, macros = self.alphabet, self._size, self._macros
        work = 3 * size * max(len(self._arrangement.generators), 1)
        ball = Ball(alphabet, max(min(BALL_WORK // work, MAX_BALL, size**3), 2))
        choices = max(min(2 * MAX_INTS // size**3, most), 1)
        if self._known:
            entries = Ball.of(alphabet, self._known.entries)
            macros.take(Ball.of(alphabet, self._known.focused))
            base = sorted(range(size), key=entries.last_moved().__getitem__)
            table = self._table = WordTable(alphabet, base, choices)
            table.take_words(entries)
            table.limit = NO_LIMIT if alphabet.abelian else table.dearest()
            return table, ball
        for seed in (macros.commutators, macros.powers):
            yield None
            seed(ball)
        focus = None
        while macros.focus() != focus:
            focus = macros.focus()
            yield None
            macros.sharpen(ball)
        macros.conjugate(FIRST_EFFORT)
        table = self._table = WordTable(
            alphabet, base_order(ball, macros, self._implied(), self._seed), choices
        )
        # Words that commute stay short by themselves, and sifting is then Gaussian elimination.
        table.limit = NO_LIMIT if alphabet.abelian else 8 * max(self._arrangement.costs, default=1)
        table.take_ball(
            ball, 1 + len(self._arrangement.generators) if alphabet.abelian else len(ball)
        )
        return table, ball

    def solutions(self) -> Iterator[Pieces | None]:
        """Ever cheaper ones, with None for a pause."""
        alphabet, macros = self.alphabet, self._macros
        table, ball = yield from self._begin(TRAINED_CHOICES if self._known else MAX_CHOICES)
        table_width, focused_width, idle, due = 4, 1, 0, 0
        for number in count():
            effort = FIRST_EFFORT << min(number, 8)
            # A table that has been trained gains little, unless it has gaps for this task.
            trained = self._known and (self.has_solved() or not number)
            if not trained:
                yield from self._fill(table, macros, ball, effort)
            beam = Beam(alphabet, *self._arrangement.colouring)
            start, nodes = alphabet.work, list[int]()
            yield from self._descend(beam, table, ball, table_width, nodes)
            table_width = self._widened(table_width, effort, alphabet.work - start, beam.size())
            # Until the table has solved it, longer words are let through to fill its gaps.
            table.limit = min(2 * table.limit, NO_LIMIT) if beam.best < 0 else table.dearest()
            yield self._if_cheaper(beam)
            if number < due:
                continue
            start, before, best = alphabet.work, beam.size(), beam.best
            yield from self._finish(beam, macros, nodes, focused_width)
            spent, size = alphabet.work - start, beam.size() - before
            focused_width = self._widened(focused_width, effort, spent, size)
            # Focused macros sit out ever more rounds while they do no better than the table.
            idle = idle + 1 if beam.best == best >= 0 else 0
            due = number + 1 + idle
            yield self._if_cheaper(beam)

    def _implied(self) -> list[bool]:
        """For each position, whether it is for a colour that fills half of its orbit."""
        (colours, allowed), late = self._arrangement.colouring, [False] * self._size
        for orbit in self._arrangement.orbits:
            colour, number = Counter(colours[position] for position in orbit).most_common(1)[0]
            if 2 * number >= len(orbit) > 2:
                for position in orbit:
                    late[position] = bool(allowed[position] >> colour & 1)
        return late

    def _fill(
        self, table: WordTable, macros: FocusedMacros, ball: Ball, effort: int
    ) -> Iterator[None]:
        for _ in range(effort // SLICE):
            if len(macros) > MAX_MACROS or not macros.conjugate(SLICE):
                break
            yield
        table.take_macros(macros)
        table.take_ball(ball, 1 + len(self._arrangement.generators))
        for _ in range(effort // SLICE):
            table.improve(SLICE)
            yield
        table.spread()
        table.give_macros(macros)
        yield

    def _descend(
        self, beam: Beam, table: WordTable, ball: Ball, width: int, passed: list[int]
    ) -> Iterator[None]:
        nodes = beam.begin(ball, 4 * width)
        for level in range(self._size):
            if level and not table.has_entries(level):
                continue
            passed += nodes[:4]
            if not (nodes := beam.descend(nodes, table, level, width)):
                break
            yield

    def _finish(
        self, beam: Beam, macros: FocusedMacros, nodes: list[int], width: int
    ) -> Iterator[None]:
        """Each start is tried narrowly, and those that succeed share a wide beam."""
        macros.make_index()
        rate, nodes, good = macros.rate(), list(dict.fromkeys(nodes)), list[int]()
        nodes.sort(key=lambda node: beam.cost(node) + rate * beam.wrong(node))
        for node in nodes[: STARTS if width > 1 else STARTS // 4]:
            if len(good) == STARTS // 4:
                break
            if (yield from self._gain(beam, macros, [node], 1 + width // 16)):
                good.append(node)
        if good and width > 1:
            yield from self._gain(beam, macros, good, width)

    def _gain(
        self, beam: Beam, macros: FocusedMacros, nodes: list[int], width: int
    ) -> Generator[None, None, bool]:
        beam.enter(nodes, width)
        for wrong in range(self._size, 0, -1):
            if beam.gain(macros, wrong, width):
                yield
        return beam.gain(macros, 0, 1)

    def _widened(self, width: int, effort: int, spent: int, size: int) -> int:
        """So that the next round's beam takes about as long as its other parts."""
        factor = min(2 * effort / max(spent, 1), MAX_INTS / max(size, 1), 4)
        return min(max(int(width * factor), 2), MAX_INTS // self._size)

    def _if_cheaper(self, beam: Beam) -> Pieces | None:
        if beam.best < 0 or (self._cheapest is not None and beam.cost(beam.best) >= self._cheapest):
            return None
        self._cheapest = beam.cost(beam.best)
        return self._spelt_out(beam.pieces(beam.best))
