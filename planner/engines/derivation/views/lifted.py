"""The view of a task that is not grounded. It answers by joins, and numbers atoms as they turn up.

A state is the set of its true atoms, a fact is a literal and an achiever is a ground move.
"""

from collections.abc import Hashable
from typing import Any, NamedTuple

from planner.engines.lifted.achievers import Achievers
from planner.engines.lifted.moves import Move
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask
from planner.plans.macro_plan import Macro, Step
from translate.model.expressions import Number
from translate.support.bits import bitset, members

CALL_WORK = 8_000  # ticks
TRIES = 3  # achievers for a fact; they are rated without looking ahead, so the first may fail


class Target(NamedTuple):
    true: int
    false: int
    literals: list[int]
    pending: tuple[int, ...] = ()  # the facts that are being sought further up
    move: int = -1  # whose precondition this is
    outer: "Target | None" = None


class Change(NamedTuple):
    """A move or macro. What it does is what it did when it was derived; in another state it is
    a guess, so a plan with these must be checked."""

    true: int
    false: int
    adds: int
    deletes: int
    cost: Number
    length: int
    parts: list[Step | Macro]


def target_of(literals: list[int]) -> Target:
    true, false = (bitset([x >> 1 for x in literals if x & 1 == sign]) for sign in (0, 1))
    return Target(true, false, literals)


class LiftedView:
    """Without ranks or reuse: it takes a move that lacks little and harms no goal that is kept."""

    def __init__(self, task: NumberedTask, moves: list[Move]) -> None:
        self.task, self._moves = task, moves
        schemas = [move.schema for move in moves]
        self.space = Space(task, schemas)
        self.joins = Achievers(self.space, task, schemas)
        self.init = self._entered = bitset(self.space.true_atoms())

    def holds(self, state: int, target: Target | Change) -> bool:
        return state & target.true == target.true and not state & target.false

    def hardest(self, state: int, target: Target) -> int | None:
        wrong = self._wrong(state, target)
        # Ease stands for the number of ways to undo what an achiever does. What is as easy to
        # undo as a vehicle's place is seen to last.
        return min(wrong, key=self.joins.ease_of) if len(wrong) > 1 else wrong[0]

    def achievers(self, state: int, fact: int, target: Target) -> list[list[Any]]:
        self._enter(state)
        best = self.joins.best(fact, target.literals, list(target.pending), False, TRIES)
        return [[move] for _, move in best]

    def precondition(self, state: int, achiever: Any, fact: int, target: Target) -> Target:
        needs = target_of(self.space.needs[achiever])
        return needs._replace(pending=(*target.pending, fact), move=achiever, outer=target)

    def steps(self, state: int, achiever: Any) -> list[Change]:
        needs, effects = (target_of(x[achiever]) for x in (self.space.needs, self.space.effects))
        schema, *objects = self.space.steps.rows[achiever]
        cost = sum(map(self.task.cost, self._moves[schema].words(objects)))
        adds, deletes = effects.true ^ effects.true & state, effects.false & state
        steps = self.named(achiever)
        return [Change(needs.true, needs.false, adds, deletes, cost, len(steps), [*steps])]

    def result(self, state: int, macro: Change) -> int:
        return state ^ state & macro.deletes | macro.adds

    def price(self, macros: list[Change]) -> tuple[Number, int]:
        return sum([x.cost for x in macros]), sum([x.length for x in macros])

    def shape(self, achiever: Any, target: Target) -> Hashable:
        return None

    def combine(self, parts: list[Change], achiever: Any, target: Target) -> Change:
        true, false, adds, deletes = parts[0][:4]
        for part in parts[1:]:
            true |= part.true ^ part.true & adds
            false |= part.false ^ part.false & deletes
            # What is done and undone again drops out, or a macro's effect would be quadratic.
            undone = adds & part.deletes | deletes & part.adds
            adds, deletes = (
                (adds | part.adds | undone) ^ undone,
                (deletes | part.deletes | undone) ^ undone,
            )
        body = [x for part in parts for x in part.parts]
        return Change(true, false, adds, deletes, *self.price(parts), [Macro("", body)])

    def reuse(
        self, state: int, known: list[Change], achiever: Any, target: Target
    ) -> Change | None:
        return None

    def named(self, move: int) -> list[Step]:
        schema, *objects = self.space.steps.rows[move]
        return [Step(*self.task.names(words)) for words in self._moves[schema].words(objects)]

    def _wrong(self, state: int, target: Target) -> list[int]:
        self._enter(state)
        self.space.charge(CALL_WORK + state.bit_length() // 2)
        return self.space.wrong(target.literals)

    def _enter(self, state: int) -> None:
        if state is not self._entered:
            self.space.flip(members(state ^ self._entered))
            self.space.rebase()
            self._entered = state
