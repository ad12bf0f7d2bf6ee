"""A puzzle's swaps as a graph, with a colour for each cell and an order to win them in."""

from collections import Counter
from collections.abc import Iterator
from operator import itemgetter
from random import Random
from typing import NamedTuple

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.arrangement import coloured

GAP = 0
Slide = tuple[int, int]  # where a gap is, and where it goes


Graph = dict[int, set[int]]
Cuts = tuple[int, int]  # the components, and the parts that the loss of one more cell would cut off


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
    for number in sorted(
        range(len(weights)), key=lambda move: -weights[move]
    ):  # The cheapest stays.
        if (move := puzzle.moves[number]).is_swap():
            moves[move.gap, move.targets[move.gap]] = number
    beside: list[list[int]] = [[] for _ in cells]
    for cell, other in sorted(moves):
        beside[cell].append(other)
    # The gaps have a colour of their own, even if the goal says no more of them than of a token.
    colours, options = coloured([*init], [list(cells)], puzzle.allows)
    start = [GAP if init[cell] in puzzle.gaps else colours[cell] + 1 for cell in cells]
    pairs = set(zip(start, colours, strict=True))
    allowed = [{new for new, old in pairs if options[cell] >> old & 1} for cell in cells]
    target = _assigned(beside, start, allowed) if moves and GAP in start else None
    if target is None:
        return None
    gaps, last = _gathered(beside, target)
    return Board(beside, moves, start, allowed, target, _depths(beside, gaps), last)


def _assigned(
    beside: list[list[int]], start: list[int], allowed: list[set[int]]
) -> list[int] | None:
    """Where there is a choice, the gaps end as far as can be from the cells that have none."""
    left, room = Counter(start), Counter(colour for some in allowed for colour in some)
    depths = _depths(beside, [cell for cell, some in enumerate(allowed) if len(some) == 1])
    target = [GAP] * len(start)
    for cell in sorted(range(len(start)), key=lambda at: (len(allowed[at]), depths.get(at, 0))):
        # First a colour that needs the room, then a token, then what is there already.
        options = [
            (room[colour] > left[colour], colour == GAP, colour != start[cell], colour)
            for colour in allowed[cell]
            if left[colour]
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

    def order(cell: int) -> tuple[bool, int, int, float]:
        return len(graph[cell]) > 1, -board.depths[cell], len(graph[cell]), ties[cell]

    cuts = _cuts(graph, None)
    while cells := [cell for cell in graph if board.depths[cell]]:
        cells.sort(key=order)
        chosen = cells[0]
        if len(graph[chosen]) > 1:
            chosen, cuts = _least_cutting(graph, cells, cuts)
        for other in graph.pop(chosen):
            graph[other].remove(chosen)
        yield chosen


def _least_cutting(graph: Graph, cells: list[int], before: Cuts) -> tuple[int, Cuts]:
    """The first cell whose loss cuts no more off than was; or else the one that cuts off least."""
    tried = {}
    for cell in cells:
        tried[cell] = _cuts(graph, cell)
        if tried[cell] <= before:
            return cell, tried[cell]
    return min(tried.items(), key=itemgetter(1))


def _cuts(graph: Graph, without: int | None) -> Cuts:
    """By Hopcroft and Tarjan's search for cut vertices, on what is left without the dead ends."""
    gone, components = _dead_ends(graph, without)
    order: dict[int, int] = {}
    low: dict[int, int] = {}
    parts = 0
    for root in graph:
        if root in gone or root in order:
            continue
        order[root] = low[root] = len(order)
        components += 1
        parts -= 1  # The root's first child is not cut off from anything.
        stack = [(root, iter(graph[root]))]
        while stack:
            cell, others = stack[-1]
            for other in others:
                if other in order:
                    low[cell] = min(low[cell], order[other])
                elif other not in gone:
                    order[other] = low[other] = len(order)
                    stack.append((other, iter(graph[other])))
                    break
            else:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[cell])
                    if low[cell] >= order[parent]:
                        parts += 1
    return components, parts


def _dead_ends(graph: Graph, without: int | None) -> tuple[set[int | None], int]:
    """That cell and the trees that hang off the rest; and how many trees are components."""
    gone, trees = {without}, 0
    degrees = {cell: len(others) - (without in others) for cell, others in graph.items()}
    ends = [cell for cell, degree in degrees.items() if degree < 2 and cell != without]
    for cell in ends:
        gone.add(cell)
        if not degrees[cell]:
            trees += 1
        for other in graph[cell]:
            if other not in gone:
                degrees[other] -= 1
                if degrees[other] == 1:
                    ends.append(other)
    return gone, trees
