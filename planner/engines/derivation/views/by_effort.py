"""The ground view for tasks whose moves have no ranks: it goes by goal orders and by effort."""

from collections.abc import Iterator
from typing import Any

from planner.engines.derivation.choices.agenda import Agenda
from planner.engines.derivation.views.ground import GroundView, Target
from planner.mph.actions import Action, State
from translate.support.bits import bitset, members

# In ticks. Success is charged below its real price, so that MPH leads while it gets somewhere.
CALL_WORK, FAILURE_WORK = 1_000, 40_000


class EffortView(GroundView):
    """An achiever is an operator with the conditions of its effect. True target facts within `kept`
    stay in the target during set-up, which keeps a macro's effect small but may make it long."""

    def __init__(self, agenda: Agenda, kept: int = 0) -> None:
        super().__init__(agenda.instance)
        self._agenda, self._kept = agenda, kept
        self._shortlists: dict[tuple[int, int], int] = {}
        self.ready = 0  # the goals that are welcome on the way

    def hardest(self, state: State, target: Target) -> int | None:
        """A wrong fact that achieving the others would not undo, directly or not. Of those,
        a goal, or else the most demanding."""
        self.instance.space.work += CALL_WORK
        # A pending fact may still come back along with the others.
        wrong = target.facts & ~state & ~target.pending
        if not wrong & (wrong - 1):
            return wrong.bit_length() - 1 if wrong else None
        agenda, goals = self._agenda, wrong & self.instance.goal
        if goals == wrong:
            return min(members(goals), key=agenda.rank)
        facts = sorted(members(goals), key=agenda.rank)
        facts += sorted(members(wrong ^ goals), key=agenda.demands, reverse=True)
        best, endangered = facts[0], 0
        for fact in facts:
            if endangered >> fact & 1:
                continue
            new = agenda.destroys(fact) & target.facts & ~endangered
            while new:
                endangered |= new
                reached = 0
                for other in members(new):
                    reached |= agenda.destroys(other)
                new = reached & target.facts & ~endangered
            if endangered >> best & 1:
                best = fact
        return best

    def achievers(self, state: State, fact: int, target: Target) -> Iterator[list[Any]]:
        effort, key = self._agenda.effort, (fact, state & self._agenda.mutexes.rivals(fact))
        if key not in self._shortlists:
            self._shortlists[key] = effort.shortlist(fact, members(key[1]))
        held, pending = target.facts & state, target.pending | 1 << fact
        # Only the easiest: where it fails, forward search does better than the next one would.
        if found := effort.easiest(self._shortlists[key], state, held, pending, self.ready):
            yield [(found[0], bitset(found[1]))]
        self.instance.space.work += FAILURE_WORK

    def precondition(self, state: State, achiever: Any, fact: int, target: Target) -> Target:
        needs = achiever[1]
        if keep := target.facts & state & self._kept:
            needs |= keep & ~self._agenda.mutexes.against(needs)
        return Target(needs, target.pending | 1 << fact)

    def steps(self, state: State, achiever: Any) -> list[Action]:
        return [self.instance.action(achiever[0], state)]
