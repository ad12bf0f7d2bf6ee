"""The ways to look for a plan, each as work that can be paused."""

from functools import cached_property
from typing import NamedTuple

from planner.counters import Counters
from planner.mph.actions import Action, State
from planner.mph.agenda import Agenda
from planner.mph.derived_improvement import DerivedImprovement
from planner.mph.exact import BallTooLarge, ExactImprovement
from planner.mph.forward_improvement import ForwardImprovement
from planner.mph.instance import Instance
from planner.mph.solve import Solution, improve_until_goal
from planner.options import Options
from planner.plans.shorten import by_improvement
from planner.result import Status
from planner.search import h2
from planner.search.ff import FFHeuristic
from planner.search.greedy import SLICE, GreedySearch
from planner.search.landmark_graph import LandmarkGraph, find_landmarks
from planner.search.relaxed_graph import RelaxedGraph
from planner.search.width import WidthSearch
from translate.trampoline import Pausable

FIRST_RESTART = 40


class Found(NamedTuple):
    plan: list[Action]  # one action for each improvement
    engine: str
    width: int | None = None


class NotFound(NamedTuple):
    status: Status
    reason: str


Outcome = Found | NotFound


class Attempts:
    """What the attempts share is built when the first one needs it."""

    def __init__(self, instance: Instance, options: Options, counters: Counters) -> None:
        self.instance, self._options, self.counters = instance, options, counters

    @cached_property
    def _graph(self) -> RelaxedGraph:
        return RelaxedGraph(self.instance.space)

    @cached_property
    def _ff(self) -> FFHeuristic:
        return FFHeuristic(self._graph)

    @cached_property
    def _agenda(self) -> Agenda:
        return Agenda(self.instance, self._ff)

    @cached_property
    def _landmarks(self) -> LandmarkGraph:
        return find_landmarks(self.instance.task, self._ff, self.instance.facts(self.instance.init))

    def mph(self, derive_first: bool, far_sighted: bool = False) -> Pausable[Outcome]:
        """`solve_mph`, by derivation where that works and else by forward search; or by forward
        search alone."""
        width = self._options.width
        derive = DerivedImprovement(self._agenda, self.counters, width)
        forward = ForwardImprovement(self._agenda, self.counters, width, far_sighted)

        rest, backoff = 0, 0

        def improve(state: State) -> Pausable[list[Action] | str]:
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

        solution = yield from improve_until_goal(self.instance, improve, self.counters)
        return _outcome(solution, "mph")

    def search(
        self, lookahead: bool = False, use_costs: bool = False, seed: int = 0
    ) -> Pausable[Outcome]:
        ff = FFHeuristic(self._graph, use_costs, seed) if use_costs or seed else self._ff
        return (yield from self._greedy(ff, self._landmarks, lookahead))

    def restarts(self) -> Pausable[Outcome]:
        """Greedy searches with other ties and ever more slices: run times have heavy tails."""
        seed, slices = 0, FIRST_RESTART
        while True:
            seed, slices = seed + 1, slices + slices // 4
            search = self.search(lookahead=seed % 2 == 0, seed=seed)
            try:
                for _ in range(slices):
                    yield next(search)
            except StopIteration as stop:
                return stop.value

    def pruned_search(self) -> Pausable[Outcome]:
        """The greedy search without the operators that h² rules out, if it rules out any."""
        space = self.instance.space
        if h2.suits(space):
            pruning = h2.PairPruning(space)
            while not pruning.run(SLICE):
                yield
            usable = pruning.usable()
            if usable.count(0) > len(usable) // 50:
                ff = FFHeuristic(RelaxedGraph(space, usable))
                landmarks = find_landmarks(self.instance.task, ff, self.instance.task.init)
                return (yield from self._greedy(ff, landmarks, lookahead=False))
        return NotFound(Status.UNKNOWN, "h² rules out too little")

    def _greedy(
        self, ff: FFHeuristic, landmarks: LandmarkGraph, lookahead: bool
    ) -> Pausable[Outcome]:
        instance = self.instance
        search = GreedySearch(
            ff,
            self.counters,
            instance.facts(instance.init),
            instance.task.goal,
            landmarks=landmarks,
            landmarks_prefer=not lookahead,
            lookahead=lookahead,
        )
        return (yield from self._drive(search))

    def width_search(self) -> Pausable[Outcome]:
        instance = self.instance
        for keep_all in (False, True):
            start = instance.facts(instance.init)
            outcome = yield from self._drive(WidthSearch(self._ff, self.counters, start, keep_all))
            if isinstance(outcome, Found):
                break
        return outcome

    def _drive(self, search: GreedySearch | WidthSearch) -> Pausable[Outcome]:
        instance = self.instance
        while (path := search.run(SLICE)) is None:
            if search.exhausted:
                return NotFound(Status.UNSOLVABLE, "no reachable state satisfies the goal")
            yield
        return Found(by_improvement(instance, instance.follow(instance.init, path)), "search")

    def exact(self) -> Outcome:
        """With the given width, or else with the first of 1, 2, ... that works."""
        options = self._options
        engine = ExactImprovement(
            self.instance, self.counters, options.macros, options.closure_limit
        )
        widths = range(1, max(len(self.instance.variables), 1) + 1)
        try:
            for k in widths if options.width is None else [options.width]:
                solution = engine.solve(k)
                if not solution.failure:
                    break
        except BallTooLarge as error:
            return NotFound(Status.CLOSURE_LIMIT, str(error))
        return _outcome(solution._replace(width=k), "exact")


def _outcome(solution: Solution, engine: str) -> Outcome:
    if solution.failure:
        return NotFound(Status.UNKNOWN, solution.failure)
    return Found(solution.Q, engine, solution.width)
