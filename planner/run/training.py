"""Finds what is worth keeping for a domain, by trying it on training tasks.

A macro is kept if the greedy search is done sooner with it (Botea et al., JAIR 24,
2005), and a table if the puzzle's plans get cheaper for the same work.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import inf
from random import Random
from statistics import geometric_mean
from typing import NamedTuple, TypeVar

from planner.engines.lifted.attempts import search_with
from planner.engines.lifted.rewriting import with_single_goals
from planner.engines.lifted.subject import TICKS
from planner.engines.tables.analysis.readings import readings
from planner.engines.tables.analysis.search import find_puzzle
from planner.engines.tables.arrangement import Arrangement
from planner.engines.tables.attempts import suits
from planner.engines.tables.groups.orbits import by_orbits
from planner.engines.tables.groups.solver import Solver
from planner.engines.tables.known import facts_fingerprint, knowledge_in, names_of, table_of
from planner.options import Options
from planner.plans.library.contents import Library, Table
from planner.plans.library.mining import recurring
from planner.plans.macro_plan import Macro
from planner.plans.plan import Plan
from planner.run.answer import result_of
from planner.run.call import OutOfTime, start
from planner.run.progress import SLICE, TooMuchWork
from planner.run.record import Record
from translate.model.task import LiftedTask
from translate.support.checkpoint import checkpoint, watching
from translate.support.trampoline import finish

T = TypeVar("T")
Lesson = tuple[Library, str]  # what to add, and what that gained
CANDIDATES = 8  # macros that are tried
GAIN, GROWTH = 0.9, 1  # the most that a macro may leave of the evaluations, and of the work
TRIAL_WORK = 200_000_000  # ticks for one search
BASES, TRIALS, SCRAMBLE = 12, 16, 500  # to choose from; starts to judge each by; moves to a start
# Parts of the time that is left: for the plans, for training a table, and for all that can be done.
PLANNING, TRAINING, SAFE = 1 / 3, 0.8, 0.95


class Effort(NamedTuple):
    evaluations: int
    work: int
    solved: bool


class Training:
    def __init__(self, tasks: list[LiftedTask], library: Library, seconds: float) -> None:
        self._tasks, self._library, self._end = tasks, library, SAFE * seconds
        self.doing = "reading"

    def lessons(self) -> Iterator[Lesson]:
        """A puzzle's table needs only one of the tasks that share its static facts."""
        groups: dict[str, list[LiftedTask]] = {}
        for task in self._tasks:
            groups.setdefault(facts_fingerprint(task), []).append(task)
        others = []
        for done, (key, tasks) in enumerate(groups.items()):
            self.doing, left = f"analysing {tasks[0].name}", len(groups) - done
            if puzzle := self._within(1 / left, partial(_puzzle, tasks[0])):
                yield from self._table(key, *puzzle, TRAINING / left)
            else:
                others += tasks
        yield from self._macros(others)

    def _table(
        self, key: str, puzzle: Arrangement, names: list[str], part: float
    ) -> Iterator[Lesson]:
        """Trains a table from each of several bases briefly, and the best one for the time left."""
        old = self._library.tables.get(key)
        self.doing = "solving the puzzle"
        starts = [_scrambled(puzzle, seed) for seed in range(TRIALS)]
        before = self._within(part / 5, partial(_cost, starts[:3], names, old))
        end, best = self._deadline(part), None
        turn = (end - time.process_time()) / (BASES + 2)
        for seed in range(BASES):
            self.doing = f"trying base {seed + 1} of {BASES}"
            known = knowledge_in(old, names) if old and not seed else None
            solver = Solver(puzzle, known, seed + (old.effort if old else 0))
            training = solver.training()
            _until(min(time.process_time() + 0.75 * turn, end), training)
            cost = sum(solver.trial(x.colouring.colours) for x in starts)
            if best is None or cost < best[0]:
                best = cost, solver, training
            if cost == inf or time.process_time() + turn >= end:  # The table needs all the time.
                break
        assert best
        self.doing = "shortening the table"
        _until(end, best[2])
        new = table_of(best[1], names, old)
        after = self._within(1, partial(_cost, starts[:3], names, new))
        if after is not None and (before is None or after < before):
            was = f"cost {before}" if before else "were late"
            gain = f"for the same work three plans cost {after}, and they {was}"
            kept = f"{len(new.entries):,} entries and {len(new.focused):,} focused macros"
            lesson = f"Kept a table of {kept}: {gain} before."
            yield Library(self._library.domain, [], {key: new}), lesson

    def _macros(self, tasks: list[LiftedTask]) -> Iterator[Lesson]:
        """Tries each macro that recurs in the tasks' plans, on top of those that are kept."""
        plans: list[Plan] = []
        efforts, kept = {}, list(self._library.macros)
        for done, task in enumerate(tasks):
            self.doing, part = f"solving {task.name}", PLANNING / (len(tasks) - done)
            plans += filter(None, [self._within(part, partial(_plan, task))])
            if effort := self._within(part / CANDIDATES, partial(_effort, task, kept)):
                efforts[done] = effort
        known = {(x.parameters, *x.parts) for x in kept}
        found = [x for x, _ in recurring(tasks[0], plans)] if plans and efforts else []
        found = [x for x in found if (x.parameters, *x.parts) not in known][:CANDIDATES]
        for done, macro in enumerate(found):
            steps = " ".join(map(str, macro.parts))
            self.doing, trial = f"trying {steps}", [*kept, macro]
            work = partial(_efforts, {x: tasks[x] for x in efforts}, trial)
            after = self._within(min(2 / (len(found) - done), 1), work)
            if after is None:
                continue
            left = geometric_mean(_left(efforts[x], after[x]) for x in after)
            growth = geometric_mean(after[x].work / efforts[x].work for x in after)
            if left <= GAIN and growth <= GROWTH:
                efforts, kept = after, trial
                gain = (
                    f"greedy search evaluates {left:.2f} times the states on {len(after)} task(s), "
                    f"in {growth:.2f} times the work"
                )
                yield Library(self._library.domain, [macro], {}), f"Kept {steps}: {gain}."

    def _deadline(self, part: float) -> float:
        return time.process_time() + part * (self._end - time.process_time())

    def _within(self, part: float, work: Callable[[], T]) -> T | None:
        """None if it takes more than that part of the time that is left."""
        deadline = self._deadline(part)

        def watch() -> None:
            if time.process_time() >= deadline:
                raise OutOfTime

        with suppress(OutOfTime, TooMuchWork), watching(watch):
            return work()
        return None


