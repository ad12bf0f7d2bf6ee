"""The cheapest plans in order, from the graph of an A* that goes on past the first."""

from planner.engines.ground import Ground
from planner.engines.optimal.astar import AStar
from planner.engines.optimal.attempts import Searches
from planner.engines.optimal.paths import Paths
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, Listed, Proof
from planner.run.progress import SLICE, Progress
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError

GROWTH = 1.25  # of the search's work between two looks at its graph, each of which reads all of it
PLAN_WORK = 10_000  # ticks for each step of a plan that is listed


def by_pdbs(ground: Ground) -> Steps:
    return _listing(ground, False)


def by_lmcut(ground: Ground) -> Steps:
    return _listing(ground, True)


def _listing(ground: Ground, lmcut: bool) -> Steps:
    """The two attempts list the same plans in the same order of cost, and the record keeps each
    from whichever is first."""
    if ground.task.rounded:
        raise UnsupportedError("plans cannot be ranked, as the costs have too many digits", "mph")
    searches = ground.once(Searches)
    search = yield from searches.astar(True, lmcut, keeps_edges=True)
    ceiling, spent, due, told = searches.over_the_bound(), 0, 0.0, set[tuple[int, ...]]()
    while not search.exhausted:
        start = ground.work()
        search.run(SLICE, ceiling)
        spent += ground.work() - start
        yield searches.after_a_slice(search, True, lmcut, ground.work() - start)
        if search.goal_count() and (spent >= due or search.exhausted):
            due = GROWTH * spent
            yield from _new_plans(ground, search, min(search.lower, ceiling - 1), told)
    if told:
        return Listed(None)
    return Proof(ground.exact(ceiling)) if search.pruned else EXHAUSTED


def _new_plans(ground: Ground, search: AStar, most: int, told: set[tuple[int, ...]]) -> Steps:
    """No plan that costs less than `most` is outside the graph."""
    pause = ground.work() + SLICE
    for path in Paths(search).up_to(most, ground.options.unordered):
        checkpoint()
        if path is not None and tuple(path) not in told:
            told.add(tuple(path))
            real = search.symmetries.real_path(path) if search.symmetries else path
            actions = ground.instance.follow(ground.instance.init, real)
            # Not by improvements, which would cut it off where it first meets the goal.
            yield Listed(ground.candidate(actions, "search").checked())
            yield Progress(work=PLAN_WORK * len(path))
        elif ground.work() >= pause:
            pause = ground.work() + SLICE
            yield None
    return None
