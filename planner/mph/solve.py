"""The paper's `solve_mph`: improve the state until the goal holds.

This is the one loop that every goal-by-goal engine runs. An engine brings its own kind of state,
and its own way to find an improvement. The paper's way is `by_closure`, at the end of this file.
"""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from planner.mph.actions import Action, State
from planner.mph.closure import compute_macros
from planner.mph.improvements import Goals, is_improvement
from planner.mph.instance import Instance
from planner.mph.states import H, improvement
from planner.run.progress import Progress, Work
from translate.support.checkpoint import checkpoint

S = TypeVar("S")  # a state
L = TypeVar("L")  # a label: whatever leads from one state to another


class Outcome(NamedTuple, Generic[L]):
    """`Q` has a label for each improvement. If `failure` is not empty, the answer is "?", and Q
    leads to the state that could not be improved."""

    Q: list[L]
    failure: str = ""


def solve_mph(
    init: S,
    goal: Goals,
    goals_in: Callable[[S], Goals],
    improve: Callable[[S], Work[tuple[L, S] | str]],
) -> Work[Outcome[L]]:
    """`improve` gives a label and the improvement that it leads to, or says why it found none."""
    Q: list[L] = []
    s, reached = init, goals_in(init)
    while reached != goal:
        checkpoint()
        yield Progress(nearer=True, goals=reached.bit_count())
        found = yield from improve(s)
        if isinstance(found, str):
            goals = f"{reached.bit_count()} of {goal.bit_count()} goals"
            return Outcome(Q, f"no improvement with {goals} reached: {found}")
        label, s = found
        Q.append(label)
        before, reached = reached, goals_in(s)
        assert is_improvement(reached, before)
    return Outcome(Q)


def by_closure(instance: Instance, k: int, s: State) -> Work[list[Action] | str]:
    """The paper's way to find an improvement. `compiled.exact` is tested against it."""
    yield None
    G, _ = compute_macros(H(instance, s, k), instance.actions())
    # G is transitive, so whatever is reachable from s is one edge away.
    for t in G.vertices():
        if improvement(instance, t, s) and (label := G.label(s, t)):
            return [label]
    return "?"
