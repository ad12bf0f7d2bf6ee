"""Derives a plan for the whole goal at once, in a task whose moves have ranks.

Most tasks have none, so this finds out in stages, and says at each pause how promising it looks.
"""

from math import inf
from typing import NamedTuple

from planner.engines.derivation.algorithm import Derivation
from planner.engines.derivation.choices.ranks import Ranker
from planner.engines.derivation.moves.conditions import Conditions, TooManyCases
from planner.engines.derivation.moves.free_variables import without_free_variables
from planner.engines.derivation.moves.mutexes import Mutexes
from planner.engines.derivation.moves.plain import Moves, plain_moves
from planner.engines.derivation.moves.transactions import join_transactions
from planner.engines.derivation.strategies.bands import best_by_bands
from planner.engines.derivation.strategies.detour import with_detour
from planner.engines.derivation.views.ground import Target
from planner.engines.derivation.views.ranked import RankedView, Ranking
from planner.engines.derivation.views.renaming import RenamingView
from planner.engines.search.h2 import PairPruning
from planner.mph.actions import Action, combine
from planner.mph.instance import Instance
from planner.mph.solution import Solution, reach
from planner.mph.states import improvement, wrong
from planner.run.progress import SLICE, Progress, Work, relayed

# In ranks. With fewer than the first, no macro has a part worth using again. The second is rare
# in tasks that have short plans.
LOW, TALL = 3, 8
# Each stage takes a bit for each pair of facts, and goes through one for each operator and fact.
MAX_FACTS, MAX_PAIRS = 20_000, 10**10
FEW_PAIRS = 10**7  # h² on these takes a tenth of a second
# Up to this many moves of a rank, it is as quick and safer to derive each ground macro.
FEW_MOVES = 16
FEW_CALLS, MANY_CALLS = 30, 600  # for each rank


class _Trial(NamedTuple):
    """A derivation after its first few calls."""

    view: RankedView
    ranking: Ranking
    goal: int
    target: Target  # the goal without the free variables
    derivation: Derivation
    found: list[Action] | None


