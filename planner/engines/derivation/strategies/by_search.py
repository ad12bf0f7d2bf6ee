"""Finds an improvement by searching forward over operators and known macros."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain

from planner.engines.derivation.choices.agenda import Agenda
from planner.engines.search.greedy import GreedySearch
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from planner.engines.search.moves import Moves
from planner.engines.search.subtask import operators_within
from planner.engines.search.walker import walker_for
from planner.mph.actions import Action, State, combine
from planner.run.progress import SLICE, Work
from translate.support.bits import members
from translate.tables.operators import Operators

MAX_MACROS = 64  # the latest; each is tested in every state
MAX_WORK = 4_000_000_000  # per improvement, in ticks
LARGE = 10_000  # operators; with fewer, making a part takes longer than searching the whole
WIDENINGS, TRIES = 6, 6  # of a part; and goals that are given parts, for one improvement


class ForwardImprovement:
    """The relaxed plan is for the nearest wrong goal, which is quick to compute."""

    def __init__(self, agenda: Agenda, width: int | None) -> None:
        self._agenda, self._instance = agenda, agenda.instance
        self._width = width
        self.takes_parts = len(self._instance.task.operators) >= LARGE
        self.limit = MAX_WORK  # for one improvement
        self.urgent: list[int] = []  # sets of goals that go before the others, the last first
        self.left = self._wanted = 0  # of the last improvement: the wrong goals, and those it tried
        self._resting: dict[int, tuple[int, int]] = {}  # until so many goals hold, and for how many
        self._last: list[int] = []  # where the last search stopped

    def __call__(self, state: State, macros: Sequence[Action] = ()) -> Work[list[Action] | str]:
        held = self._instance.goals_in(state)
        wrong, ready = self._instance.goal ^ held, self._agenda.ready(held)
        for goal in self._goals_for_parts(state, held, ready):
            parts = self._subtasks(state, held, 1 << goal)
            urgent = any(goals >> goal & 1 for goals in self.urgent)
            for ff, budget in chain(parts, [(self._agenda.ff, self.limit)] * urgent):
                found = yield from self._search(ff, state, held, 1 << goal, (), budget)
                if not isinstance(found, str):
                    return found
            rest = 2 * self._resting.get(goal, (0, 1))[1]
            self._resting[goal] = held.bit_count() + rest, rest
        ready = next((ready & goals for goals in self.urgent[::-1] if ready & goals), ready)
        self.left, self._wanted, macros = wrong, ready, macros[-MAX_MACROS:]
        ff = self._agenda.ff
        found = yield from self._search(ff, state, held, ready, macros, self.limit)
        if isinstance(found, str) and ready != wrong and not self.urgent:
            found = yield from self._search(ff, state, held, wrong, macros, self.limit)
        return found

    def again(self) -> None:
        """For a new start, on which the goals that were left go before the others."""
        self.urgent.append(self._wanted)
        self._resting.clear()

    @cached_property
    def _moves(self) -> Moves:
        return Moves(self._instance.space)

    def _goals_for_parts(self, state: State, held: int, ready: int) -> list[int]:
        """One that has failed rests until others are reached, which may have been in its way."""

        def order(goal: int) -> tuple:
            resting = self._resting.get(goal, (0, 1))[0] > held.bit_count()
            return resting, [not goals >> goal & 1 for goals in self.urgent[::-1]]

        goals = self._agenda.by_distance(state, ready) if self.takes_parts else []
        return sorted(goals, key=order)[:TRIES]

    def _subtasks(self, state: State, held: int, ready: int) -> Iterator[tuple[FFHeuristic, int]]:
        """Ever larger parts of a large task, each with its budget. In the first, only what a
        relaxed plan changes may change. Then what the search found missing, or has no goal."""
        instance, ff = self._instance, self._agenda.ff
        space, task = instance.space, instance.task
        self._last = start = instance.facts(state)
        variables: set[int] = set()
        for turn in range(WIDENINGS):
            plan = ff.relaxed_plan(self._last, members(held), members(ready))
            more = {task.variable_of[fact] for x in plan for fact in task.operators.effects[x]}
            if more <= variables:
                more = set(instance.variables).difference(task.variable_of[x] for x in task.goal)
                if more <= variables:
                    return
            variables |= more
            usable = operators_within(space, start, variables)
            if 2 * usable.count(1) > len(usable):
                return
            yield FFHeuristic(RelaxedGraph(space, usable)), 30 * len(usable) << turn

    def _search(
        self,
        ff: FFHeuristic,
        state: State,
        held: int,
        wanted: int,
        macros: Sequence[Action],
        limit: int,
    ) -> Work[list[Action] | str]:
        """Steps that reach a `wanted` goal and leave those `held` true, or why none were found."""
        instance, agenda = self._instance, self._agenda
        macros = [macro for macro in macros if macro.post]
        table = Operators()
        for macro in macros:
            table.append(members(macro.pre), [(fact, ()) for fact in members(macro.post)])
        search = GreedySearch(
            ff,
            instance.facts(state),
            members(held),
            members(wanted),
            macros=table,
            width=self._width,
            walker=walker_for(ff.graph, self._moves) if self._width is None else None,
        )
        primitives = len(instance.task.operators)
        fallback = None
        spent = 0
        while not search.exhausted and spent < limit:
            start = instance.space.work
            path = search.run(SLICE)
            spent += instance.space.work - start
            yield search.progress()
            start = instance.space.work
            if path is not None:
                numbered = (i if i < primitives else macros[i - primitives] for i in path)
                steps = instance.follow(state, numbered)
                after = combine(*steps).result(state)
                instance.space.work += 20_000 + 1_000 * len(steps)
                if not agenda.blocked(state, after):
                    return steps
                if fallback is None and not agenda.is_dead_end(after):
                    # It blocks other goals, so look twice as long again for one that does not.
                    fallback, limit = steps, min(limit, 3 * spent)
            spent += instance.space.work - start
        self._last = search.last_state()
        if fallback:
            return fallback
        if not search.exhausted:
            return "the forward search used up its budget"
        within = "" if self._width is None else f" within Hamming distance {self._width}"
        return f"the forward search ran out of states{within}"
