"""The attempts on a ground task."""

from functools import cached_property
from math import inf
from typing import NamedTuple

from planner.derivation.agenda import Agenda
from planner.derivation.by_ranks import ByRanks
from planner.derivation.derived_improvement import DerivedImprovement
from planner.derivation.forward_improvement import ForwardImprovement
from planner.derivation.mutexes import Mutexes
from planner.mph.actions import Action, State
from planner.mph.compiled.exact import ExactImprovement
from planner.mph.instance import Instance
from planner.mph.loop import Solution, improve_until_goal
from planner.options import Options
from planner.portfolio.attempt import Attempt, Failure, metered
from planner.progress import Work
from planner.search import h2
from planner.search.greedy import SLICE, GreedySearch
from planner.search.heuristics.ff import FFHeuristic
from planner.search.heuristics.landmark_graph import LandmarkGraph, find_landmarks
from planner.search.heuristics.relaxed_graph import RelaxedGraph
from planner.search.width import WidthSearch
from planner.shortening.shorten import by_improvement

HEAD_START = 10_000_000  # ticks for MPH, before anything else has a turn
BY_RANKS = "ranks"
# Once there is a plan, the shares of the attempts whose plans are seldom the cheapest.
QUALITY = {BY_RANKS: 0.5, "derivation": 0.5, "lookahead": 0.5, "h2": 0.2, "restarts": 0.2}
FIRST_RESTART = 40  # slices


class Found(NamedTuple):
    plan: list[Action]  # one action for each improvement
    engine: str
    width: int | None = None


Outcome = Found | Failure | None


