"""The attempts that prove a plan optimal or a bound out of reach, or list the cheapest plans."""

from math import inf

from planner.engines.ground import Ground
from planner.engines.optimal.astar import AStar
from planner.engines.optimal.paths import Paths
from planner.engines.optimal.rivals import Rivals
from planner.kernels.space import NO_CEILING
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, OUT_OF_MEMORY, Listed
from planner.run.progress import SLICE, Progress
from translate.model.way_back import Preserves
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError, loading

MAX_NODES = 20_000_000  # about 2 GB, where a proof would be welcome but was not asked for
# Symbolic search waits so many ticks, as it takes longer to set up than a small task to solve.
SYMBOLIC_START = 30_000_000
GROWTH = 1.25  # of the search's work between two looks at its graph, each of which reads all of it
STEP_WORK = 10_000  # ticks for each step of a plan that is listed

Path = tuple[int, ...]


def pdbs(ground: Ground) -> Steps:
    return _astar(ground, pdbs=True, lmcut=False)


def lmcut(ground: Ground) -> Steps:
    return _astar(ground, pdbs=ground.options.attempt is None, lmcut=True)


def blind(ground: Ground) -> Steps:
    return _astar(ground, pdbs=False, lmcut=False)


def list_by_pdbs(ground: Ground) -> Steps:
    return _listing(ground, lmcut=False)


def list_by_lmcut(ground: Ground) -> Steps:
    return _listing(ground, lmcut=True)


def symbolic(ground: Ground) -> Steps:
    """Bidirectional uniform-cost search on sets of states."""
    with loading():
        from planner.engines.optimal.symbolic.encoding import suits
        from planner.engines.optimal.symbolic.search import SymbolicSearch

    rivals, space = ground.once(Rivals), ground.instance.space
    if not suits(ground.task) or (rivals.repriced and ground.options.cost_bound is not None):
        return None
    yield Progress(work=SYMBOLIC_START)
    task = yield from rivals.prepared()
    search = SymbolicSearch(space, task.prices(), rivals.usable, rivals.mutexes)
    work, counted = search.run(), 0
    while rivals.symbolic_bound < rivals.ceiling():
        try:
            next(work)
        except StopIteration as stop:
            if stop.value is None:
                return EXHAUSTED
            return rivals.proof(search.lower)._replace(best=ground.found(stop.value))
        except MemoryError:  # Its diagrams are its own, so the others can go on.
            return OUT_OF_MEMORY
        space.work += search.diagrams.work - counted
        counted = search.diagrams.work
        if search.lower > rivals.symbolic_bound:
            rivals.symbolic_bound = search.lower
            yield rivals.proof(search.lower)
        yield Progress(priority=rivals.symbolic_priority())
    return None


def _astar(ground: Ground, pdbs: bool, lmcut: bool) -> Steps:
    """Hands in each rise of its lower bound, and last a cheapest plan if it finds one."""
    rivals, options = ground.once(Rivals), ground.options
    search = yield from rivals.astar(pdbs, lmcut)
    needed = options.optimal or options.cost_bound is not None or options.attempt
    while needed or search.size() < MAX_NODES:
        start, lower, ceiling = ground.work(), search.lower, rivals.ceiling()
        path = search.run(SLICE, ceiling)
        if path is not None:
            yield search.progress()._replace(priority=inf)
            return rivals.proof(search.lower)._replace(best=ground.found(path))
        if search.exhausted and not search.pruned:
            return EXHAUSTED
        if search.exhausted and rivals.repriced and ceiling == NO_CEILING:
            return ground.lower_bound(rivals.over_the_bound())
        work = ground.work() - start
        if search.lower > lower or search.exhausted:
            yield rivals.proof(search.lower)
        if search.exhausted:
            break
        yield rivals.after_a_slice(search, pdbs, lmcut, work)
    return None


def _listing(ground: Ground, lmcut: bool) -> Steps:
    """From the graph of an A* that goes on past the first plan. The two attempts list the same
    plans in the same order of cost, and the record keeps each from whichever is first."""
    if not ground.way_back.has_exact_costs:
        raise UnsupportedError("plans cannot be ranked, as the costs have too many digits", "mph")
    if ground.way_back.preserves < Preserves.ALL_PLANS:
        raise UnsupportedError("plans cannot be listed, as a compilation left some out", "mph")
    rivals, listed = ground.once(Rivals), set[Path]()
    search = yield from rivals.astar(pdbs=True, lmcut=lmcut, keeps_edges=True)
    ceiling, spent, due = rivals.over_the_bound(), 0, 0.0
    while not search.exhausted:
        start = ground.work()
        search.run(SLICE, ceiling)
        spent += ground.work() - start
        yield rivals.after_a_slice(search, True, lmcut, ground.work() - start)
        if search.goal_count() and (spent >= due or search.exhausted):
            due = GROWTH * spent
            yield from _new_plans(ground, search, min(search.lower, ceiling - 1), listed)
    if listed:
        return Listed(None)
    return ground.lower_bound(ceiling) if search.pruned else EXHAUSTED


def _new_plans(ground: Ground, search: AStar, most: int, listed: set[Path]) -> Steps:
    """No plan that costs less than `most` is outside the graph."""
    pause = ground.work() + SLICE
    for path in Paths(search).up_to(most, ground.options.unordered):
        checkpoint()
        if path is not None and tuple(path) not in listed:
            listed.add(tuple(path))
            real = search.symmetries.real_path(path) if search.symmetries else path
            actions = ground.instance.follow(ground.instance.init, real)
            # Not by improvements, which would cut it off where it first meets the goal.
            yield Listed(ground.candidate(actions, "search").checked())
            yield Progress(work=STEP_WORK * len(path))
        elif ground.work() >= pause:
            pause = ground.work() + SLICE
            yield None
    return None
