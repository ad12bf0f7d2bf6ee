"""The paper's own encodings of its two examples."""

from itertools import pairwise, permutations

from translate import Operator, SASTask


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
