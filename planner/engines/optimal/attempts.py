"""The attempts that prove a plan optimal, or that none is within a bound."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor, inf

from planner.engines.ground import Ground
from planner.engines.optimal.astar import NO_CEILING, AStar
from planner.engines.optimal.lmcut import LMCut
from planner.engines.optimal.priced import PricedTask
from planner.engines.optimal.refinement import Refinement
from planner.engines.optimal.symmetry import Symmetries
from planner.engines.search import h2
from planner.run.attempt import Steps
from planner.run.findings import EXHAUSTED, OUT_OF_MEMORY, Proof
from planner.run.progress import SLICE, Progress, Work
from translate.support.errors import loading

H2_SLICES = 500  # a second or two; what h² has ruled out by then stands
Curve = list[tuple[int, int]]  # a search's lower bound and its work so far, at each pause
# The promise of the search that is slower to raise the bound: by as much, within these limits.
BEHIND, FAR_BEHIND = 1 / 4, 1 / 25
# Symbolic search has no heuristic to start from, so it is judged by how near its bound comes to
# theirs. It waits so many ticks, as it takes longer to set up than a small task to solve.
SYMBOLIC_START = 30_000_000
MAX_NODES = 20_000_000  # about 2 GB, where a proof would be welcome but was not asked for


def pdbs(ground: Ground) -> Steps:
    return ground.once(Searches).search(True, False)


def lmcut(ground: Ground) -> Steps:
    return ground.once(Searches).search(ground.options.attempt is None, True)


def blind(ground: Ground) -> Steps:
    return ground.once(Searches).search(False, False)


def symbolic(ground: Ground) -> Steps:
    return ground.once(Searches).symbolic()


class Searches:
    """They share the pruning, and the cost partitioning that they refine."""

    def __init__(self, ground: Ground) -> None:
        self._ground, self._options = ground, ground.options
        self._repriced = ground.options.cost_type != "normal" and not ground.unit_cost
        self._scale = (
            1 if self._repriced and ground.options.cost_type == "one" else ground.task.cost_scale
        )
        self._curves: list[Curve] = [[(0, 0)], [(0, 0)]]
        self._symbolic_bound, self._credit = 0, 0.0
        self._preparing = self._prepare()

    def _prepare(self) -> Iterator[None]:
        space, usable, rivals = self._ground.instance.space, None, None
        if h2.suits(space):
            pruning = h2.PairPruning(space)
            for _ in range(H2_SLICES):
                if pruning.run(SLICE):
                    break
                yield
            usable, rivals = pruning.usable(), pruning.rivals()
        prices = (self._options.cost_type != "one", self._scale) if self._repriced else (True, 0)
        self._task = PricedTask(space, usable, rivals, *prices)
        self._usable, self._rivals = usable or b"\1" * len(space.task.operators), rivals
        self._refinement, self._symmetries = Refinement(self._task), Symmetries(self._task)

    def astar(self, pdbs: bool, lmcut: bool, keeps_edges: bool = False) -> Work[AStar]:
        for _ in self._preparing:  # Not `yield from`, which would close it for the others.
            yield None
        task, symmetries = self._task, self._symmetries
        heuristics = self._refinement.heuristic if pdbs else None, LMCut(task) if lmcut else None
        allowance = self.over_the_bound() if self._repriced else NO_CEILING
        # Paths between classes of states stand for real ones one to one, but their steps do not.
        alike = self._options.unordered or not symmetries.tells_operators_apart()
        swaps = None if keeps_edges and alike else symmetries
        return AStar(task, *heuristics, swaps, allowance, keeps_edges)

    def search(self, pdbs: bool, lmcut: bool) -> Steps:
        search = yield from self.astar(pdbs, lmcut)
        ground, options = self._ground, self._options
        needed = options.optimal or options.cost_bound is not None or options.attempt
        while needed or search.size() < MAX_NODES:
            start, lower, ceiling = ground.work(), search.lower, self._ceiling()
            path = search.run(SLICE, ceiling)
            if path is not None:
                yield search.progress()._replace(promise=inf)
                return self._proof(search.lower)._replace(best=ground.found(path))
            if search.exhausted and not search.pruned:
                return EXHAUSTED
            if search.exhausted and self._repriced and ceiling == NO_CEILING:
                return Proof(ground.exact(self.over_the_bound()))
            work = ground.work() - start
            if search.lower > lower or search.exhausted:
                yield self._proof(search.lower)
            if search.exhausted:
                break
            yield self.after_a_slice(search, pdbs, lmcut, work)
        return None

    def after_a_slice(self, search: AStar, pdbs: bool, lmcut: bool, work: int) -> Progress:
        """Refines the heuristic in proportion, and compares the search with its rivals."""
        curve, refinement = self._curves[lmcut], self._refinement
        curve.append((search.lower, curve[-1][1] + work))
        self._credit += pdbs * work * refinement.share / (1 + lmcut)
        while self._credit > 0:
            before = refinement.work
            refinement.step(search.last_state())
            self._credit -= refinement.work - before
        speed = _relative_speed(curve, self._curves[not lmcut])
        promise = 1 if speed >= 1 else max(min(speed, BEHIND), FAR_BEHIND)
        outdone = self._symbolic_bound > max(x[-1][0] for x in self._curves)
        return search.progress()._replace(promise=promise * BEHIND**outdone)

    def symbolic(self) -> Steps:
        with loading():
            from planner.engines.optimal.symbolic.encoding import suits
            from planner.engines.optimal.symbolic.search import SymbolicSearch

        ground, options = self._ground, self._options
        if not suits(ground.task) or (self._repriced and options.cost_bound is not None):
            return None
        yield Progress(work=SYMBOLIC_START)
        for _ in self._preparing:
            yield None
        space = ground.instance.space
        search = SymbolicSearch(space, self._task.prices(), self._usable, self._rivals)
        work, lower, counted = search.run(), 0, 0
        while lower < self._ceiling():
            try:
                next(work)
            except StopIteration as stop:
                if stop.value is None:
                    return EXHAUSTED
                return self._proof(search.lower)._replace(best=ground.found(stop.value))
            except MemoryError:  # Its diagrams are its own, so the others can go on.
                return OUT_OF_MEMORY
            space.work, counted = space.work + search.diagrams.work - counted, search.diagrams.work
            if search.lower > lower:
                lower = self._symbolic_bound = search.lower
                yield self._proof(lower)
            rival = max(curve[-1][0] for curve in self._curves)
            yield Progress(promise=max(min(lower / max(rival, 1), 1) ** 8, FAR_BEHIND))
        return None

    def _proof(self, lower: int) -> Proof:
        if self._repriced:
            return Proof(value=Fraction(lower, self._scale))
        cost = self._ground.exact(lower)  # If a step is to count, all cost 1.
        return Proof(cost, self._options.value(cost, ceil(cost)))

    def _ceiling(self) -> int:
        """The lowest value, in the search's own measure, that is of no more interest."""
        best, options = self._ground.record.best, self._options
        ceiling = NO_CEILING if self._repriced else self.over_the_bound()
        if best is None or not options.admits(best.cost):
            return ceiling
        value = options.value(best.cost, best.length) if self._repriced else best.cost
        return min(ceil(value * self._scale), ceiling)

    def over_the_bound(self) -> int:
        """The lowest such cost in the SAS+ task."""
        if self._options.cost_bound is None:
            return NO_CEILING
        bound = self._options.cost_bound * self._ground.task.cost_scale
        return min(ceil(bound) if self._options.strict else floor(bound) + 1, NO_CEILING)


def _relative_speed(own: Curve, other: Curve) -> float:
    """To reach the highest bound that both have, as who is ahead may only have had more turns. But
    one that is stuck there is also judged by what it has spent on the next."""

    def at(bound: int) -> float:
        mine, theirs = (x[min(bisect_left(x, (bound, 0)), len(x) - 1)][1] for x in (own, other))
        return (theirs + 1) / (mine + 1)

    bound, rival = own[-1][0], other[-1][0]
    if bound == rival:
        return at(bound)
    return min(at(bound), at(bound + 1)) if bound < rival else max(at(rival), at(rival + 1))
