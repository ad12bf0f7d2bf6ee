"""The complete searches for a first plan."""

from itertools import count

from planner.portfolio.ground.task import Ground
from planner.scheduling.attempt import Steps
from planner.scheduling.findings import EXHAUSTED, Candidate, Failure
from planner.search import h2
from planner.search.breadth_first import BreadthFirstSearch
from planner.search.greedy import GreedySearch
from planner.search.heuristics.ff import FFHeuristic
from planner.search.heuristics.landmark_graph import LandmarkGraph, find_landmarks
from planner.search.heuristics.relaxed_graph import RelaxedGraph
from planner.search.progress import SLICE, Work, briefly
from planner.search.width import WidthSearch

FIRST_RESTART = 40  # slices
BLIND_SLICES = 100  # After these, few open states mean a long thin space, as in Hanoi, and no end.
MAX_BLIND_WORDS = 20_000_000  # of packed states: a few hundred megabytes in all

Search = Work[Candidate | Failure]


def greedy(ground: Ground, lookahead: bool = False, costs: bool = False, seed: int = 0) -> Search:
    ff = FFHeuristic(ground.graph, costs, seed) if costs or seed else ground.ff
    return _greedy(ground, ff, ground.once(_landmarks), lookahead)


def lookahead(ground: Ground) -> Search:
    return greedy(ground, lookahead=True)


def by_costs(ground: Ground) -> Search:
    return greedy(ground, costs=True)


def greedy_ff(ground: Ground) -> Search:
    return _greedy(ground, ground.ff, None, lookahead=False)


def restarts(ground: Ground) -> Steps:
    """Greedy searches with other ties and ever more slices: run times have heavy tails."""
    seed, slices = 0, FIRST_RESTART
    while True:
        seed, slices = seed + 1, slices + slices // 4
        if outcome := (yield from briefly(greedy(ground, seed % 2 == 0, seed=seed), slices)):
            return outcome


def after_h2(ground: Ground) -> Steps:
    """The greedy search without the operators that are in no plan, if h² finds enough."""
    space = ground.instance.space
    if not h2.suits(space):
        return None
    pruning = h2.PairPruning(space)
    while not pruning.run(SLICE):
        yield None
    usable = pruning.usable()
    if usable.count(0) <= len(usable) // 50:
        return None
    ff = FFHeuristic(RelaxedGraph(space, usable))
    landmarks = find_landmarks(ground.task, ff, ground.task.init)
    glance = yield from briefly(_greedy(ground, ff, landmarks, lookahead=True), FIRST_RESTART)
    return glance or (yield from _greedy(ground, ff, landmarks, lookahead=False))


def width(ground: Ground) -> Search:
    """The first pass drops states, so only the second one may fail."""
    start = ground.instance.facts(ground.instance.init)
    outcome = yield from _drive(ground, WidthSearch(ground.ff, start, keep_all=False))
    if isinstance(outcome, Candidate):
        return outcome
    return (yield from _drive(ground, WidthSearch(ground.ff, start, keep_all=True)))


def breadth_first(ground: Ground) -> Steps:
    """To see all of a small state space, a heuristic is only in the way."""
    search = BreadthFirstSearch(ground.instance.space, ground.task.init)
    slices = count()
    while (path := search.run(SLICE)) is None:
        if search.exhausted:
            return EXHAUSTED
        if search.size() > MAX_BLIND_WORDS and not ground.options.attempt:
            return None
        told = search.progress()
        yield told if next(slices) < BLIND_SLICES else told._replace(promise=min(told.promise, 1))
    return ground.found(path)


def _greedy(
    ground: Ground, ff: FFHeuristic, landmarks: LandmarkGraph | None, lookahead: bool
) -> Search:
    start, goal = ground.instance.facts(ground.instance.init), ground.task.goal
    search = GreedySearch(
        ff, start, goal, landmarks=landmarks, landmarks_prefer=not lookahead, lookahead=lookahead
    )
    return _drive(ground, search)


def _drive(ground: Ground, search: GreedySearch | WidthSearch) -> Search:
    while not search.exhausted:
        path = search.run(SLICE)
        if path is not None:
            yield search.progress()._replace(promise=float("inf"))
            return ground.found(path)
        yield search.progress()
    return EXHAUSTED


def _landmarks(ground: Ground) -> LandmarkGraph:
    return find_landmarks(ground.task, ground.ff, ground.instance.facts(ground.instance.init))
