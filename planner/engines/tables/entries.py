"""Turns a puzzle's solution into a plan: a macro for each entry, and one for each run of moves that
recurs within them. The tokens that such a run happens to move are its parameters."""

from collections import Counter
from itertools import groupby
from typing import NamedTuple

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.plans.macro_plan import Macro, Step
from translate.lifted import Number

RUN_LENGTHS = range(12, 2, -1)  # A commutator has about eight moves; two are not worth a name.


class _Made(NamedTuple):
    move: int
    step: Step
    tokens: list[str]
    entry: int
    ends_improvement: bool


def as_macros(puzzle: Puzzle, entries: list[list[int]]) -> tuple[list[Step | Macro], Number] | None:
    """One part for each improvement, and the cost. None if the moves do not solve the task."""
    state, made = list(puzzle.places.init), []
    cost: Number = 0
    wrong = _unmet(puzzle, state)
    for number, moves in enumerate(entries):
        for move in moves if wrong else ():
            found = puzzle.moves[move].step(state)
            if puzzle.moves[move].apply(state):
                if found is None:
                    return None
                made.append(_Made(move, found[0], found[2], number, False))
                cost += found[1]
        if wrong and (left := _unmet(puzzle, state)) < wrong:
            wrong, made[-1] = left, made[-1]._replace(ends_improvement=True)
    if wrong:
        return None
    parts: list[Step | Macro] = []
    pending: list[Step | Macro] = []
    for _, runs in groupby(_runs(made), key=lambda run: run[0].entry):
        listed = list(runs)
        pending.append(_joined([_call(run) for run in listed]))
        if listed[-1][-1].ends_improvement:
            parts, pending = [*parts, _joined(pending)], []
    return parts, cost


def _unmet(puzzle: Puzzle, state: list[int]) -> set[tuple[int, int]]:
    """The goals, as a place and a label."""
    found = set()
    for place, (true, false) in puzzle.goal.items():
        labels = true & ~state[place] | false & state[place]
        while labels:
            found.add((place, labels & -labels))
            labels &= labels - 1
    return found


def _runs(made: list[_Made]) -> list[list[_Made]]:
    """The moves in runs that recur, the longest first, and single ones between them."""
    moves, lengths, free = [x.move for x in made], [1] * len(made), [True] * len(made)
    for length in RUN_LENGTHS:
        places: dict[tuple, list[int]] = {}
        for at in range(len(made) - length + 1):
            if made[at].entry == made[at + length - 1].entry and free[at]:
                places.setdefault(tuple(moves[at : at + length]), []).append(at)
        for starts in places.values():
            apart: list[int] = []
            for at in starts if len(starts) > 1 else ():
                if all(free[at : at + length]) and (not apart or at >= apart[-1] + length):
                    apart.append(at)
            for at in apart if len(apart) > 1 else ():
                lengths[at], free[at : at + length] = length, [False] * length
    runs, at = [], 0
    while at < len(made):
        runs.append(made[at : at + lengths[at]])
        at += lengths[at]
    return runs


def _call(run: list[_Made]) -> Step | Macro:
    if len(run) == 1:
        return run[0].step
    names = {x: f"?x{i}" for i, x in enumerate(Counter(y for z in run for y in z.tokens), 1)}
    steps = [Step(x.step.name, tuple(map(names.get, x.step.args, x.step.args))) for x in run]
    return Macro("", steps, names.values()).call(names)


def _joined(parts: list[Step | Macro]) -> Step | Macro:
    return Macro("", parts) if parts[1:] else parts[0]
