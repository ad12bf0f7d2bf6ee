"""Runs the numeric kernels: on the whole task, and from any state to any condition."""

from math import inf

from planner.engines.numeric.elimination import Elimination
from planner.engines.numeric.encoding import Encoding, encode
from planner.engines.numeric.greedy import NumericSearch
from planner.engines.numeric.loops.blocks import Block, Runs
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.subgoaling import Subgoaling
from planner.engines.numeric.subject import Numeric
from planner.engines.numeric.uniform import UniformCostSearch
from planner.engines.numeric.units import Units
from planner.run.progress import SLICE, Work, briefly
from translate.model.numeric.task import State

MAX_WORDS = 150_000_000  # of one search: 600 MB, and twice that while it grows
SLICES, UNIFORM_SLICES = 30, 10  # for a part of the plan, times the patience


def driven(search: NumericSearch | UniformCostSearch, quiet: bool = False) -> Work[Runs | None]:
    """If `quiet`, it is only a part of its attempt's work, and has no news for the scheduler."""
    while not search.exhausted and search.size() < MAX_WORDS:
        runs = search.run(SLICE)
        if quiet:
            yield search.progress()._replace(nearer=False)
        else:
            yield search.progress()._replace(priority=inf if runs else 1)
        if runs is not None:
            return runs
    return None


class PartSearch:
    """Finds a part of a plan. For the `cheapest` part, uniform-cost search has a try first."""

    def __init__(self, numeric: Numeric, cheapest: bool) -> None:
        self._numeric, self._task, self._cheapest = numeric, numeric.task, cheapest
        self._own_heuristics: list[Subgoaling] = []

    def __call__(self, state: State, goal: int, patience: int) -> Work[list[Block] | None]:
        if self._task.conditions.holds(goal, state):
            return []
        encoding, space, heuristics = self._encoded(goal)
        start = encoding.values(state), encoding.goal(self._task, goal)
        runs = None
        if self._cheapest:
            uniform = UniformCostSearch(space, *start, (yield from self._numeric.only_rises()))
            runs = yield from briefly(driven(uniform, quiet=True), UNIFORM_SLICES * patience)
        for heuristic in heuristics:
            if runs is None:
                search = NumericSearch(heuristic, *start)
                runs = yield from briefly(driven(search, quiet=True), SLICES * patience)
        if runs is None:
            return None
        return self._numeric.blocks.runs(Elimination(space, *start).shorten(runs, SLICE))

    def _encoded(self, goal: int) -> tuple[Encoding, NumericSpace, list[Subgoaling]]:
        """The task's own encoding, if that has the goal's conjuncts, and else a new one."""
        numeric = self._numeric
        if numeric.encoding.numbers.keys() >= set(self._task.conditions.conjuncts(goal)):
            self._own_heuristics = self._own_heuristics or _heuristics(numeric.units)
            return numeric.encoding, numeric.space, self._own_heuristics
        encoding = encode(self._task, [goal])
        space = numeric.metered(encoding, "a part of the plan")
        return encoding, space, _heuristics(Units(space))


def _heuristics(units: Units) -> list[Subgoaling]:
    return [Subgoaling(units, replenishes=True), Subgoaling(units, replenishes=False)]
