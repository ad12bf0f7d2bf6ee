"""Problems of any size for the bundled domains: python -m benchmarks.generate hanoi 64"""

import argparse
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple

DOMAINS = Path(__file__).resolve().parent.parent / "domains"


class Problem(NamedTuple):
    objects: dict[str, list[str]]  # by type
    init: list[str]
    goal: list[str]


def blocksworld(size: int, random: Random) -> Problem:
    """Random towers to random towers. The goal says only which block is on which."""
    blocks = _names("b", size)
    init = ["(arm-empty)"]
    for tower in _towers(blocks, random):
        init += [f"(clear {tower[0]})", *_stacked(tower), f"(on-table {tower[-1]})"]
    goal = [fact for tower in _towers(blocks, random) for fact in _stacked(tower)]
    return Problem({"object": blocks}, init, goal)


def blocksworld_forall(size: int, random: Random) -> Problem:
    objects, init, goal = blocksworld(size, random)
    return Problem(objects, [fact for fact in init if fact.startswith("(on")], goal)


def hanoi(size: int, random: Random) -> Problem:
    discs, pegs = _names("d", size), _names("p", 3)
    init = [*_stacked([*discs, "p1"]), "(clear d1)", "(clear p2)", "(clear p3)"]
    init += [f"(fits {d} {place})" for i, d in enumerate(discs) for place in discs[i + 1 :] + pegs]
    return Problem({"disc": discs, "peg": pegs}, init, _stacked([*discs, "p3"]))


def gripper(size: int, random: Random) -> Problem:
    balls = _names("ball", size)
    init = ["(robot-in here)", "(empty left)", "(empty right)"]
    init += [f"(lies-in {ball} here)" for ball in balls]
    objects = {"room": ["here", "there"], "hand": ["left", "right"], "ball": balls}
    return Problem(objects, init, [f"(lies-in {ball} there)" for ball in balls])


def logistics(size: int, random: Random) -> Problem:
    """`size` parcels, and a city with an airport, a depot and a truck for every three."""
    count = max(2, size // 3)
    cities, airports, depots, trucks = (
        _names(x, count) for x in ("city", "port", "depot", "truck")
    )
    parcels, planes = _names("parcel", size), _names("plane", 1 + count // 4)
    init = [f"(at {plane} {random.choice(airports)})" for plane in planes]
    for city, airport, depot, truck in zip(cities, airports, depots, trucks, strict=True):
        init += [
            f"(part-of {airport} {city})",
            f"(part-of {depot} {city})",
            f"(at {truck} {depot})",
        ]
    routes = {parcel: random.sample(airports + depots, 2) for parcel in parcels}
    init += [f"(at {parcel} {start})" for parcel, (start, _) in routes.items()]
    objects = {"city": cities, "airport": airports, "place": depots, "truck": trucks}
    objects |= {"plane": planes, "parcel": parcels}
    return Problem(objects, init, [f"(at {parcel} {end})" for parcel, (_, end) in routes.items()])


def rings(size: int, random: Random) -> Problem:
    names = _names("r", size)
    init = [f"(on-bar {ring})" for ring in names]
    init += [f"(just-before {other} {ring})" for other, ring in pairwise(names)]
    init += [
        f"(well-before {other} {ring})" for i, other in enumerate(names) for ring in names[i + 2 :]
    ]
    return Problem({"ring": names}, init, [f"(not (on-bar {ring}))" for ring in names])


GENERATORS: dict[str, Callable[[int, Random], Problem]] = {
    generator.__name__.replace("_", "-"): generator
    for generator in (blocksworld, blocksworld_forall, hanoi, gripper, logistics, rings)
}


def generate(domain: str, size: int, seed: int = 0) -> str:
    return as_pddl(domain, size, GENERATORS[domain](size, Random(seed)))


def as_pddl(domain: str, size: int, problem: Problem) -> str:
    objects = [
        " ".join(names) + ("" if kind == "object" else f" - {kind}")
        for kind, names in problem.objects.items()
    ]
    lines = "\n    ".join
    return (
        f"(define (problem {domain}-{size})\n  (:domain {domain})\n"
        f"  (:objects\n    {lines(objects)})\n  (:init\n    {lines(problem.init)})\n"
        f"  (:goal (and\n    {lines(problem.goal)})))\n"
    )


def write_task(domain: str, size: int, folder: Path, seed: int = 0) -> tuple[Path, Path]:
    """The paths of the domain and of a new problem."""
    problem = folder / f"{domain}-{size}.pddl"
    problem.write_text(generate(domain, size, seed))
    return DOMAINS / domain / "domain.pddl", problem


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def _stacked(tower: list[str]) -> list[str]:
    return [f"(on {upper} {lower})" for upper, lower in pairwise(tower)]


def _towers(blocks: list[str], random: Random) -> list[list[str]]:
    """About the square root of their number, as in a uniformly random state."""
    order = random.sample(blocks, len(blocks))
    cuts = random.sample(range(1, len(blocks)), max(round(len(blocks) ** 0.5) - 1, 0))
    return [order[start:end] for start, end in pairwise([0, *sorted(cuts), len(blocks)])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("domain", choices=GENERATORS)
    parser.add_argument("size", type=int)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    if args.size < 1:
        parser.error("the size must be at least 1")
    print(generate(args.domain, args.size, args.seed), end="")


if __name__ == "__main__":
    main()
