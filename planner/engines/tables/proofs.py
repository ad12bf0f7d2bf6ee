"""The attempt that proves a puzzle to have no plan."""

from collections import Counter

from planner.engines.tables.arrangement import Arrangement
from planner.engines.tables.groups.chain import Backtracking, Chain
from planner.engines.tables.groups.parity import odd_orbits
from planner.engines.tables.subject import Tables
from planner.run.attempt import Steps
from planner.run.findings import Failure
from planner.run.progress import SLICE, Progress

MAX_INTS = 200_000_000  # of the chain: 800 MB
MAX_SHOWN = 4  # facts


def membership(tables: Tables) -> Steps:
    arrangement = (yield from tables.arrangement()) if tables.whole else None
    if not arrangement or not tables.whole:
        return None
    names, (colours, allowed) = arrangement.names, arrangement.colouring
    moves = "every action"
    if tables.puzzle.gaps:
        gap = tables.puzzle.places.show(*_gap(tables, arrangement))
        moves = f"every sequence of actions that begins and ends with {gap}"
    if not arrangement.colouring.is_feasible():
        return Failure(f"{moves} only permutes facts, and no permutation of them meets the goal")
    if odd := odd_orbits(arrangement):
        if all(len(orbit) == 2 for orbit in odd) and not tables.puzzle.gaps:
            facts = _listed(
                [min((names[x] for x in y), key=lambda z: z.startswith("(not ")) for y in odd]
            )
            return Failure(
                f"{moves} changes an even number of {facts}, and the goal needs an odd one"
            )
        facts = _listed([names[x] for orbit in odd for x in orbit])
        return Failure(f"{moves} is an even permutation of {facts}, and the goal needs an odd one")
    # Tokens that are unlike all others leave no choice to take back.
    alike = Counter(colours)
    order = sorted(range(len(names)), key=lambda x: _choices(allowed[x], alike))
    chain = Chain(arrangement.generators, order)
    while not chain.build(SLICE):
        if chain.size() > MAX_INTS:
            return None
        yield Progress(work=SLICE)
    search = Backtracking(chain, colours, allowed)
    while (found := search.run(SLICE)) is None:
        yield Progress(work=SLICE)
    if found:
        return None
    size = (
        f"{chain.count():,}"
        if chain.count() < 10**30
        else f"about 10^{len(str(chain.count())) - 1}"
    )
    return Failure(
        f"{moves} permutes {_listed(names)}, and none of the {size} permutations "
        "that can be made in this way leads to the goal"
    )


def _choices(allowed: int, counts: dict[int, int]) -> int:
    return sum(count for colour, count in counts.items() if allowed >> colour & 1)


def _gap(tables: Tables, arrangement: Arrangement) -> tuple[int, int]:
    state = list(tables.puzzle.places.init)
    for move in arrangement.before:
        tables.puzzle.moves[move].apply(state)
    return next(point for point in enumerate(state) if point[1] in tables.puzzle.gaps)


def _listed(facts: list[str]) -> str:
    more = f" and {len(facts) - MAX_SHOWN} more" * (len(facts) > MAX_SHOWN)
    return f"the facts {', '.join(facts[:MAX_SHOWN])}{more}"
