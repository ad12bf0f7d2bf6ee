"""`solve_mph` as in the paper: each improvement comes from the closure over H(s, k).

This code alone has the paper's guarantee: it solves every solvable task of MPH width k. The ball
is closed lazily, the reachable states first and then the rest by distance, up to the first
improvement; the answer is "?" only once all of it is closed.
"""

from functools import partial

from planner.mph.actions import Action, State
from planner.mph.compiled.action_graph import ActionGraph
from planner.mph.instance import Instance
from planner.mph.solution import Solution, solve_instance
from planner.mph.states import H, ball_size, improvement
from planner.options import DEFAULT_CLOSURE_LIMIT
from planner.run.progress import Progress, Work
from translate.support.trampoline import finish


class BallTooLarge(Exception):
    """The closure was stopped before it had an answer."""


class ExactImprovement:
    """One budget serves all closures, whatever their k."""

    def __init__(self, instance: Instance, macros: bool, limit: int) -> None:
        self._instance, self._macros = instance, macros
        self._limit, self._left = limit, min(limit * 10**6, 2**62)

    def solve(self, k: int) -> Work[Solution]:
        return solve_instance(self._instance, partial(self._improve, k))

    def _improve(self, k: int, s: State) -> Work[list[Action] | str]:
        instance = self._instance
        G = ActionGraph(instance.task.first[-1])
        G.grow_within(min(k, len(instance.variables)), lambda t: improvement(instance, t, s))
        known = 0
        # Without macros, a state that s cannot reach contributes nothing.
        for state in H(instance, s, k if self._macros else 0):
            G.add_vertex(state)
            label = G.close(instance.actions_at, self._left, self._macros)
            yield Progress(evaluated=G.order() - known, generated=G.order() - known)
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
    return finish(ExactImprovement(instance, macros, limit).solve(k))