def _puzzle(task: LiftedTask) -> tuple[Arrangement, list[str]] | None:
    puzzle = finish(find_puzzle(task, list(readings(task))))
    if not puzzle or puzzle.gaps or not suits(arrangement := finish(by_orbits(puzzle))):
        return None
    return arrangement, names_of(puzzle, arrangement) or []


def _scrambled(puzzle: Arrangement, seed: int) -> Arrangement:
    colours, random = puzzle.colouring.colours, Random(seed)
    for generator in random.choices(puzzle.generators, k=SCRAMBLE + seed):
        colours = [colours[x] for x in generator]
    return puzzle._replace(colouring=puzzle.colouring._replace(colours=colours))


def _until(end: float, training: Iterator[None]) -> None:
    """Not `_within`, which could stop it halfway through an entry."""
    for _ in training:
        checkpoint()
        if time.process_time() >= end:
            break


def _cost(starts: list[Arrangement], names: list[str], table: Table | None) -> int:
    total, known = 0, table and knowledge_in(table, names)
    for puzzle in starts:
        solver, cost = Solver(puzzle, known), None
        for pieces in solver.solutions():
            checkpoint()
            if pieces is not None:
                cost = sum(puzzle.costs[x] for piece in pieces for x in piece)
            if cost is not None and solver.alphabet.work > TRIAL_WORK:
                break
        total += cost or 0
    return total


def _plan(task: LiftedTask) -> Plan | None:
    record = Record(Options())
    record.take(task)
    for _ in start(record):
        pass
    return result_of(record).plan


def _efforts(tasks: dict[int, LiftedTask], macros: list[Macro]) -> dict[int, Effort]:
    return {number: _effort(task, macros) for number, task in tasks.items()}


def _effort(task: LiftedTask, macros: list[Macro]) -> Effort:
    _, space, search = search_with(with_single_goals(task), macros)
    start, path = space.join.work, None
    while path is None and not search.exhausted and space.join.work < start + TRIAL_WORK // TICKS:
        checkpoint()
        path = search.run(SLICE)
    return Effort(search.progress().evaluated + 1, space.join.work - start + 1, path is not None)


def _left(before: Effort, after: Effort) -> float:
    """The part of the evaluations that is left. Those of a search that fails say nothing."""
    if before.solved != after.solved:
        return 1 / 2 if after.solved else 2
    return after.evaluations / before.evaluations if after.solved else 1
