"""The complete searches for a first plan."""

from collections.abc import Iterator
from itertools import count, cycle
from typing import Any

from planner.portfolio.ground.task import Ground
from planner.scheduling.attempt import Steps
from planner.scheduling.findings import EXHAUSTED, Candidate, Failure
from planner.search import h2
from planner.search.batches import BatchSearch
from planner.search.breadth_first import BreadthFirstSearch
from planner.search.greedy import GreedySearch
from planner.search.heuristics.ff import FFHeuristic
from planner.search.heuristics.landmark_graph import LandmarkGraph, find_landmarks
from planner.search.heuristics.relaxed_graph import RelaxedGraph
from planner.search.heuristics.resources import consumption
from planner.search.progress import SLICE, Progress, Work, briefly, relayed
from planner.search.width import WidthSearch

FIRST_RESTART = 40  # slices
MOST_WORTH = 5  # of h² and of a pruned task, so that the others keep most of their time
QUICK_H2 = 250_000_000  # operators times facts; h² is worth more by as much as it has fewer
DEAR_BATCH = 5 * SLICE
WEIGHTS = 3, 1.5, 2  # The greediest comes first, as the look for a cheaper plan is brief.
BLIND_SLICES = 100  # After these, few open states mean a long thin space, as in Hanoi, and no end.
MAX_BLIND_WORDS = 20_000_000  # of packed states: a few hundred megabytes in all

Search = Work[Candidate | Failure]


def greedy(ground: Ground, lookahead: bool = False, costs: bool = False, seed: int = 0) -> Search:
    ff = FFHeuristic(ground.graph, costs, seed) if costs or seed else ground.ff
    return _greedy(ground, ff, ground.once(_landmarks), lookahead)


def lookahead(ground: Ground) -> Search:
    return greedy(ground, lookahead=True)


def by_costs(ground: Ground) -> Search:
    """Weighted A*, on what the operators use up, or else on their costs."""
    used, slices = consumption(ground.instance.space), 5 * FIRST_RESTART
    ff = FFHeuristic(ground.graph, any(used) or not ground.unit_cost, 0, used)
    for weight in cycle(WEIGHTS):
        search = _batches(ground, ff, ground.once(_landmarks), weight=weight)
        if outcome := (yield from briefly(search, slices)):
            break
        slices += slices // 2
    assert outcome
    return outcome


def greedy_ff(ground: Ground) -> Search:
    return _greedy(ground, ground.ff, None, lookahead=False)


def batches(ground: Ground) -> Search:
    return _batches(ground, ground.ff, ground.once(_landmarks))


def walks(ground: Ground) -> Search:
    return _batches(ground, ground.ff, ground.once(_landmarks), seed=1, boosts=False)


def restarts(ground: Ground) -> Steps:
    return _restarts(ground, ground.graph, ground.once(_landmarks))


def after_h2(ground: Ground) -> Steps:
    """Restarts without the operators that are in no plan, if h² finds enough. The fewer are left,
    the more that is worth."""
    space = ground.instance.space
    if not h2.suits(space):
        return None
    pruning = h2.PairPruning(space)
    size = len(ground.task.operators) * ground.task.first[-1] + 1
    while not pruning.run(SLICE):
        yield Progress(promise=min(max(QUICK_H2 / size, 1), MOST_WORTH))
    usable = pruning.usable()
    if usable.count(0) <= len(usable) // 50:
        return None
    ff = FFHeuristic(RelaxedGraph(space, usable))
    landmarks = find_landmarks(ground.task, ff, ground.task.init)
    glance = yield from briefly(_greedy(ground, ff, landmarks, lookahead=True), FIRST_RESTART)
    worth = min(len(usable) / (usable.count(1) + 1), MOST_WORTH)
    return glance or (yield from _restarts(ground, RelaxedGraph(space, usable), landmarks, worth))


def _restarts(
    ground: Ground, graph: RelaxedGraph, landmarks: LandmarkGraph, worth: float = 1
) -> Search:
    """Searches of each kind in turn, with other ties and lengths: run times have heavy
    tails. To come as near to the goal as an earlier one did is no news."""
    for seed, length in enumerate(_luby(), 1):
        ff = FFHeuristic(graph, False, seed)
        if length > 1:  # Batches take longer to get anywhere.
            search = _batches(ground, ff, landmarks, seed=seed + 1, boosts=seed % 3 > 0)
        else:
            search = _greedy(ground, ff, landmarks, seed % 3 > 0)
        work = relayed(search, lambda x: x._replace(nearer=False, promise=x.promise * worth))
        if outcome := (yield from briefly(work, length * FIRST_RESTART // 2)):
            break
    assert outcome
    return outcome


def _luby() -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993)."""
    for turn in count(1):
        yield from (1 << power for power in range((turn & -turn).bit_length()))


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


def _batches(ground: Ground, ff: FFHeuristic, landmarks: LandmarkGraph, **style: Any) -> Search:
    """Where a batch takes many slices, its states are too few to be worth evaluating together."""
    space = ground.instance.space
    search = BatchSearch(ff, ground.instance.facts(ground.instance.init), landmarks, **style)
    turns = _drive(ground, search)
    while True:
        start = space.work
        try:
            progress = next(turns) or Progress()
        except StopIteration as stop:
            return stop.value
        worth = min(DEAR_BATCH / (space.work - start + 1), 1)
        yield progress._replace(promise=progress.promise * worth)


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
