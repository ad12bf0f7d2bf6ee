"""Runs the numeric kernels: on the whole task, and from any state to any condition."""

from fractions import Fraction
from math import ceil, inf

from planner.engines.numeric.best_first import BestFirstSearch
from planner.engines.numeric.elimination import Elimination
from planner.engines.numeric.encoding import Encoding, encode
from planner.engines.numeric.exact import ExactSearch
from planner.engines.numeric.greedy import NumericSearch
from planner.engines.numeric.loops.blocks import Block, Runs
from planner.engines.numeric.space import NumericSpace
from planner.engines.numeric.subgoaling import Subgoaling
from planner.engines.numeric.subject import Numeric
from planner.engines.numeric.units import Units
from planner.result import Status
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Failure, Proof
from planner.run.progress import SLICE, Work, briefly
from translate.model.numeric.task import State

MAX_WORDS = 150_000_000  # of one search: 600 MB, and twice that while it grows
SLICES, UNIFORM_SLICES = 30, 10  # for a part of the plan, times the patience
MAX_EXACT = 2**50  # Sums of whole doubles below this are not rounded.
TOO_LARGE = Failure(
    "the states, which may be infinitely many, filled the memory, or their numbers grew too large",
    Status.OUT_OF_MEMORY,
)


def driven(search: NumericSearch | BestFirstSearch, quiet: bool = False) -> Work[Runs | None]:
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


def exhaust(numeric: Numeric, search: BestFirstSearch | ExactSearch) -> Steps:
    """Hands in its plans and its bounds. Returns None once its doubles may have been rounded, or
    once it knows that no plan is the best."""
    scale = 1 if isinstance(search, ExactSearch) else numeric.encoding.price_scale
    most_words = 4 * MAX_WORDS if numeric.options.optimal else MAX_WORDS
    while search.size() <= most_words:
        ceiling = numeric.ceiling()
        if isinstance(search, ExactSearch):
            search.ceiling = min(search.ceiling, ceiling)
        elif not isinstance(ceiling, float) and -MAX_EXACT < ceiling * scale < MAX_EXACT:
            search.ceiling = min(search.ceiling, ceil(ceiling * scale))
        runs = search.run(SLICE)
        if not (isinstance(search, ExactSearch) or numeric.space.exact):
            return None
        if runs is None and search.exhausted and search.ceiling == inf:
            return EXHAUSTED
        lower = search.ceiling if runs is None and search.exhausted else search.lower
        bound = numeric.lower_bound(Fraction(lower) / scale) if lower > -inf else Proof()
        found = None if runs is None else numeric.found(numeric.blocks.runs(runs), "search")
        if search.ceiling == -inf:  # The plan has a loop that gains for ever.
            yield found
            return None
        if lower == search.ceiling:
            return bound._replace(best=found)
        yield found or search.progress()
        if bound.cost > numeric.record.proved.cost:
            yield bound
    return TOO_LARGE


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
            uniform = BestFirstSearch(space, *start, (yield from self._numeric.only_rises()), {})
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
