"""The paper's `solve_mph`, line by line. The package exports the one of `compiled/`."""

from planner.mph.actions import Action
from planner.mph.closure import compute_macros
from planner.mph.instance import Instance
from planner.mph.loop import Solution
from planner.mph.states import H, distance, improvement, wrong


def solve_mph(instance: Instance, k: int) -> Solution:
    Q: list[Action] = []
    s, width = instance.init, 0
    while wrong(instance, s):
        G, _ = compute_macros(H(instance, s, k), instance.actions())
        # G is transitive, so whatever is reachable from s is one edge away.
        for t in G.vertices():
            if improvement(instance, t, s) and (label := G.label(s, t)):
                break
        else:
            return Solution(Q, width, "?")
        Q.append(label)
        s, width = t, max(width, distance(s, t))
    return Solution(Q, width)
