"""What the families share. Disc 0 and digit 0 are the smallest."""

import re
from itertools import combinations, pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple


class Task(NamedTuple):
    domain: str
    problem: str
    optimum: int

    def write(self, folder: Path) -> tuple[Path, Path]:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "domain.pddl").write_text(self.domain)
        (folder / "problem.pddl").write_text(self.problem)
        return folder / "domain.pddl", folder / "problem.pddl"


def task(
    domain: str, objects: list[str], init: list[str], goal: list[str], optimum: int, seed: int
) -> Task:
    """`domain` is what follows the domain's name."""
    lists = [Random(seed).sample(x, len(x)) if seed else x for x in (objects, init, goal)]
    names, facts, goals = map(" ".join, lists)
    domain = re.sub(r"(:action \S+) (?!:parameters)", r"\1 :parameters () ", domain)
    domain = domain.replace("() :effect", "() :precondition (and) :effect")  # as VAL wants it
    return Task(
        f"(define (domain family) (:requirements :adl :derived-predicates)\n{domain})\n",
        f"(define (problem member) (:domain family)\n(:objects {names})\n(:init {facts})\n"
        f"(:goal (and {goals})))\n",
        optimum,
    )


def names(prefix: str, size: int, seed: int) -> list[str]:
    return [
        f"{prefix}{i}" for i in (Random(seed).sample(range(size), size) if seed else range(size))
    ]


def typed(items: list[str], kind: str) -> list[str]:
    return [f"{item} - {kind}" for item in items]


def order(items: list[str]) -> list[str]:
    return [f"(less {a} {b})" for a, b in combinations(items, 2)]


def chain(items: list[str], predicate: str = "next") -> list[str]:
    return [f"({predicate} {a} {b})" for a, b in pairwise(items)]


class Layouts(NamedTuple):
    """The discs, their pegs at the start and at the end, and the fewest moves between the two."""

    discs: list[str]
    start: list[int]
    end: list[int]
    moves: int


def layouts(size: int, seed: int) -> Layouts:
    random = Random(seed)
    start, end = ([random.randrange(3) if seed else peg for _ in range(size)] for peg in (0, 2))

    def gather(where: list[int], count: int, peg: int) -> int:
        moves = 0
        for disc in reversed(range(count)):
            if where[disc] != peg:
                moves, peg = moves + 2**disc, 3 - peg - where[disc]
        return moves

    moves = 0
    if differing := [disc for disc in range(size) if start[disc] != end[disc]]:
        # The largest of them moves once or twice (Hinz, 1989).
        k = differing[-1]
        a, b = start[k], end[k]
        once = gather(start, k, 3 - a - b) + 1 + gather(end, k, 3 - a - b)
        moves = min(once, gather(start, k, b) + 2**k + 1 + gather(end, k, a))
    return Layouts(names("d", size, seed), start, end, moves)
