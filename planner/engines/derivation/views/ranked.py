"""The ground view for tasks whose moves have ranks: the hardest fact is the highest in level."""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from itertools import accumulate, groupby
from operator import or_
from typing import Any, NamedTuple

from planner.engines.derivation.choices.levels import Levels
from planner.engines.derivation.moves.plain import Moves
from planner.engines.derivation.views.ground import GroundView, Target
from planner.mph.actions import Action, State, combine
from planner.mph.instance import Instance
from translate.support.bits import bitset, members

CALL_WORK = 40_000  # ticks


class Ranking(NamedTuple):
    moves: Moves
    ranks: list[int]
    rivals: list[int]  # of each fact

    def height(self) -> int:
        return len(set(self.ranks) - {-1})


class RankedView(GroundView):
    """An achiever is a move. All that harm the target equally are compared, unless `bands` is set.

    Then the first choice stands. `bands` has the ranks at which a new band starts. A move that
    sets up one of its own band makes do with what the nearest targets further up use anyway; any
    other keeps out of their way, and so can stay put while they are solved.
    """

    def __init__(self, instance: Instance, ranking: Ranking) -> None:
        super().__init__(instance)
        self.moves, self.ranks = ranking.moves, ranking.ranks
        self.bands: Sequence[int] | None = None
        self.had_ties = False  # whether bands would have mattered
        self._levels = Levels(instance.space, self.moves.table, self.ranks, ranking.rivals)
        self._sets: dict[int, tuple[int, int]] = {}
        self._in_reach = list(accumulate(map(instance.scope, self._levels.effects()), or_))

    def shape(self, achiever: Any, target: Target) -> Hashable:
        """The rest of the target holds, and no move of this rank can change that."""
        return achiever, target.facts & self._in_reach[self.ranks[achiever]]

    def hardest(self, state: State, target: Target) -> int | None:
        self.instance.space.work += CALL_WORK
        wrong = members(target.facts & ~state & ~target.pending)
        levels = self._levels.measure(members(state), wrong)
        if not levels:
            return None
        top = max(levels)
        tied = [fact for fact, level in zip(wrong, levels, strict=True) if level == top]
        return min(tied, key=lambda fact: len(self._levels.ways_to(fact)))

    def achievers(self, state: State, fact: int, target: Target) -> list[list[Any]]:
        barred = (target.pending | 1 << fact) & ~state
        rated = []
        for move, detour in self._levels.ways_to(fact):
            pre, spoilt = self._pre_and_spoilt(move)
            if not pre & barred:
                harm, missing = (target.facts & spoilt).bit_count(), (pre & ~state).bit_count()
                rated.append((harm, detour, missing, self._nuisance(move, spoilt, target), move))
        rated.sort()
        if self.bands is not None:
            return [[move] for *_, move in rated]
        if target.outer and len(rated) > 1 and rated[0][:2] == rated[1][:2] and not rated[0][1]:
            self.had_ties = True
        return [[move for *_, move in tier] for _, tier in groupby(rated, key=lambda x: x[0])]

    def precondition(self, state: State, achiever: Any, fact: int, target: Target) -> Target:
        pre, _ = self._pre_and_spoilt(achiever)
        return Target(pre, target.pending | 1 << fact, achiever, target)

    def steps(self, state: State, achiever: Any) -> list[Action] | None:
        actions: list[Action] = []
        routes = self.moves.routes
        for twins in self.moves.steps(achiever):
            operators = routes.by_nearest(state, twins) if routes else [twins[0].operator]
            if (after := self._take(state, operators, actions)) is None:
                return None
            state = after
        return actions

    def completed(self, plan: Action, goal: int) -> Action:
        """With the steps that give the free variables their goal values."""
        actions, state = [plan], plan.result(self.instance.init)
        if self.moves.routes and (route := self.moves.routes.to(state, goal)):
            self._take(state, route.operators, actions)
        return combine(*actions) if actions[1:] else plan

    def _take(self, state: State, steps: Sequence[int], taken: list[Action]) -> State | None:
        for step in steps:
            namesakes = self.instance.task.operators.run_from(step)
            allowed = (x for x in namesakes if self.instance.allows(x, state))
            if (operator := next(allowed, None)) is None:
                return None
            taken.append(self.instance.action(operator, state))
            state = taken[-1].result(state)
        return state

    def _nuisance(self, move: int, spoilt: int, target: Target) -> int:
        if self.bands is None or target.outer is None:
            return 0
        outer: Target | None = target.outer
        distance = 0
        while outer and not outer.facts & spoilt:
            outer, distance = outer.outer, distance + 1
        own, served = (bisect_right(self.bands, self.ranks[x]) for x in (move, target.move))
        return distance if own == served else -distance

    def _pre_and_spoilt(self, move: int) -> tuple[int, int]:
        if move not in self._sets:
            post = self.moves.table.effects[move]
            spoilt = self.instance.scope(post) & ~bitset(post)
            self._sets[move] = bitset(self.moves.table.pre[move]), spoilt
        return self._sets[move]
