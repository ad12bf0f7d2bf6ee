"""Proofs by parity: orbits that each generator permutes evenly, and the goal oddly."""

from planner.engines.tables.arrangement import Arrangement
from translate.support.bits import bitset, members


def odd_orbits(arrangement: Arrangement) -> list[list[int]]:
    """Found by elimination modulo 2, among the orbits whose permutation the goal decides."""
    (colours, allowed), orbits = arrangement.colouring, arrangement.orbits
    homes = {x.bit_length() - 1: place for place, x in enumerate(allowed) if x.bit_count() == 1}
    pivots: dict[int, tuple[int, int]] = {}  # the odd generators and the goal; the orbits
    for number, orbit in enumerate(orbits):
        goal = {x: homes.get(colours[x], -1) for x in orbit}
        if set(goal.values()) != set(orbit):
            continue
        maps: list[list[int] | dict[int, int]] = [goal, *arrangement.generators]
        odd, some = bitset([i for i, x in enumerate(maps) if _is_odd(x, orbit)]), 1 << number
        while odd.bit_length() in pivots:
            odd, some = odd ^ pivots[odd.bit_length()][0], some ^ pivots[odd.bit_length()][1]
        if odd == 1:
            return [orbits[x] for x in members(some)]
        if odd:
            pivots[odd.bit_length()] = odd, some
    return []


def _is_odd(images: list[int] | dict[int, int], orbit: list[int]) -> bool:
    left, cycles = set(orbit), 0
    while left:
        position, cycles = images[left.pop()], cycles + 1
        while position in left:
            left.remove(position)
            position = images[position]
    return (len(orbit) - cycles) % 2 == 1
