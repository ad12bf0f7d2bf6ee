"""Turns a puzzle's solution into a plan: a macro for each entry, and one for each run of moves that
recurs within them. The tokens that such a run happens to move are its parameters."""

from collections import defaultdict
from itertools import groupby
from typing import NamedTuple

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.mph.improvements import Goals, cut_into_improvements
from planner.plans.macro_plan import Macro, Step, as_one
from translate.model.expressions import Number, bound
from translate.support.bits import members

RUN_LENGTHS = range(12, 2, -1)  # A commutator has about eight moves; two are not worth a name.


class _Made(NamedTuple):
    move: int
    step: Step
    tokens: list[str]
    entry: int


def as_macros(puzzle: Puzzle, entries: list[list[int]]) -> tuple[list[Step | Macro], Number] | None:
    """One part for each improvement, and the cost. None if the moves do not solve the task."""
    state, made, goals = list(puzzle.places.init), list[_Made](), _Goals(puzzle)
    cost: Number = 0
    start = reached = goals.held_in(state)
    after: dict[int, Goals] = {}  # each entry
    for entry, moves in enumerate(entries):
        if reached == goals.every:
            break
        for move in moves:
            found = puzzle.moves[move].step(state)
            if puzzle.moves[move].apply(state):
                if found is None:
                    return None
                step, price, tokens = found
                made.append(_Made(move, step, tokens, entry))
                cost += price
        reached = after[entry] = goals.held_in(state)
    if reached != goals.every:
        return None
    trace = [
        (as_one([_call(run) for run in runs]), after[entry])
        for entry, runs in groupby(_runs(made), key=lambda run: run[0].entry)
    ]
    *improvements, _ = cut_into_improvements(start, trace)
    return [as_one(parts) for parts in improvements], cost


class _Goals:
    """A goal is a label that must be true or false at a place."""

    def __init__(self, puzzle: Puzzle) -> None:
        self._goals: list[tuple[int, int, int]] = []  # a place, a label's bit, and that bit or 0
        for place, test in puzzle.goal.items():
            self._goals += [(place, 1 << label, 1 << label) for label in members(test.true)]
            self._goals += [(place, 1 << label, 0) for label in members(test.false)]
        self.every = (1 << len(self._goals)) - 1

    def held_in(self, state: list[int]) -> Goals:
        held = [state[place] & label == wanted for place, label, wanted in self._goals]
        return sum(1 << number for number, holds in enumerate(held) if holds)


def _runs(made: list[_Made]) -> list[list[_Made]]:
    """The moves in runs that recur, the longest first, and single ones between them."""
    moves, lengths, free = [one.move for one in made], [1] * len(made), [True] * len(made)
    for length in RUN_LENGTHS:
        starts_of = defaultdict(list)
        for at in range(len(made) - length + 1):
            if made[at].entry == made[at + length - 1].entry and free[at]:
                starts_of[tuple(moves[at : at + length])].append(at)
        for starts in starts_of.values():
            if len(starts) > 1 and len(apart := _apart(starts, length, free)) > 1:
                for at in apart:
                    lengths[at], free[at : at + length] = length, [False] * length
    runs, at = [], 0
    while at < len(made):
        runs.append(made[at : at + lengths[at]])
        at += lengths[at]
    return runs


def _apart(starts: list[int], length: int, free: list[bool]) -> list[int]:
    """Those of the starts whose runs are free, and do not overlap."""
    apart: list[int] = []
    for at in starts:
        if all(free[at : at + length]) and (not apart or at >= apart[-1] + length):
            apart.append(at)
    return apart


def _call(run: list[_Made]) -> Step | Macro:
    if len(run) == 1:
        return run[0].step
    tokens = dict.fromkeys(token for made in run for token in made.tokens)
    names = {token: f"?x{number}" for number, token in enumerate(tokens, 1)}
    steps = [Step(made.step.name, bound(made.step.args, names)) for made in run]
    return Macro("", steps, names.values()).call(names)
