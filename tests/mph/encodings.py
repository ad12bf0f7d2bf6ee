"""The paper's pseudocode, transcribed, and the paper's own encodings of its two examples.

A state or partial state is a frozenset of (variable, value); an action is (pre, post); an action
graph is a dict from pairs of states to actions.
"""

from itertools import pairwise, permutations, product

from translate import Operator, SASTask


def variables(p):
    return {v for v, _ in p}


def restrict(p, W):
    return frozenset((v, x) for v, x in p if v in W)


def result(s, a):
    pre, post = a
    return restrict(s, variables(s) - variables(post)) | post if pre <= s else s


def better(a, edge, G):
    if edge not in G:
        return True
    (pre, post), (old_pre, old_post) = a, G[edge]
    return (pre < old_pre and post <= old_post) or (pre <= old_pre and post < old_post)


def combine(a, b):
    R = variables(a[0]) - variables(a[1])
    s = a[1] | restrict(a[0], R)
    only_first = variables(a[1]) - variables(b[1])
    pr = a[0] | (b[0] - s)
    pos = b[1] | restrict(a[1], only_first)
    return pr, pos - pr


def apply(G, S, A, a, s):
    if a in A or a in G.values():
        t = result(s, a)
        if t != s and t in S and better(a, (s, t), G):
            G[s, t] = a


def transitive(G, s1, s2, s3):
    if (s1, s2) in G and (s2, s3) in G:
        a = combine(G[s1, s2], G[s2, s3])
        if better(a, (s1, s3), G):
            G[s1, s3] = a


def one_round(G, S, A):
    """The body of compute_macros's loop. Returns whether it changed G."""
    before = dict(G)
    for a, s in product([*A, *dict.fromkeys(G.values())], S):
        apply(G, S, A, a, s)
    for s1, s2, s3 in product(S, repeat=3):
        transitive(G, s1, s2, s3)
    return G != before


def compute_macros(S, A):
    G = {}
    while one_round(G, S, A):
        pass
    return G


def blocksworld(towers, goal=None):
    """Each tower is listed from its top."""
    blocks = [block for tower in towers for block in tower]
    domains = {"arm": ["empty", *blocks]}
    operators = []
    for b in blocks:
        domains |= {f"{b}-on": ["table", "arm", *blocks], f"{b}-clear": ["T", "F"]}
        lying = {f"{b}-clear": "T", f"{b}-on": "table", "arm": "empty"}
        held = {f"{b}-clear": "F", f"{b}-on": "arm", "arm": b}
        operators += [
            Operator(f"pickup {b}", lying, held),
            Operator(f"putdown {b}", {"arm": b}, lying),
        ]
    for b, c in permutations(blocks, 2):
        stacked = {f"{b}-clear": "T", f"{b}-on": c, "arm": "empty"}
        held = {f"{b}-clear": "F", f"{b}-on": "arm", "arm": b}
        operators += [
            Operator(f"unstack {b} {c}", stacked, held | {f"{c}-clear": "T"}),
            Operator(
                f"stack {b} {c}", {"arm": b, f"{c}-clear": "T"}, stacked | {f"{c}-clear": "F"}
            ),
        ]
    return SASTask.build(domains, _standing(towers), _standing(goal or towers), operators)


def _standing(towers):
    state = {"arm": "empty"}
    for tower in towers:
        state |= {f"{b}-on": c for b, c in pairwise([*tower, "table"])}
        state |= {f"{b}-clear": "T" if b == tower[0] else "F" for b in tower}
    return state


def hanoi(count):
    discs = [f"d{i}" for i in range(1, count + 1)]
    places = [*discs, "p1", "p2", "p3"]
    domains = {f"{d}-on": places for d in discs} | {f"{x}-clear": ["T", "F"] for x in places}
    operators = [
        Operator(
            f"move {d} {old} {new}",
            {f"{d}-clear": "T", f"{new}-clear": "T", f"{d}-on": old},
            {f"{new}-clear": "F", f"{old}-clear": "T", f"{d}-on": new},
        )
        for i, d in enumerate(discs)
        for old, new in permutations(places, 2)
        if places.index(new) > i and old != d
    ]

    def tower(peg):
        covered = [*discs[1:], peg]
        state = {f"{d}-on": x for d, x in zip(discs, covered, strict=True)}
        return state | {f"{x}-clear": "F" if x in covered else "T" for x in places}

    return SASTask.build(domains, tower("p1"), tower("p3"), operators)
