"""A puzzle with gaps as an arrangement (after Wilson, 1974).

The sequences of moves that bring a gap back to its place form a group. By Schreier's lemma, one
for each move generates it: take the gap there, make the move, and take the gap home.
"""

from planner.engines.tables.analysis.places import NOWHERE
from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.arrangement import Arrangement, coloured, orbits_of
from planner.run.progress import Progress, Work

Edge = tuple[int, int, int]  # where the gap is, a move, and where the gap is then
MOVE_WORK = 300  # ticks


def by_loops(puzzle: Puzzle) -> Work[tuple[Arrangement, bool] | None]:
    """With it, whether every plan is a word in its generators. Further gaps count as tokens."""
    state, size = list(puzzle.places.init), len(puzzle.places.init)
    gaps = [place for place in range(size) if state[place] in puzzle.gaps]
    if not gaps:
        return None
    edges = [
        (place, number, move.targets.get(place, place))
        for number, move in enumerate(puzzle.moves)
        for place in (range(size) if move.gap == NOWHERE else [move.gap])
    ]
    reach = _paths(edges, gaps[0])
    colours, allowed = coloured(state, [list(range(size))], puzzle.allows)
    homes = [place for place in reach if allowed[place] >> colours[gaps[0]] & 1]
    if not homes:
        return None
    out, back = _paths(edges, homes[0]), _paths([x[::-1] for x in edges], homes[0])
    weights, loops = puzzle.weights(), dict[tuple[int, ...], list[int]]()
    for start, move, end in edges:
        if start in out and end in back:
            moves = [*out[start], move, *reversed(back[end])]
            sources = list(range(size))
            for number in moves:
                puzzle.moves[number].apply(sources)
            images = tuple(sorted(range(size), key=sources.__getitem__))
            loops[images] = min(loops.get(images, moves), moves, key=len)
            yield Progress(work=MOVE_WORK * (3 * len(moves) + size))
    loops.pop(tuple(range(size)), None)
    for number in reach[homes[0]]:
        puzzle.moves[number].apply(state)
    generators = [list(images) for images in loops]
    orbits = orbits_of(size, generators)
    arrangement = Arrangement(
        generators,
        [sum(weights[x] for x in moves) for moves in loops.values()],
        orbits,
        coloured(state, orbits, puzzle.allows),
        list(loops.values()),
        [puzzle.places.show(place, state[orbit[0]]) for place, orbit in _in_orbits(orbits)],
        reach[homes[0]],
    )
    return arrangement, len(gaps) == len(homes) == 1 and reach.keys() == out.keys() <= back.keys()


def _in_orbits(orbits: list[list[int]]) -> list[tuple[int, list[int]]]:
    return sorted((place, orbit) for orbit in orbits for place in orbit)


def _paths(edges: list[Edge], start: int) -> dict[int, list[int]]:
    """The fewest moves to each place that the gap can reach, the nearest first."""
    leaving: dict[int, list[Edge]] = {}
    for edge in edges:
        leaving.setdefault(edge[0], []).append(edge)
    paths: dict[int, list[int]] = {start: []}
    queue = [start]
    for place in queue:
        for _, move, end in leaving.get(place, ()):
            if end not in paths:
                paths[end] = [*paths[place], move]
                queue.append(end)
    return paths
