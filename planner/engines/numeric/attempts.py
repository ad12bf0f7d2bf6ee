"""The searches for a first plan, and for cheaper ones."""

from itertools import count
from math import inf

from planner.engines.numeric.agenda import goal_by_goal
from planner.engines.numeric.elimination import Elimination
from planner.engines.numeric.encoding import encode
from planner.engines.numeric.greedy import NumericSearch
from planner.engines.numeric.loops.blocks import Block, Search
from planner.engines.numeric.subgoaling import Subgoaling
from planner.engines.numeric.subject import Numeric
from planner.engines.numeric.uniform import UniformCostSearch
from planner.engines.numeric.units import Units
from planner.result import Status
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate, Failure
from planner.run.progress import SLICE, Work, briefly
from translate.model.numeric.task import State

MAX_WORDS = 150_000_000  # of one search: 600 MB, and twice that while it grows
TOO_LARGE = Failure(
    "the states, which may be infinitely many, filled the memory", Status.OUT_OF_MEMORY
)
SLICES = 30  # for a part of the plan, times the patience
WEIGHTS = (3, 1.5, 1)
Runs = list[tuple[int, int]]


def greedy(numeric: Numeric, thrifty: bool = False, lookahead: bool = False) -> Steps:
    search = NumericSearch(Subgoaling(numeric.units, thrifty), *numeric.start, lookahead)
    sure = True
    while (runs := (yield from driven(search))) is not None:
        if found := numeric.found(numeric.blocks.runs(runs), "search"):
            return found
        sure = False  # Another way to that state might have passed.
    if not search.exhausted:
        return TOO_LARGE
    return EXHAUSTED if sure and numeric.space.exact else None


def thrifty(numeric: Numeric) -> Steps:
    return greedy(numeric, thrifty=True, lookahead=True)


def agenda(numeric: Numeric) -> Steps:
    blocks, encoding = numeric.blocks, numeric.encoding
    rough = Subgoaling(numeric.units, False)

    def distances(state: State, goals: list[int]) -> list[float]:
        return rough.distances(encoding.values(state), [encoding.numbers[x] for x in goals])

    search = part_search(numeric, False)
    for strictly in (False, True):
        plan = yield from goal_by_goal(numeric.task, blocks, search, distances, strictly)
        if plan is not None and (found := numeric.found(plan, "mph")):
            return found
    return Failure("a goal could not be won")


def part_search(numeric: Numeric, cheapest: bool) -> Search:
    """From any state to any condition. If it is to be the `cheapest`, that is tried first."""
    task, shared = numeric.task, list[Subgoaling]()

    def search(state: State, goal: int, patience: int) -> Work[list[Block] | None]:
        if task.conditions.holds(goal, state):
            return []
        encoding, space, heuristics = numeric.encoding, numeric.space, shared
        if not encoding.numbers.keys() >= {*task.conditions.conjuncts(goal)}:
            encoding, heuristics = encode(task, [goal]), []
            space = numeric.metered(encoding)
        if not heuristics:
            units = numeric.units if heuristics is shared else Units(space)
            heuristics += [Subgoaling(units, x) for x in (True, False)]
        start = encoding.values(state), encoding.goal(task, goal)
        searches: list = [NumericSearch(x, *start) for x in heuristics]
        if cheapest:
            searches.insert(0, UniformCostSearch(space, *start, (yield from numeric.only_rises())))
        while searches:
            slices = SLICES * patience // (3 if isinstance(searches[0], UniformCostSearch) else 1)
            if (
                runs := (yield from briefly(driven(searches.pop(0), quiet=True), slices))
            ) is not None:
                return numeric.blocks.runs(Elimination(space, *start).shorten(runs, SLICE))
        return None

    return search


def weighted(numeric: Numeric) -> Steps:
    """It starts again after each plan, with other weights and ties."""
    task, record, scale = numeric.task, numeric.record, numeric.encoding.cost_scale
    rising, use_costs = (yield from numeric.only_rises()), numeric.lifted.metric
    for turn in count():
        assert record.best
        spent = float(min(record.best.cost - (task.start or 0), 10**30)) * scale
        # The estimate is in steps.
        weight = (
            WEIGHTS[turn // 2 % len(WEIGHTS)]
            * max(spent, 1)
            / min(max(record.best.length, 1), 10**30)
        )
        weight /= 3 if use_costs else 1
        heuristic = Subgoaling(numeric.units, turn % 2 == 0, use_costs)
        search = NumericSearch(
            heuristic, *numeric.start, turn % 4 < 2, weight, spent if rising else inf, turn
        )
        runs = yield from briefly(driven(search, quiet=True), SLICES * (1 + turn // 6) ** 2)
        yield None if runs is None else numeric.found(numeric.blocks.runs(runs), "search")
    return None


def tidy(numeric: Numeric, plan: Candidate) -> Steps:
    if plan.home is not numeric or any(block.parts for block in plan.steps):
        return None
    runs, kernel = (
        [(x.operator, x.times) for x in plan.steps],
        Elimination(numeric.space, *numeric.start),
    )
    end, before = numeric.work() + numeric.budget // 2, None
    while before != runs and numeric.work() < end:
        before, runs = runs, kernel.shorten(runs, end - numeric.work())
        runs = [(x.operator, x.times) for x in numeric.blocks.runs(runs)]
    yield numeric.found(numeric.blocks.runs(runs), plan.engine)
    return None


def driven(search: NumericSearch | UniformCostSearch, quiet: bool = False) -> Work[Runs | None]:
    """If `quiet`, it is only a part of its attempt's work, and has no news for the scheduler."""
    while not search.exhausted and search.size() < MAX_WORDS:
        runs = search.run(SLICE)
        told = search.progress()
        yield told._replace(nearer=False) if quiet else told._replace(promise=inf if runs else 1)
        if runs is not None:
            return runs
    return None
