"""The lifted view for tasks whose moves have ranks, with macros that serve other objects too.

A renamed macro's static conditions are not looked at. The plan's check does that, once for each
definition.
"""

from collections import defaultdict
from collections.abc import Hashable
from itertools import groupby
from typing import Any

from planner.engines.derivation.views.calls import Calls, objects_in, pattern_of
from planner.engines.derivation.views.lifted import Change, LiftedView, Target, target_of
from planner.engines.lifted.moves import Move
from planner.engines.lifted.task import NumberedTask
from planner.plans.macro_plan import Macro, Step
from translate.support.bits import bitset, members

MOST = 12  # achievers that are looked at


class LiftedRankedView(LiftedView):
    def __init__(self, task: NumberedTask, moves: list[Move]) -> None:
        super().__init__(task, moves)
        self.had_ties = False  # whether another choice may have given a shorter plan
        self._calls = Calls()
        self._mentions: dict[int, int] = defaultdict(int)  # the atoms with each object
        self._listed = 0

    def height(self) -> int:
        atoms = members(self.init) + [literal >> 1 for literal in self.space.goal]
        return len(set(map(self.joins.freedom_of, atoms)))

    def hardest(self, state: int, target: Target) -> int | None:
        wrong = self._wrong(state, target)
        eases = list(map(self.joins.ease_of, wrong))
        least = min(eases)
        tied = [fact for fact, ease in zip(wrong, eases, strict=True) if ease == least]
        return min(tied, key=lambda fact: self.joins.freedom_of(fact >> 1)) if least >= 0 else None

    def achievers(self, state: int, fact: int, target: Target) -> list[list[Any]]:
        rated = self._rated(state, fact, target.literals)
        tiers = [[x for _, x in tier] for _, tier in groupby(rated, key=lambda x: x[0] >> 20)]
        if not tiers:
            return []
        if len(tiers[0]) > 1:
            self.had_ties = True
            tiers[0].sort(key=lambda move: -self._distance_to_harm(move, target))
        moves = [[move] for tier in tiers for move in tier]
        if target.outer is None and state == self.init:
            moves[0] += self._detours(state, fact, moves[0][0])
        return moves

    def precondition(self, state: int, achiever: Any, fact: int, target: Target) -> Target:
        """Ranks fall on the way down, so nothing needs to be marked as pending."""
        return target_of(self.space.needs[achiever])._replace(move=achiever, outer=target)

    def shape(self, achiever: Any, target: Target) -> Hashable:
        if target.move < 0:
            return achiever
        return self._rank(achiever)[0], pattern_of(self._steps(achiever, target))

    def combine(self, parts: list[Change], achiever: Any, target: Target) -> Change:
        body = [x for part in parts for x in part.parts]
        call = self._calls.define(body, objects_in(self._steps(achiever, target)))
        return super().combine(parts, achiever, target)._replace(parts=[call])

    def reuse(
        self, state: int, known: list[Change], achiever: Any, target: Target
    ) -> Change | None:
        objects = objects_in(self._steps(achiever, target))
        for macro in known:
            assert isinstance(macro.parts[0], Macro)
            if fitted := self._calls.fitted(macro.parts[0], objects):
                change = self._renamed(macro, *fitted)
                if self.holds(state, change) and self.holds(self.result(state, change), target):
                    return change
        return None

    def _rated(self, state: int, fact: int, wanted: list[int]) -> list[tuple[int, int]]:
        self._enter(state)
        return self.joins.best(fact, wanted, [], True, MOST)

    def _rank(self, move: int) -> tuple[float, int]:
        """The freedom of the least free effect, and that effect; of equals, a delete."""
        freedom, effect = min(
            (self.joins.freedom_of(x >> 1), -(x & 1), x) for x in self.space.effects[move]
        )[::2]
        return freedom, effect

    def _detours(self, state: int, fact: int, direct: int) -> list[int]:
        """The achievers that there would be after another move of the same thing."""
        found = []
        for _, other in self._rated(state, self._rank(direct)[1], []):
            if other != direct:
                after = self.result(state, self.steps(state, other)[0])
                found += [move for _, move in self._rated(after, fact, [])[:1] if move != direct]
        return found

    def _distance_to_harm(self, move: int, target: Target) -> int:
        """How many of the targets further up it leaves alone."""
        spoilt = {literal ^ 1 for literal in self.space.effects[move]}
        outer, distance = target.outer, 0
        while outer and spoilt.isdisjoint(outer.literals):
            outer, distance = outer.outer, distance + 1
        self.space.charge(100 * distance)
        return distance

    def _steps(self, achiever: int, target: Target) -> list[Step]:
        return self.named(achiever) + self.named(target.move) if target.move >= 0 else []

    def _renamed(self, macro: Change, call: Macro, names: dict[str, str]) -> Change:
        space, numbers = self.space, self.task.numbers
        rows = space.atoms.rows
        for atom in range(self._listed, len(rows)):
            for item in rows[atom][1:]:
                self._mentions[item] |= 1 << atom
        self._listed = len(rows)
        items = {numbers[old]: numbers[new] for old, new in names.items()}
        touched = 0
        for item in items:
            touched |= self._mentions[item]

        def renamed(atoms: int) -> int:
            old = [rows[atom] for atom in members(atoms & touched)]
            space.charge(2_000 * (1 + len(old)))
            new = []
            for relation, *objects in old:
                objects = [items.get(item, item) for item in objects]
                new.append(space.literal((relation, *objects)) >> 1)
            return atoms ^ atoms & touched | bitset(new)

        true, false, adds, deletes = map(renamed, macro[:4])
        return Change(true, false, adds, deletes, macro.cost, macro.length, [call])
