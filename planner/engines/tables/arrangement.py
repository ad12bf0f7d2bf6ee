"""Tokens on positions, where those are alike that the goal does not tell apart."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar

from translate.support.bits import bitset, members

T = TypeVar("T")


class Colouring(NamedTuple):
    colours: list[int]  # of the token that starts at each position
    allowed: list[int]  # for each position, a bit set of the colours that may end there

    def is_feasible(self) -> bool:
        """If not, then no permutation at all reaches the goal."""
        room = Counter(x for some in self.allowed for x in members(some))
        return all(self.allowed) and all(n <= room[x] for x, n in Counter(self.colours).items())

    def goal(self) -> list[int] | None:
        """The colour that ends at each position, if there is no choice."""
        single = all(x.bit_count() == 1 for x in self.allowed)
        return [x.bit_length() - 1 for x in self.allowed] if single else None


class Arrangement(NamedTuple):
    generators: list[list[int]]  # where each sends the token at each position
    costs: list[int]
    orbits: list[list[int]]
    colouring: Colouring
    moves: list[list[int]]  # of the puzzle, for each generator
    names: list[str]  # a fact for each position
    before: list[int]  # the moves that lead to this arrangement


def coloured(
    tokens: list[T], orbits: Iterable[list[int]], allows: Callable[[int, T], bool]
) -> Colouring:
    colours, allowed, count = [0] * len(tokens), [0] * len(tokens), 0
    for orbit in orbits:
        homes = {x: tuple(y for y in orbit if allows(y, x)) for x in {tokens[z]: 0 for z in orbit}}
        numbers = {home: count + i for i, home in enumerate(dict.fromkeys(homes.values()))}
        count += len(numbers)
        for position in orbit:
            colours[position] = numbers[homes[tokens[position]]]
        for home, colour in numbers.items():
            for position in home:
                allowed[position] |= 1 << colour
    return Colouring(colours, tightened(Counter(colours), allowed))


def tightened(counts: dict[int, int], allowed: list[int]) -> list[int]:
    """Without the choices that would leave a token or a position over."""
    while True:
        room = Counter(x for some in allowed for x in members(some))
        bound = Counter(x.bit_length() - 1 for x in allowed if x.bit_count() == 1)
        scarce = bitset([x for x, count in counts.items() if room[x] == count])
        spent = bitset([x for x, count in counts.items() if bound[x] == count])
        new = [x if x.bit_count() < 2 else x & scarce or x & ~spent for x in allowed]
        if new == allowed:
            return new
        allowed = new


def orbits_of(size: int, generators: list[list[int]]) -> list[list[int]]:
    seen, orbits = set(), []
    for start in range(size):
        if start not in seen:
            seen.add(start)
            orbits.append(orbit := [start])
            for position in orbit:
                fresh = {x[position] for x in generators} - seen
                seen |= fresh
                orbit += sorted(fresh)
    return orbits


def check_permutations(size: int, permutations: list[list[int]]) -> None:
    """For the kernels, which would read out of bounds."""
    if any(sorted(x) != list(range(size)) for x in permutations):
        raise ValueError("these are no permutations of one set")


def as_matrix(size: int, colours: list[int], allowed: list[int]) -> list[int]:
    """A flag for each `position * size + colour`. Raises ValueError unless both have that size."""
    if not len(colours) == len(allowed) == size or not all(0 <= x < size for x in colours):
        raise ValueError("the colours do not fit the positions")
    return [some >> colour & 1 for some in allowed for colour in range(size)]
