"""Tries each operator on each value that its places can have, and keeps those that are moves.

Nothing is assumed of the task, so the result may carry a proof.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from planner.engines.tables.analysis.places import Local, NoMove, Outcome, Places, passes
from planner.engines.tables.analysis.puzzle import Move, Puzzle, Way
from planner.engines.tables.analysis.readings import Reading
from planner.run.progress import Progress, Work
from translate.grounding.ground import GroundTask

EFFECT_WORK, VALUE_WORK = 700, 2_000  # ticks
# A place with more values than so many for each of its atoms holds several things.
VALUES_PER_ATOM = 4


class _Trial:
    """An operator, with the outcome and the image of each value that it allows at each place."""

    def __init__(self, operator: int, local: Local, init: list[int]) -> None:
        # A lone guard that few places pass may be for a gap. No move need take one gap to another.
        guards = list(local.guards.values())
        self.passing = sum(passes(x, guards[0]) for x in init) if len(guards) == 1 else 0
        self.passing *= 2 * self.passing < len(init)
        self.operator, self.local, self.failed = operator, local, False
        self.targets = {source: target for target, source in local.sources.items()}
        self.seen: dict[int, dict[int, tuple[Outcome, int]]] = {x: {} for x in self.targets}
        # A guess at each place's old value; `is_sound` shows that the real one does not matter.
        guesses = {x: local.guards.get(x, (0, 0))[0] for x in self.targets}
        self._guesses = {x: (y, local.outcome(x, y)) for x, y in guesses.items()}

    def image(self, place: int, value: int) -> int | None:
        local, target = self.local, self.targets[place]
        if place in local.guards and not passes(value, local.guards[place]):
            return None
        if self.passing and place not in local.guards and passes(value, *local.guards.values()):
            return None
        outcome, groups = local.outcome(place, value), local.readers.get(place, ())
        if len(outcome.read) != len(groups) or len(dict(outcome.read)) != len(groups):
            self.failed |= len(dict(outcome.read)) < len(outcome.read)
            return None
        old, own = (value, outcome) if target == place else self._guesses[target]
        self.seen[place][value] = outcome, local.result(target, old, own, outcome)
        return self.seen[place][value][1]

    def is_sound(self) -> bool:
        """Whether each new value depends on that of the source alone."""
        for source, target in self.targets.items():
            olds = {(x & ~y.deletes, y.adds): (x, y) for x, (y, _) in self.seen[target].items()}
            for old, own in olds.values() if source != target else ():
                for outcome, image in self.seen[source].values():
                    if self.local.result(target, old, own, outcome) != image:
                        return False
        return not self.failed


def verified(ground: GroundTask, reading: Reading, lumped: bool) -> Work[Puzzle | None]:
    places, table = Places(ground, reading.keys, lumped), ground.operators
    trials = []
    for operator in range(len(table)):
        effects = table.effects_of(operator)
        with suppress(NoMove):
            trials.append(
                _Trial(operator, Local(places, table.pre[operator], effects), places.init)
            )
        yield Progress(work=EFFECT_WORK * len(effects))
        if operator >= 2 * len(trials) + 10:
            return None
    domains = [{value} for value in places.init]
    try:
        goal = places.tests(list(ground.goal))
        yield from _explore(places, trials, domains)
    except NoMove:
        return None
    failures, moves = len(table) - len(trials), []
    for trial in trials:
        if not (trial.failed or all(trial.seen.values())):
            continue  # It never applies.
        failures += not (sound := trial.is_sound())
        if sound and (move := _move(ground, reading, trial)):
            moves.append(move)
        yield Progress(work=EFFECT_WORK * sum(map(len, trial.seen.values())))
    moves, gaps, dropped = _classified(moves, domains, places.init)
    # What was left out cannot happen if there is one gap, and no move makes another.
    passing = max((trial.passing for trial in trials), default=0)
    whole = reading.whole and not (failures or dropped) and passing <= bool(gaps)
    return (
        Puzzle(places, domains, goal, moves, gaps, whole)
        if len(moves) > failures + dropped
        else None
    )


def _explore(places: Places, trials: list[_Trial], domains: list[set[int]]) -> Iterator[Progress]:
    """Fills the domains. Raises NoMove if they grow too large."""
    users: list[list[_Trial]] = [[] for _ in domains]
    for trial in trials:
        for place in trial.targets:
            users[place].append(trial)
    queue = list(enumerate(places.init))
    for count, (place, value) in enumerate(queue):
        for trial in users[place]:
            image, target = trial.image(place, value), trial.targets[place]
            if image is not None and image not in domains[target]:
                domains[target].add(image)
                queue.append((target, image))
                if len(domains[target]) > VALUES_PER_ATOM * len(places.atoms[target]):
                    raise NoMove
        if not count % 64:
            yield Progress(work=64 * VALUE_WORK * len(users[place]))


def _move(ground: GroundTask, reading: Reading, trial: _Trial) -> Move | None:
    """None if it changes nothing."""
    images = {x: {y: z[1] for y, z in some.items()} for x, some in trial.seen.items()}
    images = {x: some for x, some in images.items() if any(y != z for y, z in some.items())}
    if not images and all(x == y for x, y in trial.targets.items()):
        return None
    symbols, rows = ground.names
    name, *selectors = [symbols[x] for x in rows[ground.operators.origin(trial.operator)]]
    family = next(x for x in reading.families if x.action.name == name)
    cost = Fraction(ground.operators.cost(trial.operator), ground.cost_scale)
    cases = {x: {y: z[0].read for y, z in some.items()} for x, some in trial.seen.items()}
    way = Way(family, (*selectors,), int(cost) if cost % 1 == 0 else cost, cases, trial.local.read)
    return Move(trial.targets, images, [way])


def _classified(
    moves: list[Move], domains: list[set[int]], init: list[int]
) -> tuple[list[Move], frozenset[int], int]:
    """The moves that always apply or only need a gap; the gaps; and how many others there are."""
    free, guarded = [], []
    for move in moves:
        limits = {
            x: frozenset(y) for x, y in move.ways[0].cases.items() if len(y) < len(domains[x])
        }
        if limits:
            guarded.append((move, limits))
        elif all(len(set(x.values())) == len(x) for x in move.images.values()) and all(
            len(domains[x]) == len(domains[y]) for x, y in move.targets.items()
        ):
            free.append(move)
    counts = Counter(x for move, limits in guarded if not move.images for x in limits.values())
    if not counts or any(move.images for move in free):
        return free, frozenset(), len(moves) - len(free)
    # Of two that are as common, such as "taken" and "not taken", the gaps are the fewer.
    common = [x for x, count in counts.items() if count == max(counts.values())]
    gaps = min(common, key=lambda some: sum(value in some for value in init))
    merged: dict[tuple, Move] = {}
    for move, limits in guarded:
        needing = [place for place, values in limits.items() if values == gaps & domains[place]]
        if len(needing) == 1 and not move.images:
            key = needing[0], *sorted(move.targets.items())
            merged.setdefault(key, Move(move.targets, {}, [], needing[0])).ways.extend(move.ways)
    several = sum(value in gaps for value in init) > 1
    kept = [
        x for x in merged.values() if _takes_all(x, domains, gaps) and (x.is_swap() or not several)
    ]
    return free + kept, gaps, len(moves) - len(free) - sum(len(x.ways) for x in kept)


def _takes_all(move: Move, domains: list[set[int]], gaps: frozenset[int]) -> bool:
    """Whether it applies whatever tokens are at its other places."""
    ways = move.ways if move.is_swap() else move.ways[:1]
    others = (place for place in move.targets if place != move.gap)
    return not any(domains[x].difference(gaps, *[way.cases[x] for way in ways]) for x in others)
