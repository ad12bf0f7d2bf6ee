"""The ways to look for a plan, each as work that can be paused."""

from functools import cached_property
from typing import NamedTuple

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
from planner.search.ff import FFHeuristic
from planner.search.greedy import SLICE, GreedySearch
from planner.search.landmark_graph import LandmarkGraph, find_landmarks
from planner.search.relaxed_graph import RelaxedGraph
from planner.statistics import Counters
from translate.trampoline import Pausable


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
        self.instance, self._options, self._counters = instance, options, counters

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
        derive = DerivedImprovement(self._agenda, self._counters, width)
        forward = ForwardImprovement(self._agenda, self._counters, width, far_sighted)

        def improve(state: State) -> Pausable[list[Action] | str]:
            if derive_first and self._options.macros:
                steps = yield from derive(state)
                if not isinstance(steps, str):
                    return steps
            return (yield from forward(state, derive.macros()))

        solution = yield from improve_until_goal(self.instance, improve, self._counters)
        return _outcome(solution, "mph")

    def search(self, lookahead: bool = False, use_costs: bool = False) -> Pausable[Outcome]:
        instance = self.instance
        search = GreedySearch(
            FFHeuristic(self._graph, use_costs=True) if use_costs else self._ff,
            self._counters,
            instance.facts(instance.init),
            instance.task.goal,
            landmarks=self._landmarks,
            lookahead=lookahead,
        )
        while (path := search.run(SLICE)) is None:
            if search.exhausted:
                return NotFound(Status.UNSOLVABLE, "no reachable state satisfies the goal")
            yield
        return Found(by_improvement(instance, instance.follow(instance.init, path)), "search")

    def exact(self) -> Outcome:
        """With the given width, or else with the first of 1, 2, ... that works."""
        options = self._options
        engine = ExactImprovement(self.instance, self._counters, options.macros, options.closure_limit)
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
