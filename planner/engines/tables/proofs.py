"""Proves that a puzzle has no plan: by counting, by parity, or by the group of its moves."""

from collections import Counter

from planner.engines.tables.analysis.puzzle import Puzzle
from planner.engines.tables.arrangement import Arrangement
from planner.engines.tables.groups.chain import Backtracking, Chain
from planner.engines.tables.groups.parity import odd_orbits
from planner.run.progress import SLICE, Progress, Work

MAX_INTS = 200_000_000  # of the stabiliser chain: 800 MB
MAX_SHOWN = 4  # facts
MAX_DIGITS = 30  # of a number that is shown in full


def why_unsolvable(puzzle: Puzzle, arrangement: Arrangement) -> Work[str | None]:
    """None if it has a plan, or if that cannot be decided. Every plan of the puzzle must be a word
    in the arrangement's generators."""
    moves = "every action"
    if puzzle.gaps:
        moves = f"every sequence of actions that begins and ends with {_gap(puzzle, arrangement)}"
    if not arrangement.colouring.is_feasible():
        return f"{moves} only permutes facts, and no permutation of them meets the goal"
    if orbits := odd_orbits(arrangement):
        return f"{moves} {_parity(puzzle, arrangement, orbits)}, and the goal needs an odd one"
    order = yield from _order_without_the_goal(arrangement)
    if order is None:
        return None
    size = f"{order:,}" if order < 10**MAX_DIGITS else f"about 10^{len(str(order)) - 1}"
    return (
        f"{moves} permutes {_listed(arrangement.names)}, and none of the {size} permutations "
        "that can be made in this way leads to the goal"
    )


def _parity(puzzle: Puzzle, arrangement: Arrangement, orbits: list[list[int]]) -> str:
    """An orbit of two positions is an atom and its negation."""
    names = [[arrangement.names[position] for position in orbit] for orbit in orbits]
    if all(len(orbit) == 2 for orbit in orbits) and not puzzle.gaps:
        atoms = [min(pair, key=lambda name: name.startswith("(not ")) for pair in names]
        return f"changes an even number of {_listed(atoms)}"
    return f"is an even permutation of {_listed([name for orbit in names for name in orbit])}"


def _order_without_the_goal(arrangement: Arrangement) -> Work[int | None]:
    """The order of the group, if none of its members leads to the goal."""
    colours, allowed = arrangement.colouring
    counts = Counter(colours)

    def choices(position: int) -> int:
        return sum(count for colour, count in counts.items() if allowed[position] >> colour & 1)

    # Tokens that are unlike all others come first, as they leave no choice to take back.
    chain = Chain(arrangement.generators, sorted(range(len(colours)), key=choices))
    while not chain.build(SLICE):
        if chain.size() > MAX_INTS:
            return None
        yield Progress(work=SLICE)
    search = Backtracking(chain, colours, allowed)
    while (found := search.run(SLICE)) is None:
        yield Progress(work=SLICE)
    return None if found else chain.count()


def _gap(puzzle: Puzzle, arrangement: Arrangement) -> str:
    """The fact that says where the gap is in the arrangement."""
    state = list(puzzle.places.init)
    for move in arrangement.before:
        puzzle.moves[move].apply(state)
    place = next(place for place, value in enumerate(state) if value in puzzle.gaps)
    return puzzle.places.show(place, state[place])


def _listed(facts: list[str]) -> str:
    more = f" and {len(facts) - MAX_SHOWN} more" if len(facts) > MAX_SHOWN else ""
    return f"the facts {', '.join(facts[:MAX_SHOWN])}{more}"
