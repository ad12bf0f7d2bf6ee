"""The searches for a first plan. All but `beam` are complete."""

from collections.abc import Iterator
from itertools import count, cycle
from math import inf
from typing import Any

from planner.engines.ground import Ground
from planner.engines.search import h2
from planner.engines.search.batches import BatchSearch
from planner.engines.search.beam import BeamSearch
from planner.engines.search.breadth_first import BreadthFirstSearch
from planner.engines.search.greedy import GreedySearch
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.landmark_graph import LandmarkGraph, find_landmarks
from planner.engines.search.heuristics.resources import consumption
from planner.engines.search.moves import Moves
from planner.engines.search.pruned import Pruned
from planner.engines.search.symmetry import Symmetries
from planner.engines.search.walker import Walker, walker_for
from planner.engines.search.width import WidthSearch
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Candidate, Failure
from planner.run.progress import SLICE, Progress, Work, briefly, metered, relayed
from translate.grounding.ground import Unsolvable

FIRST_RESTART = 40  # slices
WEIGHTS = 3, 1.5, 2  # The greediest comes first, as the look for a cheaper plan is brief.
FIRST_BREADTH, LAST_BREADTH = 128, 1 << 16  # states in a level of a beam
BLIND_SLICES = 100  # After these, few open states mean a long thin space, as in Hanoi, and no end.
MAX_BLIND_WORDS = 28_000_000  # of packed states: a few hundred megabytes in all

# h² is worth so many times more if all states are dead ends, and if it has reached few operators.
FOR_DEAD_ENDS, FOR_UNREACHED = 32, 8
OPERATOR_WORK = 2_000  # ticks, to copy one
NAME_WORK = 2_000  # ticks, to take the name of a fact apart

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
    for restart, weight in enumerate(cycle(WEIGHTS)):
        search = _batches(ground, ff, ground.once(_landmarks), weight=weight)
        if restart:
            search = relayed(search, _without_news)
        if outcome := (yield from briefly(search, slices)):
            break
        slices += slices // 2
    assert outcome
    return outcome


def greedy_ff(ground: Ground) -> Search:
    return _greedy(ground, ground.ff, None, lookahead=False)


def batches(ground: Ground) -> Search:
    """To fold walks can lose plans, so only a search that does not may fail."""
    if walker := walker_for(ground.graph, Moves(ground.instance.space)):
        outcome = yield from _without_images(ground, walker)
        if isinstance(outcome, Candidate):
            return outcome
    return (yield from _without_images(ground, None))


def _without_images(ground: Ground, walker: Walker | None) -> Search:
    """Most tasks are solved in less time than it takes to find their symmetries."""
    search = BatchSearch(ground.ff, ground.start(), ground.once(_landmarks), walker=walker)
    work = _drive(ground, search)
    if outcome := (yield from briefly(work, FIRST_RESTART)):
        return outcome
    yield Progress(work=NAME_WORK * ground.task.first[-1])
    search.skip_images(Symmetries(ground.instance.space))
    return (yield from work)


def walks(ground: Ground) -> Search:
    return _batches(ground, ground.ff, ground.once(_landmarks), seed=1, boosts=False)


def beam(ground: Ground) -> Search:
    """Each beam that fails is followed by one twice as broad."""
    landmarks, breadth = ground.once(_landmarks), FIRST_BREADTH
    while breadth <= LAST_BREADTH:
        search = _drive(ground, BeamSearch(ground.ff, ground.start(), landmarks, breadth))
        if breadth > FIRST_BREADTH:
            search = relayed(search, _without_news)
        if isinstance(outcome := (yield from search), Candidate):
            return outcome
        breadth *= 2
    return Failure("no beam reached the goal")


def _restarts(ground: Ground) -> Search:
    """Searches of each kind in turn, with other ties and lengths: run times have heavy tails."""
    for seed, length in enumerate(_luby(), 1):
        ff, landmarks = FFHeuristic(ground.graph, False, seed), ground.once(_landmarks)
        if length > 1:  # Batches take longer to get anywhere.
            search = _batches(ground, ff, landmarks, seed=seed + 1, boosts=seed % 3 > 0)
        else:
            search = _greedy(ground, ff, landmarks, seed % 3 > 0)
        work = relayed(search, _without_news)
        if outcome := (yield from briefly(work, length * FIRST_RESTART // 2)):
            break
    assert outcome
    return outcome


def _without_news(progress: Progress) -> Progress:
    """To come as near to the goal as an earlier search did earns no refund."""
    return progress._replace(nearer=False)


def _luby() -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993)."""
    for turn in count(1):
        yield from (1 << power for power in range((turn & -turn).bit_length()))


def width(ground: Ground) -> Search:
    """The first pass drops states, so only the second one may fail."""
    start = ground.start()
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
        # The fewer states are open, the nearer the end of them looks.
        priority = min(search.closed_per_open(), 4) ** 3
        if next(slices) >= BLIND_SLICES:
            priority = min(priority, 1)
        yield search.progress()._replace(priority=priority)
    return ground.found(path)


def after_h2(ground: Ground) -> Steps:
    """Searches what is left without the operators that h² shows to be in no plan."""
    space, operators = ground.instance.space, len(ground.task.operators)
    if not h2.suits(space):
        return None
    pruning = h2.PairPruning(space)
    while not pruning.run(SLICE):
        seen = ground.record.totals
        deadly = seen.dead_ends / (seen.evaluated + 100)
        sparse = operators / (pruning.waiting + 1)
        yield Progress(priority=max(1 + FOR_DEAD_ENDS * deadly, min(sparse, FOR_UNREACHED)))
    usable = pruning.usable()
    if usable.count(0) <= operators // 50:
        return None
    yield Progress(work=OPERATOR_WORK * usable.count(1))
    try:
        pruned = Pruned(ground, usable)
    except Unsolvable:
        return EXHAUSTED
    search = metered(_lookahead_then_restarts(pruned), pruned.work)
    return (yield from relayed(search, lambda progress: progress._replace(goals=0)))


def _lookahead_then_restarts(ground: Ground) -> Search:
    outcome = yield from briefly(lookahead(ground), FIRST_RESTART)
    return outcome or (yield from _restarts(ground))


def _greedy(
    ground: Ground, ff: FFHeuristic, landmarks: LandmarkGraph | None, lookahead: bool
) -> Search:
    start, goal = ground.start(), ground.task.goal
    search = GreedySearch(
        ff, start, goal, landmarks=landmarks, landmarks_prefer=not lookahead, lookahead=lookahead
    )
    return _drive(ground, search)


def _batches(ground: Ground, ff: FFHeuristic, landmarks: LandmarkGraph, **style: Any) -> Search:
    return _drive(ground, BatchSearch(ff, ground.start(), landmarks, **style))


def _drive(ground: Ground, search: GreedySearch | WidthSearch) -> Search:
    while not search.exhausted:
        path = search.run(SLICE)
        if path is not None:
            yield search.progress()._replace(priority=inf)
            return ground.found(path)
        yield search.progress()
    return EXHAUSTED


def _landmarks(ground: Ground) -> LandmarkGraph:
    return find_landmarks(ground.task, ground.ff, ground.start())
