"""Section 3 of the paper, line by line: the operations on an action graph, and their closure.

G changes in place where the paper copies it. The package exports the `compute_macros` of
`compiled/`, which reaches a fixed point of the same rules without repeating commands.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import product

from planner.mph.actions import Action, State, combine
from planner.mph.compiled.action_graph import ActionGraph, graph_on


def better(a: Action, edge: Sequence[State], G: ActionGraph) -> bool:
    """Whether there is no such edge, or `a` needs and changes strictly less than its label."""
    label = G.label(*edge)
    if label is None:
        return True
    contained = not a.pre & ~label.pre and not a.post & ~label.post
    return contained and (a.pre != label.pre or a.post != label.post)


def addlabel(G: ActionGraph, s: State, t: State, a: Action) -> ActionGraph:
    G.set_label(s, t, a)
    return G


def apply(G: ActionGraph, A: Collection[Action], a: Action, s: State) -> ActionGraph:
    if s not in G:
        raise ValueError("the state is not a vertex of the graph")
    if a in A or G.is_label(a):
        t = a.result(s)
        if t != s and t in G and better(a, (s, t), G):
            addlabel(G, s, t, a)
    return G


def transitive(G: ActionGraph, s1: State, s2: State, s3: State) -> ActionGraph:
    first, second = G.label(s1, s2), G.label(s2, s3)
    if first and second:
        both = combine(first, second)
        if better(both, (s1, s3), G):
            addlabel(G, s1, s3, both)
    return G


def compute_macros(S: Iterable[State], A: Iterable[Action]) -> tuple[ActionGraph, list[Action]]:
    """The graph G on S that is closed under `apply` and `transitive`, and the macros M."""
    states, actions = list(S), list(A)
    G = graph_on(states, actions)
    while True:
        before = G.edges()
        for a, s in product([*actions, *dict.fromkeys(before.values())], states):
            apply(G, actions, a, s)
        for s1, s2, s3 in product(states, repeat=3):
            transitive(G, s1, s2, s3)
        if G.edges() == before:
            return G, G.macros()
