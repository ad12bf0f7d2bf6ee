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
        return all(self.allowed) and Counter(self.colours) <= _room(self.allowed)

    def goal(self) -> list[int] | None:
        """The colour that ends at each position, if there is no choice."""
        single = all(options.bit_count() == 1 for options in self.allowed)
        return [options.bit_length() - 1 for options in self.allowed] if single else None


class Arrangement(NamedTuple):
    generators: list[list[int]]  # where each sends the token at each position
    costs: list[int]
    orbits: list[list[int]]
    colouring: Colouring
    moves: list[list[int]]  # of the puzzle, for each generator
    names: list[str]  # a fact for each position
    before: list[int]  # the moves that lead to this arrangement

    def as_moves(self, words: list[list[int]]) -> list[list[int]]:
        """The puzzle's moves for each word in the generators, after those that lead here."""

        def spelt_out(word: list[int]) -> list[int]:
            return [move for generator in word for move in self.moves[generator]]

        return [self.before, *map(spelt_out, words)]


def coloured(
    tokens: list[T], orbits: Iterable[list[int]], allows: Callable[[int, T], bool]
) -> Colouring:
    """Tokens of one orbit get the same colour if they may end at the same positions."""
    colours, allowed, count = [0] * len(tokens), [0] * len(tokens), 0
    for orbit in orbits:
        homes = {}
        for token in dict.fromkeys(tokens[position] for position in orbit):
            homes[token] = tuple(position for position in orbit if allows(position, token))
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
        room = _room(allowed)
        forced = _room([options for options in allowed if options.bit_count() == 1])
        # A scarce colour needs every position that allows it. A spent one has no token left.
        scarce = bitset([colour for colour, count in counts.items() if room[colour] == count])
        spent = bitset([colour for colour, count in counts.items() if forced[colour] == count])
        new = [
            options if options.bit_count() < 2 else (options & scarce) or (options & ~spent)
            for options in allowed
        ]
        if new == allowed:
            return new
        allowed = new


def _room(allowed: list[int]) -> Counter[int]:
    """How many positions allow each colour."""
    return Counter(colour for options in allowed for colour in members(options))


def orbits_of(size: int, generators: list[list[int]]) -> list[list[int]]:
    seen, orbits = set(), []
    for start in range(size):
        if start not in seen:
            seen.add(start)
            orbits.append(orbit := [start])
            for position in orbit:
                fresh = {generator[position] for generator in generators} - seen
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
