"""Takes each atom out of the bundled tasks' :init in turn, and counts how often the explanation of
an unsolvable result names it."""

import re
from collections.abc import Iterator

import planner
from benchmarks.generate import DOMAINS
from benchmarks.tables import print_table

TASKS = "blocksworld/p4 gripper/p4 hanoi/p4 logistics/p3 rings/p5".split()


def damaged(problem: str) -> Iterator[tuple[list[str], str]]:
    for match in re.finditer(r"\(([^()]+)\)", problem[: problem.index("(:goal")]):
        if match.start() > problem.index("(:init"):
            yield match[1].split(), problem[: match.start()] + problem[match.end() :]


def names(lines: tuple[str, ...], atom: list[str]) -> bool:
    """In its last link or as a slip, where a variable may stand for some of its objects."""
    found = re.findall(r"\(([^()]+)\)", " ".join(x for x in lines if ":init" in x))
    return any(
        len(words) == len(atom)
        and all(x == y or x[0] == "?" for x, y in zip(words, atom, strict=True))
        and (len(atom) == 1 or any(x[0] != "?" for x in words[1:]))
        for words in map(str.split, found)
    )


def main() -> None:
    rows = []
    for name in TASKS:
        path = DOMAINS / f"{name}.pddl"
        unsolvable = explained = named = 0
        for atom, text in damaged(path.read_text()):
            result = planner.solve(path.with_name("domain.pddl"), planner.PDDLText(text))
            unsolvable += result.status == planner.Status.UNSOLVABLE
            explained += bool(result.explanation)
            named += names(result.explanation, atom)
        rows.append([name, unsolvable, explained, named])
    rows.append(["all", *map(sum, list(zip(*rows, strict=True))[1:])])
    print_table(["task", "made unsolvable", "explained", "atom named"], rows)


if __name__ == "__main__":
    main()
