"""Finds an improvement by derivation: picks the goal, and the way to derive it."""

from planner.derivation.agenda import Agenda
from planner.derivation.derivation import Derivation
from planner.mph.actions import Action, State, combine
from planner.mph.bits import bitset, members
from planner.mph.loop import reach
from planner.progress import Progress, Work
from translate.support.trampoline import Call, T, in_slices

GOALS_TRIED = 3
FAILURES = 60  # per goal and way


class DerivedImprovement:
    def __init__(self, agenda: Agenda, width: int | None) -> None:
        self._agenda, self._instance, self._width = agenda, agenda.instance, width
        task = self._instance.task
        self._loose = Derivation(agenda, kept=0)
        self._whole = Derivation(agenda, kept=self._instance.goal)
        self._placed = self._instance.scope(task.goal)
        self._narrow = Derivation(agenda, kept=self._placed)
        # Scattering is for when it is quick. Moving things whole needs a macro per operator or so.
        self._few_calls = 100 + 6 * len(task.variables)
        self._many_calls = 10 * self._few_calls + 4 * len(task.operators)

    def macros(self) -> list[Action]:
        return self._whole.macros + self._narrow.macros + self._loose.macros

    def __call__(self, state: State) -> Work[list[Action] | str]:
        agenda, instance = self._agenda, self._instance
        if instance.has_axioms:
            return "derived variables do not compose into macros"
        held = state & instance.goal
        ready = agenda.ready(held)
        goals = agenda.by_distance(state, ready)[:GOALS_TRIED]
        fallback = None
        for goal in goals:
            steps = yield from self._derive(state, goal, held, ready)
            if steps is None:
                continue
            after = combine(*steps).result(state)
            blocked = agenda.blocked(state, after)
            if not blocked:
                return steps
            if not agenda.is_dead_end(after):
                fallback = fallback or steps
                prepared = yield from self._prepare(state, after, blocked[0], goal, ready)
                if prepared:
                    return prepared
        if fallback is None and (waiting := instance.goal & ~held & ~ready):
            # Against the order: small parts put together first can then be moved whole.
            last = max(members(waiting), key=agenda.rank)
            fallback = yield from self._derive(state, last, held, ready)
            if fallback and agenda.is_dead_end(combine(*fallback).result(state)):
                fallback = None
        return fallback or "derivation found no macro"

    def _derive(self, state: State, goal: int, held: int, ready: int) -> Work[list[Action] | None]:
        """The cheaper of scattering what is in the way and moving it whole."""
        self._loose.begin(ready, self._few_calls, FAILURES)
        best = self._steps(
            state, (yield from self._reported(self._loose.improve(state, goal, held)))
        )
        if best and not self._loose.restored:
            return best
        rival = combine(*best) if best else None
        self._whole.begin(
            ready, self._many_calls, FAILURES, rival.length if rival else float("inf")
        )
        steps = self._steps(
            state, (yield from self._reported(self._whole.improve(state, goal, held)))
        )
        if steps and (rival is None or combine(*steps).cost <= rival.cost):
            return steps
        if best or self._width is None:
            return best
        # The paper's way to stay near: leave every goal variable that can be left as it is.
        held |= state & self._placed & ~self._agenda.mutexes.rivals(goal)
        self._narrow.begin(ready, self._many_calls, FAILURES)
        return self._steps(
            state, (yield from self._reported(self._narrow.improve(state, goal, held)))
        )

    def _prepare(
        self, state: State, after: State, blocked: int, goal: int, ready: int
    ) -> Work[list[Action] | None]:
        """Reaching `goal` buries what the `blocked` goal needs, so get at that first."""
        agenda = self._agenda
        buried = agenda.blocked(state, after, bitset(agenda.achievers.needs(blocked)))
        self._loose.begin(ready, self._few_calls, FAILURES)
        first = yield from self._reported(self._loose.solve(state, bitset(buried)))
        if not first:
            return None
        digging = combine(*first)
        held = state & self._instance.goal
        rest = yield from self._reported(self._loose.solve(digging.result(state), held | 1 << goal))
        if rest is None:
            return None
        steps = self._steps(state, combine(digging, *rest))
        return None if not steps or agenda.blocked(state, combine(*steps).result(state)) else steps

    def _reported(self, call: Call[T]) -> Work[T]:
        ways = self._loose, self._whole, self._narrow
        slices = in_slices(call)
        result: list[T] = []
        while not result:
            macros, record = sum(len(x.macros) for x in ways), sum(x.record for x in ways)
            try:
                next(slices)
            except StopIteration as stop:
                result.append(stop.value)
            nearer = sum(x.record for x in ways) > record
            yield Progress(nearer, macros=sum(len(x.macros) for x in ways) - macros)
        return result[0]

    def _steps(self, state: State, macro: Action | None) -> list[Action] | None:
        """Set-up, act and restore, if they stay within the width."""
        if macro is None:
            return None
        steps = list(macro.parts or [macro])
        return steps if self._width is None or reach(state, steps) <= self._width else None
