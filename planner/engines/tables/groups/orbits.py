"""A puzzle without gaps as an arrangement.

The moves permute the *points*, which are the pairs of a place and a value. Most orbits of points
are copies of one another, one for each token, so a single copy gives the positions.
"""

from collections import defaultdict

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.arrangement import Arrangement, coloured
from planner.run.progress import Progress, Work

Point = tuple[int, int]
Images = dict[Point, dict[int, Point]]  # by the moves that do not fix it
POINT_WORK = 400  # ticks, for each move


def by_orbits(puzzle: Puzzle) -> Work[Arrangement]:
    images: Images = {(x, y): {} for x, domain in enumerate(puzzle.domains) for y in sorted(domain)}
    for number, move in enumerate(puzzle.moves):
        for place, target in move.targets.items():
            changes = move.images.get(place, {})
            for value in puzzle.domains[place]:
                if (image := (target, changes.get(value, value))) != (place, value):
                    images[place, value][number] = image
        yield Progress(work=POINT_WORK * sum(len(puzzle.domains[x]) for x in move.targets))
    positions: dict[Point, int] = {}  # of the first copies
    by_moves: dict[tuple, list[Point]] = defaultdict(list)
    copies: list[dict[int, Point]] = []  # the point at each position
    orbits: list[list[int]] = []
    seen: set[Point] = set()
    for start in enumerate(puzzle.places.init):
        if start in seen:
            continue
        orbit = list(_matched(images, start, start) or ())
        seen.update(orbit)
        yield Progress(work=POINT_WORK * sum(len(images[x]) for x in orbit))
        if all(puzzle.allows(*point) for point in orbit):
            continue
        # Any match is right, but one that keeps the place or the value tells more tokens apart.
        others = sorted(
            by_moves[*images[start],], key=lambda x: (x[0] != start[0], x[1] != start[1])
        )
        match = next(filter(None, (_matched(images, start, x) for x in others)), None)
        if match is None:
            match = dict(zip(orbit, orbit, strict=True))
            orbits.append([positions.setdefault(x, len(positions)) for x in orbit])
            for point in orbit:
                by_moves[*images[point],].append(point)
        copies.append({positions[first]: point for point, first in match.items()})
    tokens: list[tuple[int, ...]] = [()] * len(positions)  # the copies that have one there
    for number, copy in enumerate(copies):
        for position, (place, value) in copy.items():
            tokens[position] += (number,) * (puzzle.places.init[place] == value)

    def allows(position: int, token: tuple[int, ...]) -> bool:
        return all(puzzle.allows(*copies[number][position]) for number in token)

    moves = range(len(puzzle.moves))
    generators = [[positions[images[x].get(move, x)] for x in positions] for move in moves]
    names = [puzzle.places.show(*point) for point in positions]
    colouring = coloured(tokens, orbits, allows)
    return Arrangement(
        generators, puzzle.weights(), orbits, colouring, [[x] for x in moves], names, []
    )


def _matched(images: Images, start: Point, other: Point) -> dict[Point, Point] | None:
    """The one-to-one map between the two orbits that all moves respect, if there is one."""
    match, queue = {start: other}, [start]
    for point in queue:
        mine, theirs = images[point], images[match[point]]
        if mine.keys() != theirs.keys():
            return None
        for move, image in mine.items():
            if image not in match:
                queue.append(image)
            if match.setdefault(image, theirs[move]) != theirs[move]:
                return None
    return match if len(set(match.values())) == len(match) else None
