"""Tries each operator on each value that its places can have, and keeps those that are moves.

Nothing is assumed of the task, so the result may carry a proof.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from planner.engines.tables.analysis.gaps import classified
from planner.engines.tables.analysis.local import Local, Outcome
from planner.engines.tables.analysis.places import NoMove, Places, Test
from planner.engines.tables.analysis.puzzle import Move, Puzzle, Way
from planner.engines.tables.analysis.readings import Reading
from planner.run.progress import Progress, Work
from translate.grounding.ground import GroundTask

EFFECT_WORK, VALUE_WORK = 700, 2_000  # ticks
# A place with more values than so many for each of its atoms holds several things.
VALUES_PER_ATOM = 4


class _Seen(NamedTuple):
    outcome: Outcome
    image: int  # what the value is at its target


class _Trial:
    """An operator, with what it was `seen` to do to each value that it allows at each place."""

    def __init__(self, operator: int, local: Local, init: list[int]) -> None:
        self.operator, self.local, self.failed = operator, local, False
        self.targets = {source: target for target, source in local.sources.items()}
        self.seen: dict[int, dict[int, _Seen]] = {place: {} for place in self.targets}
        # A lone guard that few places pass may be for a gap. No move need take one gap to another.
        self.gaps, self._gap_test = 0, None
        if len(local.guards) == 1:
            (test,) = local.guards.values()
            passing = sum(map(test.passes, init))
            if 0 < 2 * passing < len(init):
                self.gaps, self._gap_test = passing, test
        # A guess at each place's old value. `is_sound` shows that the real one does not matter.
        self._guesses = {}
        for place in self.targets:
            guess = local.guards.get(place, Test()).true
            self._guesses[place] = guess, local.outcome(place, guess)

    def image(self, place: int, value: int) -> int | None:
        """None if the operator does not apply with that value there."""
        local, target = self.local, self.targets[place]
        if place in local.guards:
            if not local.guards[place].passes(value):
                return None
        elif self._gap_test and self._gap_test.passes(value):
            return None
        outcome = local.outcome(place, value)
        groups_read = len(dict(outcome.read))
        if groups_read < len(outcome.read):  # The value leaves a choice for a reader.
            self.failed = True
            return None
        if groups_read != len(local.readers.get(place, ())):
            return None
        old, own = (value, outcome) if target == place else self._guesses[target]
        image = local.result(target, old, own, outcome)
        self.seen[place][value] = _Seen(outcome, image)
        return image

    def is_sound(self) -> bool:
        """Whether each new value depends on that of the source alone."""
        for source, target in self.targets.items():
            if source == target:
                continue
            # Old values that leave the same behind need only one try.
            olds = {
                (old & ~own.deletes, own.adds): (old, own)
                for old, (own, _) in self.seen[target].items()
            }
            for old, own in olds.values():
                for outcome, image in self.seen[source].values():
                    if self.local.result(target, old, own, outcome) != image:
                        return False
        return not self.failed


def verified(ground: GroundTask, reading: Reading, lumped: bool) -> Work[Puzzle | None]:
    """None unless most of the operators are moves."""
    places = Places(ground, reading.keys, lumped)
    domains = [{value} for value in places.init]
    try:
        trials = yield from _trials(ground, places)
        goal = places.tests(list(ground.goal))
        yield from _explore(places, trials, domains)
    except NoMove:
        return None
    failures, moves = len(ground.operators) - len(trials), []
    for trial in trials:
        if not (trial.failed or all(trial.seen.values())):
            continue  # It never applies.
        if not trial.is_sound():
            failures += 1
        elif move := _move(ground, reading, trial):
            moves.append(move)
        yield Progress(work=EFFECT_WORK * sum(map(len, trial.seen.values())))
    moves, gaps, dropped = classified(moves, domains, places.init)
    if len(moves) <= failures + dropped:
        return None
    # A move from gap to gap was left out. That cannot happen if there is one gap.
    most_gaps = max(trial.gaps for trial in trials)
    nothing_left_out = not (failures or dropped) and most_gaps <= (1 if gaps else 0)
    return Puzzle(places, domains, goal, moves, gaps, reading.whole and nothing_left_out)


def _trials(ground: GroundTask, places: Places) -> Work[list[_Trial]]:
    """Raises NoMove as soon as about half of the operators have failed."""
    table, trials = ground.operators, []
    for operator in range(len(table)):
        effects = table.effects_of(operator)
        with suppress(NoMove):
            trials.append(
                _Trial(operator, Local(places, table.pre[operator], effects), places.init)
            )
        yield Progress(work=EFFECT_WORK * len(effects))
        if operator >= 2 * len(trials) + 10:
            raise NoMove
    return trials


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
    images, cases = {}, {}
    for place, values in trial.seen.items():
        cases[place] = {value: seen.outcome.read for value, seen in values.items()}
        if any(seen.image != value for value, seen in values.items()):
            images[place] = {value: seen.image for value, seen in values.items()}
    if not images and all(source == target for source, target in trial.targets.items()):
        return None
    symbols, rows = ground.names
    name, *selectors = [symbols[symbol] for symbol in rows[ground.operators.origin(trial.operator)]]
    family = next(family for family in reading.families if family.action.name == name)
    cost = ground.way_back.step_cost(ground.operators.cost(trial.operator))
    return Move(trial.targets, images, [Way(family, (*selectors,), cost, cases, trial.local.read)])
