"""What each step of a plan is there for, by the atoms that it reads and writes."""

from functools import cache
from typing import NamedTuple

from planner.engines.numeric.rebuilding.stakes import Stakes
from translate.model.numeric.arithmetic import fixed

# What a step is needed for: by a later one that turns an atom of its making, or that relies on one.
TURNED, RELIED_ON = 1, 2


class Footprint(NamedTuple):
    needs: list[tuple[int, int]]  # atoms, each with TURNED or RELIED_ON
    writes: set[int]
    prizes: list[tuple[int, int]]  # the atoms that a goal or a wish asks for, with their conditions


class Footprints:
    def __init__(self, stakes: Stakes) -> None:
        self._task = task = stakes.task
        roots = [*stakes.goals, *stakes.sought]
        if stakes.observer >= 0:
            roots += stakes.lean.operators[stakes.observer].conditions()
        self._wanted = set(task.conditions.below(roots))
        self.of = cache(self._footprint)

    def _footprint(self, number: int) -> Footprint:
        task, operator = self._task, self._task.operators[number]
        effects = [effect for effect in operator.effects if effect.variable < task.atoms]
        writes = {effect.variable for effect in effects}
        read = sorted(task.conditions.variables([operator.precondition]))
        needs = [(x, TURNED if x in writes else RELIED_ON) for x in read if x < task.atoms]
        results = [
            (effect.variable, task.conditions.literal(effect.variable, True))
            for effect in effects
            if fixed(effect.amount)
        ]
        return Footprint(needs, writes, [pair for pair in results if pair[1] in self._wanted])


class Causes:
    """By position: `links` has the steps that made what a step needs, and `prizes` what it has won
    for good."""

    def __init__(self, plan: list[int], footprints: Footprints) -> None:
        self.links: list[list[tuple[int, int]]] = []
        steps, makers = list(map(footprints.of, plan)), dict[int, int]()
        for at, (needs, writes, _) in enumerate(steps):
            self.links.append([(makers[atom], how) for atom, how in needs if atom in makers])
            makers.update(dict.fromkeys(writes, at))
        self.prizes = [
            [condition for atom, condition in step.prizes if makers[atom] == at]
            for at, step in enumerate(steps)
        ]

    def with_helpers(self, chosen: set[int], moved: bool = False) -> set[int]:
        """And each step that one of them needs more than any other does. So the drive to a parcel
        goes with the loading, though the next drive sets out from there. If they are only `moved`,
        what they turn stays."""
        dropped, size = set(chosen), len(self.links)
        by_dropped, by_kept = [0] * size, [RELIED_ON if won else 0 for won in self.prizes]
        for at in reversed(range(size)):
            if by_dropped[at] > by_kept[at]:
                dropped.add(at)
            for maker, how in self.links[at]:
                if moved and how == TURNED and at in chosen:
                    by_kept[maker] = RELIED_ON
                elif at in dropped:
                    by_dropped[maker] = max(by_dropped[maker], how)
                else:
                    by_kept[maker] = max(by_kept[maker], how)
        return dropped
