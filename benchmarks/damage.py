"""Takes atoms out of sound tasks' :init, one at a time, and follows the hint of each explanation.

python -m benchmarks.damage [LIST.txt]
"""

import argparse
import re
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

import planner
from benchmarks.generate import DOMAINS
from benchmarks.tables import Task, print_table, read_suite

BUNDLED = "blocksworld/p4 gripper/p4 hanoi/p4 logistics/p3 rings/p5".split()
COLUMNS = (
    "made unsolvable",
    "explained",
    "hinted",
    "hint gives a plan",
    "hint is the atom",
    "atom named",
)
_ATOM = r"\([^()]+\)"


def damaged(problem: str) -> Iterator[tuple[str, str]]:
    """Each atom, and the problem without it."""
    problem = re.sub(r";.*", "", problem.lower())
    start, end = problem.index("(:init"), problem.index("(:goal")
    for match in re.compile(rf"\(\s*(?:=|not)\s*{_ATOM}[^()]*\)|({_ATOM})").finditer(
        problem, start + 1, end
    ):
        if match[1]:
            atom = f"({' '.join(match[1][1:-1].split())})"
            yield atom, problem[: match.start()] + problem[match.end() :]


def followed(explanation: tuple[str, ...], domain: str, problem: str) -> tuple[str, str] | None:
    """The two texts after doing what the hint says; or None if there is no hint."""
    hint = next((line for line in explanation if line.startswith("There is a plan if")), None)
    if hint is None:
        return None
    for old, new, where in re.findall(rf"change ({_ATOM}) to ({_ATOM}) in (\S+)", hint):
        pattern = r"\(\s*" + r"\s+".join(map(re.escape, old[1:-1].split())) + r"\s*\)"
        if where[0] == ":":
            problem = re.sub(pattern, new, problem)
        else:
            domain = re.sub(pattern, new, domain)
    added = re.findall(_ATOM, "".join(re.findall(r"add (.*) to :init", hint)))
    added += [f"(= {term} 1)" for term in re.findall(rf"give ({_ATOM}) a value", hint)]
    return domain, problem.replace("(:init", f"(:init {' '.join(added)}", 1)


def _names(lines: tuple[str, ...], atom: list[str]) -> bool:
    """In its last link or its hint, where a variable may stand for some of its objects."""
    found = re.findall(r"\(([^()]+)\)", " ".join(x for x in lines if ":init" in x))
    return any(
        len(words) == len(atom)
        and all(x == y or x[0] == "?" for x, y in zip(words, atom, strict=True))
        and (len(atom) == 1 or any(x[0] != "?" for x in words[1:]))
        for words in map(str.split, found)
    )


def _solve(domain: str, problem: str, seconds: float) -> planner.Result:
    return planner.solve(planner.PDDLText(domain), planner.PDDLText(problem), time_limit=seconds)


def count(task: Task, most: int) -> tuple[Counter[str], float]:
    """With the longest time that an unsolvable task took."""
    counts: Counter[str] = Counter()
    domain, slowest = task.domain.read_text("latin-1"), 0.0
    cases = list(damaged(task.problem.read_text("latin-1")))
    for atom, problem in Random(0).sample(cases, min(most, len(cases))):
        start = time.perf_counter()
        result = _solve(domain, problem, 5)
        if result.status != planner.Status.UNSOLVABLE:
            continue
        slowest = max(slowest, time.perf_counter() - start)
        mended = followed(result.explanation, domain, problem)
        works = mended is not None and _solve(*mended, 20).plan is not None
        exact = mended is not None and result.explanation[-1].endswith(f"add {atom} to :init.")
        outcomes: tuple[bool, ...] = (
            True,
            bool(result.explanation),
            mended is not None,
            works,
            exact,
        )
        outcomes += (_names(result.explanation, atom[1:-1].split()),)
        counts.update(dict(zip(COLUMNS, outcomes, strict=True)))
    return counts, slowest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, nargs="?", help="the first task of each domain is used")
    parser.add_argument("--atoms", type=int, default=100, help="at most so many for each task")
    args = parser.parse_args()
    paths = [DOMAINS / f"{name}.pddl" for name in BUNDLED]
    tasks = [Task(path.parent.name, path.with_name("domain.pddl"), path) for path in paths]
    if args.suite:
        tasks = list({task.problem.parent: task for task in read_suite(args.suite)[::-1]}.values())
    rows: list[list] = []
    for task in tasks:
        counts, slowest = count(task, args.atoms)
        rows.append([task.name, *[int(counts[column]) for column in COLUMNS], round(slowest, 1)])
    totals = [sum(row[index] for row in rows) for index in range(1, len(COLUMNS) + 1)]
    rows.append(["all", *totals, max(row[-1] for row in rows)])
    print_table(["task", *COLUMNS, "slowest, s"], rows)


if __name__ == "__main__":
    main()
