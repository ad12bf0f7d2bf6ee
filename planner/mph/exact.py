"""`solve_mph` as in the paper: each improvement comes from the closure over H(s, k).

This code alone has the paper's guarantee: it solves every solvable task of MPH width k. The ball
is closed lazily, the reachable states first and then the rest by distance, up to the first
improvement; the answer is "?" only once all of it is closed.
"""

from functools import partial

from planner.counters import Counters
from planner.mph.action_graph import ActionGraph
from planner.mph.actions import Action, State
from planner.mph.instance import H, Instance, ball_size, improvement
from planner.mph.solve import Solution, improve_until_goal
from planner.options import DEFAULT_CLOSURE_LIMIT
from translate.trampoline import Pausable, finish


class BallTooLarge(Exception):
    """The closure was stopped before it had an answer."""


class ExactImprovement:
    """One budget serves all closures, whatever their k."""

    def __init__(self, instance: Instance, counters: Counters, macros: bool, limit: int) -> None:
        self._instance, self._counters, self._macros = instance, counters, macros
        self._limit, self._left = limit, min(limit * 10**6, 2**62)

    def solve(self, k: int) -> Solution:
        return finish(improve_until_goal(self._instance, partial(self._improve, k), self._counters))

    def _improve(self, k: int, s: State) -> Pausable[list[Action] | str]:
        instance = self._instance
        G = ActionGraph(instance.task.first[-1])
        G.grow_within(min(k, len(instance.variables)), lambda t: improvement(instance, t, s))
        known = 0
        # Without macros, a state that s cannot reach contributes nothing.
        for state in H(instance, s, k if self._macros else 0):
            G.add_vertex(state)
            label = G.close(instance.actions_at, self._left, self._macros)
            self._counters.add_search(G.order() - known, G.order() - known, 0)
            known = G.order()
            if label:
                self._left -= G.work
                return [label]
            if G.work > self._left:
                raise BallTooLarge(
                    f"|H(s, {k})| = {ball_size(instance, k)} states is too many to close: stopped "
                    f"after {known} of them, at --closure-limit {self._limit}. "
                    "Raise that limit, or use --engine mph"
                )
            yield
        self._left -= G.work
        if self._macros:
            return f"H(s, {k}) is closed, with {known} states"
        return f"operators alone reach {known} states of H(s, {k})"


def solve_mph(
    instance: Instance, k: int, *, macros: bool = True, limit: int = DEFAULT_CLOSURE_LIMIT
) -> Solution:
    """The paper's algorithm, or without `macros` the one for persistent Hamming width.

    Raises BallTooLarge after `limit` million elementary operations.
    """
    return ExactImprovement(instance, Counters(), macros, limit).solve(k)
