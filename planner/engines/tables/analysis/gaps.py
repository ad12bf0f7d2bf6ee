"""Finds out which values are gaps: those that the moves wait for."""

from collections import Counter

from planner.engines.tables.analysis.puzzle import Move

Values = frozenset[int]
Limits = dict[int, Values]  # the places where a move allows only some values, and those values


def classified(
    moves: list[Move], domains: list[set[int]], init: list[int]
) -> tuple[list[Move], Values, int]:
    """The moves that always apply or only need a gap; the gaps; and how many others there are."""
    free, guarded = [], []
    for move in moves:
        if limits := _limits(move, domains):
            guarded.append((move, limits))
        elif _is_permutation(move, domains):
            free.append(move)
    # With gaps, no move may change a value.
    guarded = [(move, limits) for move, limits in guarded if not move.images]
    if not guarded or any(move.images for move in free):
        return free, frozenset(), len(moves) - len(free)
    gaps = _most_awaited([limits for _, limits in guarded], init)
    several = sum(value in gaps for value in init) > 1
    kept = [
        move
        for move in _merged(guarded, gaps, domains)
        if _takes_all(move, domains, gaps) and (move.is_swap() or not several)
    ]
    return free + kept, gaps, len(moves) - len(free) - sum(len(move.ways) for move in kept)


def _limits(move: Move, domains: list[set[int]]) -> Limits:
    cases = move.ways[0].cases.items()
    return {
        place: frozenset(values) for place, values in cases if len(values) < len(domains[place])
    }


def _is_permutation(move: Move, domains: list[set[int]]) -> bool:
    one_to_one = all(len(set(images.values())) == len(images) for images in move.images.values())
    sizes = [
        (len(domains[source]), len(domains[target])) for source, target in move.targets.items()
    ]
    return one_to_one and all(before == after for before, after in sizes)


def _most_awaited(limits: list[Limits], init: list[int]) -> Values:
    """Of two that are as common, such as "taken" and "not taken", the gaps are the fewer."""
    counts = Counter(values for some in limits for values in some.values())
    common = [values for values, count in counts.items() if count == max(counts.values())]
    return min(common, key=lambda values: sum(value in values for value in init))


def _merged(
    guarded: list[tuple[Move, Limits]], gaps: Values, domains: list[set[int]]
) -> list[Move]:
    """The moves that need a gap at one place. Those that do the same with it become one."""
    merged: dict[tuple, Move] = {}
    for move, limits in guarded:
        needing = [place for place, values in limits.items() if values == gaps & domains[place]]
        if len(needing) == 1:
            key = needing[0], *sorted(move.targets.items())
            merged.setdefault(key, Move(move.targets, {}, [], needing[0])).ways.extend(move.ways)
    return list(merged.values())


def _takes_all(move: Move, domains: list[set[int]], gaps: Values) -> bool:
    """Whether it applies whatever tokens are at its other places."""
    ways = move.ways if move.is_swap() else move.ways[:1]
    for place in move.targets.keys() - {move.gap}:
        if domains[place].difference(gaps, *[way.cases[place] for way in ways]):
            return False
    return True
