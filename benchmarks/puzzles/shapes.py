"""The puzzles themselves, whatever their spelling: tokens and moves, or a graph."""

from itertools import product
from random import Random
from typing import NamedTuple

Move = dict[int, int]  # where the token at each place goes
Cell = tuple[int, int]
Graph = dict[Cell, list[Cell]]


class Shape(NamedTuple):
    tokens: list[int]  # at the goal
    moves: list[Move]

    def scrambled(self, seed: int) -> list[int]:
        random, tokens = Random(seed), list(self.tokens)
        for _ in range(200 * len(tokens) + seed):
            for place, token in [(y, tokens[x]) for x, y in random.choice(self.moves).items()]:
                tokens[place] = token
        return tokens

    def with_inverses(self) -> "Shape":
        inverses = [{y: x for x, y in move.items()} for move in self.moves]
        return Shape(self.tokens, self.moves + [x for x in inverses if x not in self.moves])


def cycles(size: int, rings: list[list[int]], colours: int = 0) -> Shape:
    """Each move takes the tokens of one ring a place further."""
    moves = [dict(zip(ring, ring[1:] + ring[:1], strict=True)) for ring in rings]
    return Shape([x * (colours or size) // size for x in range(size)], moves)


def cube(n: int) -> Shape:
    """Coloured stickers, and the quarter turns of each slice but a middle one."""
    inner = range(1 - n, n, 2)
    stickers = [
        (*pair[:axis], side, *pair[axis:])
        for axis, side, pair in product(range(3), (-n, n), product(inner, inner))
    ]
    numbers = {sticker: number for number, sticker in enumerate(stickers)}

    def turned(sticker: tuple[int, ...], axis: int) -> int:
        new, a, b = list(sticker), (axis + 1) % 3, (axis + 2) % 3
        new[a], new[b] = -new[b], new[a]
        return numbers[tuple(new)]

    moves = [
        {numbers[x]: turned(x, axis) for x in stickers if max(1 - n, min(n - 1, x[axis])) == layer}
        for axis, layer in product(range(3), filter(None, inner))
    ]
    return Shape([x // n**2 for x in range(len(stickers))], moves)


def torus(n: int, colours: int = 0) -> Shape:
    rows = [[r * n + c for c in range(n)] for r in range(n)]
    return cycles(n * n, rows + [list(x) for x in zip(*rows, strict=True)], colours)


def reversals(n: int, stretches: list[list[int]]) -> Shape:
    return Shape(list(range(n)), [dict(zip(x, reversed(x), strict=True)) for x in stretches])


def pancakes(n: int) -> Shape:
    return reversals(n, [list(range(k + 1)) for k in range(1, n)])


def top_spin(n: int) -> Shape:
    return reversals(n, [[(p + i) % n for i in range(4)] for p in range(n)])


def oval_track(n: int) -> Shape:
    """Top-spin as it is sold: one turntable, and a ring that shifts."""
    ring = cycles(n, [list(range(n))]).with_inverses()
    return Shape(ring.tokens, ring.moves + reversals(n, [[0, 1, 2, 3]]).moves)


def rings(n: int) -> Shape:
    """Two rings of beads in four colours that cross twice."""
    second = [0, *range(n, n + 4), 5, *range(n + 4, 2 * n - 2)]
    return cycles(2 * n - 2, [list(range(n)), second], 4).with_inverses()


def squares(n: int) -> Shape:
    """Any square of four turns, one way only."""
    corners = [r * n + c for r, c in product(range(n - 1), repeat=2)]
    return cycles(n * n, [[x, x + 1, x + n + 1, x + n] for x in corners])


def grid(n: int, diagonal: bool = False) -> Graph:
    steps = [(1, 0), (-1, 0), (0, 1), (0, -1), *[(1, -1), (-1, 1)] * diagonal]
    cells = [(r, c) for r in range(n) for c in range(n)]
    return within({(r, c): [(r + x, c + y) for x, y in steps] for r, c in cells}, cells)


def within(graph: Graph, cells: list[Cell]) -> Graph:
    kept = set(cells)
    return {cell: [x for x in graph[cell] if x in kept] for cell in cells}


def aisles(n: int) -> Graph:
    full = grid(n)
    return within(full, [x for x in full if not (x[0] % 3 == x[1] % 3 == 1 and max(x) < n - 1)])


def bricks(n: int) -> Graph:
    """A honeycomb: each cell has three neighbours at most."""
    full = grid(n)
    graph = {x: [y for y in full[x] if y[0] == x[0] or sum(min(x, y)) % 2 == 0] for x in full}
    return within(graph, [x for x in graph if len(graph[x]) > 1])


def slid(graph: Graph, gaps: int, seed: int) -> dict[Cell, int]:
    """The tokens after a long walk. At the goal, token i stands on the graph's i-th cell."""
    random, cells = Random(seed), list(graph)
    at, free = {cell: i for i, cell in enumerate(cells[:-gaps])}, cells[-gaps:]
    for _ in range(20 * len(cells) ** 2):
        gap = random.randrange(gaps)
        if (source := random.choice(graph[free[gap]])) in at:
            at[free[gap]], free[gap] = at.pop(source), source
    return at
