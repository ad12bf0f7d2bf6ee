"""Where achievers tie, there are too many ways to compare them all. This searches over rules for
the first choice instead: divisions of the ranks into bands (see `RankedView`)."""

from collections.abc import Iterator
from itertools import accumulate
from math import inf, isqrt

from planner.engines.derivation.algorithm import Derivation
from planner.engines.derivation.views.ground import Target
from planner.engines.derivation.views.ranked import RankedView
from planner.mph.actions import Action
from planner.run.progress import Progress, Work

Bands = tuple[int, ...]


def best_by_bands(view: RankedView, goal: Target, calls: int) -> Work[Action | None]:
    """Regular divisions, and then hill climbing from the best; with `calls` in all."""
    top = max(view.ranks) + 1
    best: Action | None = None
    tried: set[Bands] = set()
    queue, most = list(_regular(top)), calls // 8
    while queue and calls > 0:
        view.bands = bands = queue.pop(0)
        if bands not in tried:
            tried.add(bands)
            derivation = Derivation(view)
            found = yield from derivation.solve(view.instance.init, goal, most, most)
            calls -= most - derivation.calls_left
            if not (best or found or derivation.pays):
                break
            if found and (best is None or view.price(found) < view.price([best])):
                # A call makes at least one step, so a better plan takes no more calls than this.
                best, most = found[0], min(most, found[0].length)
                yield Progress(priority=inf)
                queue = [x for x in _regular(top) if x not in tried] + list(_near(bands, top))
    return best


def _regular(top: int) -> Iterator[Bands]:
    """Bands that widen by one, and bands of one width."""
    yield tuple(x for x in accumulate(range(1, top)) if x < top)
    for width in range(isqrt(top) + 2, 0, -1):
        yield tuple(range(width, top, width))


def _near(bands: Bands, top: int) -> Iterator[Bands]:
    for index in reversed(range(len(bands))):
        for shift in (1, -1):
            for end in (len(bands), index + 1):
                shifted = [rank + shift for rank in bands[index:end]]
                moved = {*bands[:index], *shifted, *bands[end:]}
                yield tuple(sorted(rank for rank in moved if 0 < rank < top))
    for rank in range(1, top):
        yield tuple(sorted({*bands} ^ {rank}))
