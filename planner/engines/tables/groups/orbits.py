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
    images = yield from _images(puzzle)
    copies = _Copies(images)
    seen: set[Point] = set()
    for start in enumerate(puzzle.places.init):
        if start not in seen:
            orbit = list(_matched(images, start, start) or ())
            seen.update(orbit)
            yield Progress(work=POINT_WORK * sum(len(images[point]) for point in orbit))
            if not all(puzzle.allows(*point) for point in orbit):  # The goal cares about it.
                copies.add(orbit)
    return copies.arrangement(puzzle)


class _Copies:
    """The orbits of points. The first of each kind gives positions, and the others match those."""

    def __init__(self, images: Images) -> None:
        self._images = images
        self._positions: dict[Point, int] = {}
        self._by_moves: dict[tuple[int, ...], list[Point]] = defaultdict(list)
        self._orbits: list[list[int]] = []  # of positions
        self._copies: list[dict[int, Point]] = []  # the point at each position

    def add(self, orbit: list[Point]) -> None:
        images, start = self._images, orbit[0]

        # Any match is right, but one that keeps the place or the value tells more tokens apart.
        def unlikeness(point: Point) -> tuple[bool, bool]:
            return point[0] != start[0], point[1] != start[1]

        others = sorted(self._by_moves[tuple(images[start])], key=unlikeness)
        match = next(filter(None, (_matched(images, start, other) for other in others)), None)
        if match is None:
            match = {point: point for point in orbit}
            for point in orbit:
                self._positions[point] = len(self._positions)
                self._by_moves[tuple(images[point])].append(point)
            self._orbits.append([self._positions[point] for point in orbit])
        self._copies.append({self._positions[first]: point for point, first in match.items()})

    def arrangement(self, puzzle: Puzzle) -> Arrangement:
        """A token is the copies whose point at its position holds at the start."""
        positions, copies = self._positions, self._copies
        tokens: list[tuple[int, ...]] = [()] * len(positions)
        for number, copy in enumerate(copies):
            for position, (place, value) in copy.items():
                if puzzle.places.init[place] == value:
                    tokens[position] += (number,)

        def allows(position: int, token: tuple[int, ...]) -> bool:
            return all(puzzle.allows(*copies[number][position]) for number in token)

        def generator(move: int) -> list[int]:
            return [positions[self._images[point].get(move, point)] for point in positions]

        moves = range(len(puzzle.moves))
        return Arrangement(
            generators=list(map(generator, moves)),
            costs=puzzle.weights(),
            orbits=self._orbits,
            colouring=coloured(tokens, self._orbits, allows),
            moves=[[move] for move in moves],
            names=[puzzle.places.show(*point) for point in positions],
            before=[],
        )


def _images(puzzle: Puzzle) -> Work[Images]:
    images: Images = {}
    for place, domain in enumerate(puzzle.domains):
        images.update({(place, value): {} for value in sorted(domain)})
    for number, move in enumerate(puzzle.moves):
        for place, target in move.targets.items():
            changes = move.images.get(place, {})
            for value in puzzle.domains[place]:
                if (image := (target, changes.get(value, value))) != (place, value):
                    images[place, value][number] = image
        yield Progress(work=POINT_WORK * sum(len(puzzle.domains[place]) for place in move.targets))
    return images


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
