"""`solve_mph` on a board: it wins one cell after another, with those that are won pinned.

Each improvement comes from a search in the projection on the next token and one gap. If that has no
way, it is widened by further gaps and by unpinning cells, which must end as they were. A failure
proves nothing.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from itertools import count
from random import Random

from planner.engines.tables.sliding.board import GAP, Board, Slide, peeling
from planner.engines.tables.sliding.projection import Projection
from planner.mph.improvements import Goals
from planner.mph.solve import solve_mph
from planner.run.progress import Work

FEW_STATES, MOST_STATES = 20_000, 10_000_000  # of a widened projection; the second take 1 GB
BIASES = (3, 2, 4, 1, 5)  # eighths of a move, one for each run
CELL_WORK = 600  # ticks, for each cell of the board, to choose the next one
ANYWHERE, A_GAP = -1, -2  # in place of a token's home


class Solver:
    """The loop's state is the set of cells that are won. The board's colours are in `_colours`."""

    def __init__(self, board: Board) -> None:
        self._board, self._projection = board, Projection(board.beside)
        self._random, self._other_work, self._most = Random(0), 0, 16 * FEW_STATES
        self._every_cell = (1 << len(board.start)) - 1
        counts = Counter(board.target)
        self._homes = {
            colour: cell if counts[colour] == 1 else ANYWHERE
            for cell, colour in enumerate(board.target)
        }
        self._homes[GAP] = A_GAP

    @property
    def work(self) -> int:
        return self._projection.work + self._other_work

    def solutions(self) -> Iterator[list[list[int]] | None]:
        """The moves for each cell, from runs with other ties, and None for a pause."""
        shortest, failures = None, 0
        for run in count():
            self._bias, self._tokens = BIASES[run % len(BIASES)], 2 if failures else 1
            pieces = yield from self._run()
            if pieces is None:
                failures += 1
                if shortest is None:
                    if self._most >= MOST_STATES and failures > len(BIASES):
                        return
                    self._most = min(2 * self._most, MOST_STATES)
            elif shortest is None or sum(map(len, pieces)) < shortest:
                shortest = sum(map(len, pieces))
                yield pieces
            if shortest == 0:  # The board starts solved, so further runs would report no work.
                return
            yield None

    def _run(self) -> Generator[None, None, list[list[int]] | None]:
        self._colours, self._pinned = list(self._board.start), list[int]()
        self._cells = peeling(self._board, self._random)
        loop = solve_mph(self._won(), self._every_cell, lambda won: won, self._improve)
        while True:
            try:
                next(loop)
            except StopIteration as stop:
                return None if stop.value.failure else stop.value.Q
            yield

    def _won(self) -> Goals:
        """The pinned cells; or all, once each has a colour that the goal allows."""
        if all(map(set.__contains__, self._board.allowed, self._colours)):
            return self._every_cell
        return sum(1 << cell for cell in self._pinned)

    def _improve(self, won: Goals) -> Work[tuple[list[int], Goals] | str]:
        moves: list[int] = []
        self._other_work += CELL_WORK * len(self._colours)
        cell = next(self._cells, None)
        if cell is None:  # Only the gaps are left to be put in their places.
            self._slide(self._board.last, moves)
        elif (yield from self._win(cell, moves)):
            self._pinned.append(cell)
        after = self._won()
        return "a cell could not be won" if after == won else (moves, after)

    def _slide(self, slides: list[Slide], moves: list[int]) -> None:
        colours = self._colours
        for cell, other in slides:
            if colours[cell] == GAP and colours[other] != GAP:
                colours[cell], colours[other] = colours[other], GAP
                moves.append(self._board.moves[cell, other])

    def _win(self, cell: int, moves: list[int]) -> Work[bool]:
        """Brings the cell its colour, in ever wider projections. Adds to `moves`."""
        if self._colours[cell] == self._board.target[cell]:
            return True
        slides, won = self._search(cell, 1, [], len(self._colours) ** 2 + 1, self._tokens)
        self._slide(slides, moves)  # Even if it fails, it has brought the token near.
        most, widest, exhausted = FEW_STATES, 3, set()
        while not won and most <= self._most:
            for gaps, unpinned in self._widenings(cell, widest):
                if (gaps, unpinned) in exhausted:
                    continue
                yield None
                before = self._projection.states
                slides, won = self._search(cell, gaps, list(unpinned), most, 1 + len(unpinned))
                if won:
                    self._slide(slides, moves)
                    break
                if self._projection.states - before < most:
                    exhausted.add((gaps, unpinned))
            most, widest = 4 * most, widest + 3
        return won

    def _widenings(self, cell: int, widest: int) -> list[tuple[int, tuple[int, ...]]]:
        """Numbers of gaps, each with the cells to unpin: the latest, or the nearest."""
        latest = self._pinned[::-1]
        nearest = sorted(latest, key=lambda other: self._projection.distance(other, cell))
        options = []
        for width in range(1, widest + 1):
            for gaps in range(min(self._colours.count(GAP), width + 1), 0, -1):
                for pinned in (latest, nearest):
                    options.append((gaps, tuple(sorted(pinned[: width + 1 - gaps]))))
        return list(dict.fromkeys(options))

    def _search(
        self, cell: int, gaps: int, unpinned: list[int], most: int, tokens: int
    ) -> tuple[list[Slide], bool]:
        """With so many gaps, and so many tokens of the cell's colour: the nearest."""
        colours, target, pinned = self._colours, self._board.target, set(self._pinned)

        def nearest(colour: int, end: int) -> list[int]:
            cells = [at for at, there in enumerate(colours) if there == colour and at not in pinned]
            return sorted(cells, key=lambda at: self._projection.distance(at, end))

        chosen = nearest(target[cell], cell)[:tokens]
        if chosen and not unpinned:  # Which of two alike goes where decides the parity of the rest.
            chosen = [self._random.choice(chosen) if gaps == 1 else chosen[0]]
        cells = chosen + unpinned + nearest(GAP, chosen[0] if chosen else cell)[:gaps]
        return self._projection.search(
            [(colours[at], at) for at in cells],
            [(target[at], at) for at in [*unpinned, cell]],
            sorted(pinned.difference(unpinned)),
            [self._homes[colour] for colour in colours],
            self._bias,
            most,
        )
