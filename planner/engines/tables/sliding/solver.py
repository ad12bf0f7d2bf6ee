"""Wins one cell after another, with those that are won pinned.

If the projection on the next token and one gap has no way, it is widened by further gaps and by
unpinning cells, which must end as they were. A failure proves nothing.
"""

from collections.abc import Generator, Iterator
from itertools import count
from random import Random

from planner.engines.tables.sliding.board import GAP, Board, Slide, peeling
from planner.engines.tables.sliding.projection import Projection

FEW_STATES, MOST_STATES = 20_000, 10_000_000  # of a widened projection; the second take 1 GB
BIASES = (3, 2, 4, 1, 5)  # eighths of a move, one for each run
CELL_WORK = 600  # ticks, for each cell of the board, to choose the next one


class Solver:
    def __init__(self, board: Board) -> None:
        self._board, self._projection = board, Projection(board.beside)
        self._random, self._extra, self._most = Random(0), 0, 16 * FEW_STATES
        once = {colour: cell for cell, colour in enumerate(board.target)}
        self._homes = {x: -1 if board.target.count(x) > 1 else y for x, y in once.items()} | {
            GAP: -2
        }

    @property
    def work(self) -> int:
        return self._projection.work + self._extra

    def solutions(self) -> Iterator[list[list[int]] | None]:
        """The moves for each cell, from runs with other ties, and None for a pause."""
        board, shortest, failures = self._board, None, 0
        for run in count():
            self._bias, self._varied = BIASES[run % len(BIASES)], failures > 0
            self._state, self._pinned = list(board.start), list[int]()
            pieces: list[list[int]] = []
            for cell in peeling(board, self._random):
                self._extra += CELL_WORK * len(board.start)
                if self._is_solved():
                    break
                pieces.append([])
                if not (yield from self._win(cell, pieces[-1])):
                    break
                self._pinned.append(cell)
            else:
                if not self._is_solved():
                    pieces.append([])
                    self._slide(board.last, pieces[-1])
            if not self._is_solved():
                failures += 1
                if shortest is None and self._most >= MOST_STATES and failures > len(BIASES):
                    return
                self._most = min(2 * self._most, MOST_STATES) if shortest is None else self._most
            elif shortest is None or sum(map(len, pieces)) < shortest:
                shortest = sum(map(len, pieces))
                yield pieces
            yield None

    def _is_solved(self) -> bool:
        return all(map(set.__contains__, self._board.allowed, self._state))

    def _slide(self, slides: list[Slide], moves: list[int]) -> None:
        state = self._state
        for cell, other in slides:
            if state[cell] == GAP != state[other]:
                state[cell], state[other] = state[other], GAP
                moves.append(self._board.moves[cell, other])

    def _win(self, cell: int, moves: list[int]) -> Generator[None, None, bool]:
        state, colour, size = self._state, self._board.target[cell], len(self._state)
        if state[cell] == colour:
            return True
        slides, won = self._search(cell, 1, [], size * size + 1, 1 + self._varied)
        self._slide(slides, moves)  # Even if it fails, it has brought the token near.
        most, widest = FEW_STATES, 3
        gaps, tried = state.count(GAP), set()
        while not won and most <= self._most:
            latest = self._pinned[::-1]
            near = sorted(latest, key=lambda x: self._projection.distance(x, cell))
            options = [
                (some, *sorted(pinned[: width - some + 1]))
                for width in range(1, widest + 1)
                for some in range(min(gaps, width + 1), 0, -1)
                for pinned in (latest, near)
            ]
            for option in dict.fromkeys(options):
                yield
                if option not in tried:
                    before = self._projection.states
                    slides, won = self._search(cell, option[0], list(option[1:]), most, len(option))
                    if won:
                        self._slide(slides, moves)
                        break
                    if self._projection.states - before < most:
                        tried.add(option)
            most, widest = 4 * most, widest + 3
        yield
        return won

    def _search(
        self, cell: int, gaps: int, unpinned: list[int], most: int, alike: int
    ) -> tuple[list[Slide], bool]:
        """With so many gaps, and so many tokens of the cell's colour: the nearest."""
        state, target, distance = self._state, self._board.target, self._projection.distance
        pinned = set(self._pinned)

        def nearest(colour: int, end: int) -> list[int]:
            cells = [x for x, y in enumerate(state) if y == colour and x not in pinned]
            return sorted(cells, key=lambda x: distance(x, end))

        chosen = nearest(target[cell], cell)[:alike]
        if not unpinned and chosen:  # Which of two alike goes where decides the parity of the rest.
            chosen = [self._random.choice(chosen) if gaps == 1 else chosen[0]]
        cells = chosen + unpinned + nearest(GAP, [*chosen, cell][0])[:gaps]
        return self._projection.search(
            [(state[x], x) for x in cells],
            [(target[x], x) for x in [*unpinned, cell]],
            sorted(pinned.difference(unpinned)),
            [self._homes[x] for x in state],
            self._bias,
            most,
        )
