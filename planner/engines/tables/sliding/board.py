"""A puzzle's swaps as a graph, with a colour for each cell and an order to win them in."""

from collections import Counter
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.arrangement import coloured
from translate.support.bits import members

GAP = 0
Slide = tuple[int, int]  # where a gap is, and where it goes


class Board(NamedTuple):
    beside: list[list[int]]  # where a gap can go from each cell
    moves: dict[Slide, int]
    start: list[int]  # colours
    allowed: list[set[int]]
    target: list[int]  # a goal state, but with its gaps together
    depths: dict[int, int]  # the distance from those gaps, for the cells that a gap can reach
    last: list[Slide]  # from there to the goal state


def board_of(puzzle: Puzzle) -> Board | None:
    init, cells = puzzle.places.init, range(len(puzzle.places.init))
    weights, moves = puzzle.weights(), {}
    for number in sorted(range(len(weights)), key=lambda x: -weights[x]):
        if (move := puzzle.moves[number]).is_swap():
            moves[move.gap, move.targets[move.gap]] = number
    beside: list[list[int]] = [[] for _ in cells]
    for cell, other in sorted(moves):
        beside[cell].append(other)
    # The gaps have a colour of their own, even if the goal says no more of them than of a token.
    colours, options = coloured([*init], [list(cells)], puzzle.allows)
    kinds = [(GAP if x in puzzle.gaps else y + 1, y) for x, y in zip(init, colours, strict=True)]
    start, pairs = [colour for colour, _ in kinds], set(kinds)
    allowed = [{x for x, y in pairs if y in some} for some in map(set, map(members, options))]
    target = _assigned(beside, start, allowed) if moves and GAP in start else None
    if target is None:
        return None
    gaps, last = _gathered(beside, target)
    return Board(beside, moves, start, allowed, target, _depths(beside, gaps), last)


def _assigned(
    beside: list[list[int]], start: list[int], allowed: list[set[int]]
) -> list[int] | None:
    """Where there is a choice, the gaps end as far as can be from the cells that have none."""
    left, room = Counter(start), Counter(x for some in allowed for x in some)
    depths = _depths(beside, [cell for cell, some in enumerate(allowed) if len(some) == 1])
    target = [GAP] * len(start)
    for cell in sorted(range(len(start)), key=lambda x: (len(allowed[x]), depths.get(x, 0))):
        options = [
            (room[x] > left[x], x == GAP, x != start[cell], x) for x in allowed[cell] if left[x]
        ]
        if not options:
            return None
        target[cell] = min(options)[-1]
        left[target[cell]] -= 1
        room.subtract(allowed[cell])
    return target


def _depths(beside: list[list[int]], cells: list[int]) -> dict[int, int]:
    depths, queue = dict.fromkeys(cells, 0), list(cells)
    for cell in queue:
        for other in beside[cell]:
            if other not in depths:
                depths[other] = depths[cell] + 1
                queue.append(other)
    return depths


def _gathered(beside: list[list[int]], target: list[int]) -> tuple[list[int], list[Slide]]:
    """Slides the target's gaps backwards until they touch. Returns them and the way back."""
    gaps: list[int] = []
    last: list[Slide] = []
    while apart := [x for x, colour in enumerate(target) if colour == GAP and x not in gaps]:
        depths = _depths(beside, gaps)
        cell = min(apart, key=lambda x: depths.get(x, len(target)))
        while depths.get(cell, 0) > 1:
            nearer = next(x for x in depths if depths[x] < depths[cell] and cell in beside[x])
            target[cell], target[nearer] = target[nearer], GAP
            last.insert(0, (nearer, cell))
            cell = nearer
        gaps.append(cell)
    return gaps, last


def peeling(board: Board, random: Random) -> Iterator[int]:
    """The cells that are to hold a token, the farthest first, as long as that cuts no more of the
    rest off. A dead end goes at once, before it gets deeper."""
    graph: dict[int, set[int]] = {cell: set() for cell in board.depths}
    for cell, other in board.moves:
        if cell in graph:
            graph[cell].add(other)
            graph[other].add(cell)
    ties = {cell: random.random() for cell in graph}
    cuts = _cuts(graph, None)
    while cells := [cell for cell in graph if board.depths[cell]]:
        cells.sort(key=lambda x: (len(graph[x]) > 1, -board.depths[x], len(graph[x]), ties[x]))
        chosen = cells[0]
        if len(graph[chosen]) > 1:
            fitting = ((x, y) for x in cells if (y := _cuts(graph, x)) <= cuts)
            chosen, cuts = next(fitting, None) or min(
                ((x, _cuts(graph, x)) for x in cells), key=lambda x: x[1]
            )
        for other in graph.pop(chosen):
            graph[other].remove(chosen)
        yield chosen


def _cuts(graph: dict[int, set[int]], without: int | None) -> tuple[int, int]:
    """The components, and the parts that a single cell cuts off, not counting dead ends."""
    order, low, parts = {without: -1}, {}, 0
    degrees = {cell: len(some) - (without in some) for cell, some in graph.items()}
    ends = [cell for cell, degree in degrees.items() if degree < 2 and cell != without]
    trees = 0
    for cell in ends:
        order[cell], trees = -1, trees + (degrees[cell] == 0)
        for other in graph[cell]:
            if other not in order:
                degrees[other] -= 1
                ends += [other] * (degrees[other] == 1)
    for root in graph:
        stack = [] if root in order else [(root, iter(graph[root]))]
        if stack:
            order[root] = low[root] = len(order)
            trees, parts = trees + 1, parts - 1
        while stack:
            cell, others = stack[-1]
            for other in others:
                if other not in order:
                    order[other] = low[other] = len(order)
                    stack.append((other, iter(graph[other])))
                    break
                if order[other] >= 0:
                    low[cell] = min(low[cell], order[other])
            else:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent], parts = (
                        min(low[parent], low[cell]),
                        parts + (low[cell] >= order[parent]),
                    )
    return trees, parts