class ByRanks:
    def __init__(self, instance: Instance, mutexes: Mutexes) -> None:
        self._instance, self._mutexes = instance, mutexes
        self._priority = 1.0  # It is infinite while the task looks tall and the work is bounded.
        self._derivation: Derivation | None = None

    def solve(self) -> Work[Solution | None]:
        """None if the task has no ranks, or if derivation fails."""
        return relayed(self._stages(), self._with_priority)

    def _with_priority(self, progress: Progress) -> Progress:
        if progress.priority == inf or (self._derivation and self._derivation.pays):
            self._derivation, self._priority = None, inf
        return progress._replace(priority=self._priority)

    def _stages(self) -> Work[Solution | None]:
        instance, task = self._instance, self._instance.task
        if task.first[-1] > MAX_FACTS or task.first[-1] * len(task.operators) > MAX_PAIRS:
            return None
        conditions = Conditions(instance, self._mutexes)
        try:
            goals = conditions.cases(task.goal) if instance.has_axioms else [instance.goal]
            # What the cases of a disjunction share is often all that needs setting up.
            for split in (False, True):
                moves = yield from plain_moves(instance, conditions, split)
                plans = yield from self._plans(moves, goals)
                for index, plan in enumerate(plans):
                    plans[index] = yield from with_detour(instance, plan)
                # A case of the goal may rest on axioms that only support each other.
                if plans := [x for x in plans if not wrong(instance, x.result(instance.init))]:
                    return _as_solution(instance, min(plans, key=lambda x: (x.cost, x.length)))
                if not moves.merged:
                    break
                self._priority = 1
        except TooManyCases:
            pass
        return None

    def _plans(self, moves: Moves, goals: list[int]) -> Work[list[Action]]:
        instance = self._instance
        known = yield from self._rank(moves, self._mutexes.of_each_fact())
        if known.height() >= TALL and len(moves.table) * len(known.rivals) <= FEW_PAIRS:
            self._priority = inf
        # The translator's mutexes leave out negated atoms, and whatever its invariants miss.
        pairs = PairPruning(instance.space, moves.table)
        while not pairs.run(SLICE):
            yield None
        rivals, whole = pairs.rivals(), moves
        if projects := known.height() >= TALL and not moves.merged:
            moves = yield from without_free_variables(instance, whole, goals)
        joined = yield from join_transactions(instance, moves, rivals)
        if projects and not joined:
            # The moves of a free variable take no lock, and so hide it.
            fewer = yield from without_free_variables(instance, whole, goals, thorough=True)
            if len(fewer.table) < len(moves.table):
                joined = yield from join_transactions(instance, fewer, rivals)
        return (yield from self._derive([joined, moves] if joined else [moves], rivals, goals))

    def _derive(
        self, choices: list[Moves], rivals: list[int], goals: list[int]
    ) -> Work[list[Action]]:
        """It is open which choice suits the task, so all get few calls before one gets many."""
        rounds: list[list[_Trial]] = []
        for some in choices:
            ranking, trials = (yield from self._rank(some, rivals)), []
            if ranking.height() < TALL:
                self._priority = 1
            for goal in goals if ranking.height() >= LOW else ():
                trials.append((yield from self._begin(ranking, goal)))
            rounds.append(trials)
            if trials and all(x.found for x in trials) and not some.may_overshoot:
                rounds = [[x for x in tried if x.found] for tried in rounds]
                break
        plans = []
        for trials in rounds:
            for trial in trials:
                if plan := (yield from self._finish(trial)):
                    plans.append(trial.view.completed(plan, trial.goal))
            if plans and trials and not trials[0].ranking.moves.may_overshoot:
                break
        return plans

    def _rank(self, moves: Moves, rivals: list[int]) -> Work[Ranking]:
        ranker = Ranker(self._instance.space, moves.table, rivals)
        while (ranks := ranker.run(SLICE)) is None:
            yield None
        yield None
        return Ranking(moves, ranks, rivals)

    def _begin(self, ranking: Ranking, goal: int) -> Work[_Trial]:
        instance, height, routes = self._instance, ranking.height(), ranking.moves.routes
        few, target = FEW_CALLS * height, Target(goal & ~routes.free if routes else goal)
        view = RankedView(instance, ranking)
        if ranking.moves.merged or (height >= TALL and len(ranking.ranks) > FEW_MOVES * height):
            view = RenamingView(instance, ranking)
        derivation = self._derivation = Derivation(view)
        found = yield from derivation.solve(instance.init, target, few, few)
        return _Trial(view, ranking, goal, target, derivation, found)

    def _finish(self, trial: _Trial) -> Work[Action | None]:
        view, ranking, _, goal, derivation, found = trial
        instance, height, pays = self._instance, ranking.height(), derivation.pays
        many, self._derivation = MANY_CALLS * height, derivation
        if not (found or pays or height >= TALL):
            return None
        rival = None
        if view.had_ties and (not found or found[0].length <= many):
            rival = yield from best_by_bands(RankedView(instance, ranking), goal, many)
        if derivation.exhausted and not rival:
            if not pays:
                self._priority = 1
            found = yield from derivation.solve(instance.init, goal, many, many)
        if not found or (rival and view.price([rival]) < view.price(found)):
            return rival
        if not isinstance(view, RenamingView):
            return found[0]
        plan = yield from view.ground(instance.init, found[0])
        if plan and view.holds(plan.result(instance.init), goal):
            return plan
        derivation = Derivation(RankedView(instance, ranking))
        found = yield from derivation.solve(instance.init, goal, many, many)
        return found[0] if found else rival


def _as_solution(instance: Instance, plan: Action) -> Solution:
    """Cut into improvements. The last part of a macro for the goal is again one for the goal."""
    Q: list[Action] = []
    width, steps = 0, []
    start = state = instance.init
    rest = plan
    while rest.parts:
        for part in rest.parts[:-1]:
            steps.append(part)
            state = part.result(state)
        rest = rest.parts[-1]
        if improvement(instance, state, start) and instance.goals_in(state) != instance.goal:
            Q.append(combine(*steps))
            width = max(width, reach(start, steps))
            start, steps, plan = state, [], rest
    last = list(plan.parts or [plan])
    return Solution([*Q, plan], max(width, reach(start, last)))
