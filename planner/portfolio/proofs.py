"""The attempts that prove a plan optimal, or that none is within a bound."""

from bisect import bisect_left
from collections.abc import Iterator
from math import inf

from planner.mph.instance import Instance
from planner.options import Options
from planner.portfolio.attempt import Attempt, Failure, metered
from planner.portfolio.bounds import Bounds
from planner.portfolio.ground_attempts import Found, Outcome
from planner.progress import Work
from planner.search import h2
from planner.search.greedy import SLICE
from planner.search.optimal.astar import NO_CEILING, AStar
from planner.search.optimal.lmcut import LMCut
from planner.search.optimal.priced import PricedTask
from planner.search.optimal.refinement import Refinement
from planner.search.optimal.symmetry import Symmetries
from planner.shortening.shorten import by_improvement

H2_SLICES = 500
Curve = list[tuple[int, int]]  # a search's lower bound and its work so far, at each pause
BEHIND = 1 / 5  # the promise of the search that is slower to raise the bound
MAX_NODES = 20_000_000  # about 2 GB, where a proof would be welcome but was not asked for


class Proofs:
    """The searches share the pruning, and the cost partitioning that they refine."""

    def __init__(self, instance: Instance, options: Options, bounds: Bounds) -> None:
        self._instance, self._options, self._bounds = instance, options, bounds
        self._scale = 1 if options.shortest else instance.task.cost_scale
        self._curves: list[Curve] = [[(0, 0)], [(0, 0)]]
        self._preparing = self._prepare()
        self._searches = {"astar-pdbs": self._search(True, False)}
        self._searches["astar-lmcut"] = self._search(options.attempt is None, True)
        if options.attempt:
            self._searches["astar-blind"] = self._search(False, False)

    def attempts(self, share: float) -> list[Attempt[Found]]:
        """They go on where the last ones left off."""
        return [
            Attempt(name, True, metered(work, lambda: self._instance.space.work), share)
            for name, work in self._searches.items()
        ]

    def _prepare(self) -> Iterator[None]:
        space, usable, rivals = self._instance.space, None, None
        if h2.suits(space):
            pruning = h2.PairPruning(space)
            for _ in range(H2_SLICES):
                if pruning.run(SLICE):
                    break
                yield
            usable, rivals = pruning.usable(), pruning.rivals()
        self._task = PricedTask(space, self._options.shortest, usable, rivals)
        self._refinement, self._symmetries = Refinement(self._task), Symmetries(self._task)

    def _search(self, pdbs: bool, lmcut: bool) -> Work[Outcome]:
        for _ in self._preparing:  # Not `yield from`, which would close it for the others.
            yield None
        instance, bounds, refinement = self._instance, self._bounds, self._refinement
        space, task = instance.space, self._task
        search = AStar(
            task,
            refinement.heuristic if pdbs else None,
            LMCut(task) if lmcut else None,
            self._symmetries,
        )
        needed = self._options.optimal or self._options.cost_bound is not None
        credit, curve = 0.0, self._curves[lmcut]
        while needed or self._options.attempt or search.size() < MAX_NODES:
            start = space.work
            ceiling = int(min(bounds.ceiling(self._scale), NO_CEILING))
            path = search.run(SLICE, ceiling)
            bounds.raise_lower(search.lower, self._scale)
            if path is not None:
                bounds.final = True
                yield search.progress()._replace(promise=inf)
                return Found(
                    by_improvement(instance, instance.follow(instance.init, path)), "search"
                )
            if search.exhausted:
                if not search.pruned:
                    bounds.raise_lower(inf, 1)
                    return Failure("no reachable state satisfies the goal")
                return Failure("no plan is within the cost bound")
            curve.append((search.lower, curve[-1][1] + space.work - start))
            if pdbs:
                credit += (space.work - start) * refinement.share / (1 + lmcut)
                while credit > 0:
                    before = refinement.work
                    refinement.step(search.last_state())
                    credit -= refinement.work - before
            promise = BEHIND if _is_slower(curve, self._curves[not lmcut]) else 1
            yield search.progress()._replace(promise=promise)
        return None


def _is_slower(own: Curve, other: Curve) -> bool:
    """To reach the highest bound that both have. Who is ahead only shows who had more turns."""
    bound = min(own[-1][0], other[-1][0])
    mine, theirs = (x[min(bisect_left(x, (bound, 0)), len(x) - 1)][1] for x in (own, other))
    return mine > theirs