class Attempts:
    """What the attempts share is built when the first one needs it."""

    def __init__(self, instance: Instance, options: Options) -> None:
        self.instance, self._options = instance, options

    def for_a_first_plan(self) -> list[Attempt[Found]]:
        engine, new = self._options.engine, self._attempt
        if engine == "exact":
            return [new("closure", False, self._exact())]
        mph = [
            new(BY_RANKS, False, self._by_ranks(), 3, fades=True, head_start=HEAD_START + 1),
            new("derivation", False, self._mph(True), 2, fades=True, head_start=HEAD_START),
            new("nearest-goal", False, self._mph(False), fades=True),
            new("all-goals", False, self._mph(False, far_sighted=True), fades=True),
        ]
        search = [
            new("lookahead", True, self.search(lookahead=True), 2),
            new("greedy", True, self.search(), 2),
            new("width", True, self._width_search(), 2),
            new("h2", True, self._search_after_h2()),
            new("restarts", True, self._restarts()),
        ]
        if self._options.attempt:
            alone = [new("greedy-ff", True, self._greedy(self._ff, None, lookahead=False))]
            return [*mph, *search, *alone, new("costs", True, self.search(use_costs=True))]
        return {"auto": mph + search, "mph": mph, "search": search}[engine]

    def for_a_cheaper_plan(self) -> list[Attempt[Found]]:
        """Those that join in once there is a plan."""
        if self._options.engine in ("mph", "exact") or self.instance.task.operators.all_cost(1):
            return []
        return [self._attempt("costs", True, self.search(use_costs=True), 3)]

    def _attempt(
        self,
        name: str,
        complete: bool,
        work: Work[Outcome],
        share: float = 1,
        fades: bool = False,
        head_start: int = 0,
    ) -> Attempt[Found]:
        steps = metered(work, lambda: self.instance.space.work)
        return Attempt(name, complete, steps, share, fades, head_start)

    @cached_property
    def graph(self) -> RelaxedGraph:
        return RelaxedGraph(self.instance.space)

    @cached_property
    def _ff(self) -> FFHeuristic:
        return FFHeuristic(self.graph)

    @cached_property
    def _mutexes(self) -> Mutexes:
        return Mutexes(self.instance.task)

    @cached_property
    def _agenda(self) -> Agenda:
        return Agenda(self.instance, self._mutexes, self._ff)

    @cached_property
    def _landmarks(self) -> LandmarkGraph:
        return find_landmarks(self.instance.task, self._ff, self.instance.facts(self.instance.init))

    def _by_ranks(self) -> Work[Outcome]:
        instance = self.instance
        if not self._options.macros or instance.goals_in(instance.init) == instance.goal:
            return None
        solution = yield from ByRanks(instance, self._mutexes).solve()
        width = self._options.width
        if solution is None or (width is not None and solution.width > width):
            return None
        return _outcome(solution, "mph")

    def _mph(self, derive_first: bool, far_sighted: bool = False) -> Work[Outcome]:
        """`solve_mph`, by derivation where that works and else by forward search; or by forward
        search alone."""
        width = self._options.width
        derive = DerivedImprovement(self._agenda, width)
        forward = ForwardImprovement(self._agenda, width, far_sighted)

        rest, backoff = 0, 0

        def improve(state: State) -> Work[list[Action] | str]:
            # Where derivation keeps failing, it sits out ever more improvements.
            nonlocal rest, backoff
            if rest:
                rest -= 1
            elif derive_first and self._options.macros:
                steps = yield from derive(state)
                if not isinstance(steps, str):
                    backoff = 0
                    return steps
                rest, backoff = backoff * (width is None), 2 * backoff + 1
            return (yield from forward(state, derive.macros()))

        return _outcome((yield from improve_until_goal(self.instance, improve)), "mph")

    def search(
        self, lookahead: bool = False, use_costs: bool = False, seed: int = 0
    ) -> Work[Outcome]:
        ff = FFHeuristic(self.graph, use_costs, seed) if use_costs or seed else self._ff
        return (yield from self._greedy(ff, self._landmarks, lookahead))

    def _restarts(self) -> Work[Outcome]:
        """Greedy searches with other ties and ever more slices: run times have heavy tails."""
        seed, slices = 0, FIRST_RESTART
        while True:
            seed, slices = seed + 1, slices + slices // 4
            search = self.search(lookahead=seed % 2 == 0, seed=seed)
            if outcome := (yield from briefly(search, slices)):
                return outcome

    def _search_after_h2(self) -> Work[Outcome]:
        """The greedy search without the operators that are in no plan, if h² finds enough."""
        space = self.instance.space
        if not h2.suits(space):
            return None
        pruning = h2.PairPruning(space)
        while not pruning.run(SLICE):
            yield None
        usable = pruning.usable()
        if usable.count(0) <= len(usable) // 50:
            return None
        ff = FFHeuristic(RelaxedGraph(space, usable))
        landmarks = find_landmarks(self.instance.task, ff, self.instance.task.init)
        glance = self._greedy(ff, landmarks, lookahead=True)
        return (yield from briefly(glance, FIRST_RESTART)) or (
            yield from self._greedy(ff, landmarks, lookahead=False)
        )

    def _greedy(
        self, ff: FFHeuristic, landmarks: LandmarkGraph | None, lookahead: bool
    ) -> Work[Outcome]:
        instance = self.instance
        search = GreedySearch(
            ff,
            instance.facts(instance.init),
            instance.task.goal,
            landmarks=landmarks,
            landmarks_prefer=not lookahead,
            lookahead=lookahead,
        )
        return (yield from self._drive(search))

    def _width_search(self) -> Work[Outcome]:
        """The first pass drops states, so only the second one may fail."""
        start = self.instance.facts(self.instance.init)
        outcome = yield from self._drive(WidthSearch(self._ff, start, keep_all=False))
        if isinstance(outcome, Found):
            return outcome
        return (yield from self._drive(WidthSearch(self._ff, start, keep_all=True)))

    def _drive(self, search: GreedySearch | WidthSearch) -> Work[Outcome]:
        instance, path = self.instance, None
        while path is None:
            if search.exhausted:
                return Failure("no reachable state satisfies the goal")
            path = search.run(SLICE)
            yield search.progress()._replace(promise=1 if path is None else inf)
        return Found(by_improvement(instance, instance.follow(instance.init, path)), "search")

    def _exact(self) -> Work[Outcome]:
        """With the given width, or else the first of 1, 2, ... that works. Raises BallTooLarge."""
        options = self._options
        engine = ExactImprovement(self.instance, options.macros, options.closure_limit)
        widths = range(1, max(len(self.instance.variables), 1) + 1)
        for k in widths if options.width is None else [options.width]:
            solution = yield from engine.solve(k)
            if not solution.failure:
                break
        return _outcome(solution._replace(width=k), "exact")


def _outcome(solution: Solution, engine: str) -> Outcome:
    if solution.failure:
        return Failure(solution.failure)
    return Found(solution.Q, engine, solution.width)


def briefly(work: Work[Outcome], slices: int) -> Work[Outcome]:
    """None if it has not ended after so many pauses."""
    try:
        for _ in range(slices):
            yield next(work)
        return None
    except StopIteration as stop:
        return stop.value
