"""Finds an improvement by derivation, in a task whose moves have no ranks."""

from planner.engines.derivation.algorithm import Derivation
from planner.engines.derivation.choices.agenda import Agenda
from planner.engines.derivation.views.by_effort import EffortView
from planner.engines.derivation.views.ground import Target
from planner.mph.actions import Action, State, combine
from planner.mph.solution import reach
from planner.run.progress import Work
from translate.support.bits import bitset, members

FAILURES = 30  # for one goal; a derivation that works has few, and more only delay the search


class DerivedImprovement:
    def __init__(self, agenda: Agenda, width: int | None) -> None:
        self._agenda, self._instance, self._width = agenda, agenda.instance, width
        task = self._instance.task
        self._placed = self._instance.scope(task.goal)
        self._views = EffortView(agenda), EffortView(agenda, kept=self._placed)
        self._free, self._narrow = map(Derivation, self._views)
        self._calls = 100 + 6 * len(task.variables)

    def macros(self) -> list[Action]:
        return self._narrow.macros + self._free.macros

    def __call__(self, state: State) -> Work[list[Action] | str]:
        agenda, instance = self._agenda, self._instance
        if instance.has_axioms:
            return "effort is not rated for derived variables"
        held = state & instance.goal
        ready = agenda.ready(held)
        for view in self._views:
            view.ready = ready
        fallback = None
        nearest = agenda.by_distance(state, ready)[:1]
        if nearest and (steps := (yield from self._derive(state, nearest[0], held))):
            after = combine(*steps).result(state)
            blocked = agenda.blocked(state, after)
            if not blocked:
                return steps
            if not agenda.is_dead_end(after):
                fallback = steps
                if prepared := (yield from self._prepare(state, after, blocked[0], nearest[0])):
                    return prepared
        if fallback is None and (waiting := instance.goal & ~held & ~ready):
            last = max(members(waiting), key=agenda.rank)
            fallback = yield from self._derive(state, last, held)
            if fallback and agenda.is_dead_end(combine(*fallback).result(state)):
                fallback = None
        return fallback or "derivation found no macro"

    def _derive(self, state: State, goal: int, held: int) -> Work[list[Action] | None]:
        steps = self._steps(state, (yield from self._solve(state, held | 1 << goal)))
        if steps or self._width is None:
            return steps
        # The paper's way to stay near: leave every goal variable that can be left as it is.
        # That takes a macro for each operator or so.
        held |= state & self._placed & ~self._agenda.mutexes.rivals(goal)
        calls = 10 * self._calls + 4 * len(self._instance.task.operators)
        target = Target(held | 1 << goal)
        return self._steps(state, (yield from self._narrow.solve(state, target, calls, FAILURES)))

    def _prepare(
        self, state: State, after: State, blocked: int, goal: int
    ) -> Work[list[Action] | None]:
        """Keeping `goal` puts what the `blocked` goal needs out of reach, so get that first."""
        agenda = self._agenda
        cut_off = agenda.blocked(state, after, bitset(agenda.achievers.needs(blocked)))
        first = yield from self._solve(state, bitset(cut_off))
        if not first:
            return None
        held = state & self._instance.goal
        rest = yield from self._solve(first[0].result(state), held | 1 << goal)
        if rest is None:
            return None
        steps = self._steps(state, [combine(*first, *rest)])
        return None if not steps or agenda.blocked(state, combine(*steps).result(state)) else steps

    def _solve(self, state: State, facts: int) -> Work[list[Action] | None]:
        return self._free.solve(state, Target(facts), self._calls, FAILURES)

    def _steps(self, state: State, found: list[Action] | None) -> list[Action] | None:
        """Set-up, act and rest, if they stay within the width."""
        if not found:
            return None
        steps = list(found[0].parts or found)
        return steps if self._width is None or reach(state, steps) <= self._width else None
