"""Finds an improvement by searching forward over operators and known macros."""

from collections.abc import Sequence

from planner.derivation.choices.agenda import Agenda
from planner.mph.actions import Action, State, combine
from planner.search.greedy import GreedySearch
from planner.search.progress import SLICE, Work
from translate.support.bits import members
from translate.tables.operators import Operators

MAX_MACROS = 64  # the latest; each is tested in every state
MAX_WORK = 4_000_000_000  # per improvement, in ticks


class ForwardImprovement:
    """With `far_sighted`, the relaxed plan is for the whole goal, so one trip can serve several
    goals. Otherwise it is for the nearest wrong goal, which is much quicker to compute."""

    def __init__(self, agenda: Agenda, width: int | None, far_sighted: bool) -> None:
        self._agenda, self._instance = agenda, agenda.instance
        self._width, self._far_sighted = width, far_sighted

    def __call__(self, state: State, macros: Sequence[Action] = ()) -> Work[list[Action] | str]:
        held = self._instance.goals_in(state)
        wrong, ready = self._instance.goal ^ held, self._agenda.ready(held)
        macros = macros[-MAX_MACROS:]
        found = yield from self._search(state, held, ready, macros)
        if isinstance(found, str) and ready != wrong:
            found = yield from self._search(state, held, wrong, macros)
        return found

    def _search(
        self, state: State, held: int, wanted: int, macros: Sequence[Action]
    ) -> Work[list[Action] | str]:
        instance, agenda = self._instance, self._agenda
        macros = [macro for macro in macros if macro.post]
        table = Operators()
        for macro in macros:
            table.append(members(macro.pre), [(fact, ()) for fact in members(macro.post)])
        search = GreedySearch(
            agenda.ff,
            instance.facts(state),
            members(held),
            members(wanted),
            guide=instance.task.goal if self._far_sighted else None,
            macros=table,
            width=self._width,
        )
        primitives = len(instance.task.operators)
        fallback = None
        spent, limit = 0, MAX_WORK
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
        if fallback:
            return fallback
        if not search.exhausted:
            return "the forward search used up its budget"
        within = "" if self._width is None else f" within Hamming distance {self._width}"
        return f"the forward search ran out of states{within}"
