"""What the optimal searches of one run share: the pruning, the heuristic that they refine, and a
record of how quickly each raises the lower bound. That record says who gets the next turns."""

from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from planner.engines.ground import Ground
from planner.engines.optimal.astar import AStar
from planner.engines.optimal.lmcut import LMCut
from planner.engines.optimal.priced import PricedTask
from planner.engines.optimal.refinement import Refinement
from planner.engines.search import h2
from planner.engines.search.symmetry import Symmetries
from planner.kernels.space import NO_CEILING
from planner.run.findings import Proof
from planner.run.progress import SLICE, Progress, Work

PRUNINGS = {"symmetries", "stubborn-sets", "dominance"}  # of A*
H2_SLICES = 500  # a second or two; what h² has ruled out by then stands
# The priority of the search that is slower to raise the bound: by as much, within these limits.
BEHIND, FAR_BEHIND = 1 / 4, 1 / 25

Curve = list[tuple[int, int]]  # a search's lower bound and its work so far, at each pause


class Rivals:
    """The searches minimise a *measure*. That is the price, unless the task is `repriced` for
    another cost type: then it is the length, or the price with a unit more for each step."""

    def __init__(self, ground: Ground) -> None:
        self._ground, self._options = ground, ground.options
        self.repriced = ground.options.cost_type != "normal" and not ground.unit_cost
        self._by_length = self.repriced and ground.options.cost_type == "one"
        self._curves: dict[bool, Curve] = {False: [(0, 0)], True: [(0, 0)]}  # by use of LM-cut
        self._credit = 0.0  # ticks that the refinement is owed
        self.symbolic_bound = 0
        self._preparing = self._prepare()

    def prepared(self) -> Work[PricedTask]:
        for _ in self._preparing:  # Not `yield from`, which would close it for the others.
            yield None
        return self._task

    def astar(self, pdbs: bool, lmcut: bool, keeps_edges: bool = False) -> Work[AStar]:
        task = yield from self.prepared()
        heuristics = self._refinement.heuristic if pdbs else None, LMCut(task) if lmcut else None
        allowance = self.over_the_bound() if self.repriced else NO_CEILING
        # Paths between classes of states stand for real ones one to one, but their steps do not.
        alike = self._options.unordered or not self._symmetries.tells_operators_apart()
        may_swap = "symmetries" in PRUNINGS and not (keeps_edges and alike)
        symmetries = self._symmetries if may_swap else None
        return AStar(task, *heuristics, symmetries, allowance, keeps_edges, PRUNINGS)

    def after_a_slice(self, search: AStar, pdbs: bool, lmcut: bool, work: int) -> Progress:
        """Refines the heuristic in proportion, and compares the search with its rivals."""
        curve, refinement = self._curves[lmcut], self._refinement
        curve.append((search.lower, curve[-1][1] + work))
        if pdbs:
            self._credit += work * refinement.share / (2 if lmcut else 1)
        while self._credit > 0:
            before = refinement.work
            refinement.step(search.last_state())
            self._credit -= refinement.work - before
        speed = _relative_speed(curve, self._curves[not lmcut])
        priority = 1 if speed >= 1 else max(min(speed, BEHIND), FAR_BEHIND)
        if self.symbolic_bound > self._astar_bound():
            priority *= BEHIND
        return search.progress()._replace(priority=priority)

    def symbolic_priority(self) -> float:
        """It has no heuristic, so it is judged by how near its bound comes to that of A*."""
        nearness = min(self.symbolic_bound / max(self._astar_bound(), 1), 1)
        return max(nearness**8, FAR_BEHIND)

    def proof(self, lower: int) -> Proof:
        """What follows if no plan within the cost bound has a lower measure."""
        way_back = self._ground.way_back
        if self.repriced:
            return Proof(value=lower if self._by_length else way_back.cost(lower))
        # The length counts only under another cost type, and then every step costs 1.
        length = ceil(Fraction(lower, way_back.scale))
        value = self._options.value(way_back.cost(lower), length)
        return self._ground.lower_bound(lower)._replace(value=value)

    def ceiling(self) -> int:
        """The lowest measure that is of no more interest."""
        best, options = self._ground.record.best, self._options
        ceiling = NO_CEILING if self.repriced else self.over_the_bound()
        if best is None or not options.admits(best.cost):
            return ceiling
        if self._by_length:
            return min(best.length, ceiling)
        value = options.value(best.cost, best.length) if self.repriced else best.cost
        return min(self._ground.ceiling(value), ceiling)

    def over_the_bound(self) -> int:
        """The lowest price that the cost bound rules out."""
        if (bound := self._options.highest_cost()) is None:
            return NO_CEILING
        return self._ground.ceiling(bound, allowed=not self._options.strict)

    def _astar_bound(self) -> int:
        return max(curve[-1][0] for curve in self._curves.values())

    def _prepare(self) -> Iterator[None]:
        space, usable, mutexes = self._ground.instance.space, None, None
        if h2.suits(space):
            pruning = h2.PairPruning(space)
            for _ in range(H2_SLICES):
                if pruning.run(SLICE):
                    break
                yield
            usable, mutexes = pruning.usable(), pruning.rivals()
        each_step = 0
        if self.repriced:
            each_step = 1 if self._by_length else self._ground.way_back.scale
        self._task = PricedTask(space, usable, mutexes, not self._by_length, each_step)
        self.usable, self.mutexes = usable or b"\1" * len(space.task.operators), mutexes
        self._refinement = Refinement(self._task)
        self._symmetries = Symmetries(space, usable, mutexes)


def _relative_speed(own: Curve, other: Curve) -> float:
    """To reach the highest bound that both have, as who is ahead may only have had more turns. But
    one that is stuck there is also judged by what it has spent on the next."""

    def work_for(bound: int, curve: Curve) -> int:
        return curve[min(bisect_left(curve, (bound, 0)), len(curve) - 1)][1] + 1

    def at(bound: int) -> float:
        return work_for(bound, other) / work_for(bound, own)

    bound, rival = own[-1][0], other[-1][0]
    if bound == rival:
        return at(bound)
    return min(at(bound), at(bound + 1)) if bound < rival else max(at(rival), at(rival + 1))
