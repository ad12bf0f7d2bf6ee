"""Evaluations per second beside Fast Downward's: python -m benchmarks.evaluations LIST.txt"""

import argparse
import re
import tempfile
from pathlib import Path
from statistics import geometric_mean

import planner
from benchmarks.planners import fast_downward
from benchmarks.processes import measure
from benchmarks.tables import Task, print_table, read_suite

ATTEMPTS = "greedy-ff", "batches"
SEARCH = "let(h,ff(),lazy_greedy([h],preferred=[h],max_time={}))"
LEAST = 100  # evaluations, below which setting up is all that is measured


def ours(task: Task, attempt: str, seconds: float) -> float:
    files = task.domain, task.problem
    statistics = planner.solve(*files, attempt=attempt, time_limit=2 * seconds).statistics
    return statistics.evaluated / statistics.search_time if statistics.evaluated > LEAST else 0


def theirs(task: Task, search: str, seconds: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        files = str(task.domain), str(task.problem)
        command = [*fast_downward(), *files, "--search", search.format(seconds)]
        log = measure(command, Path(folder), 20).log
    found = re.search(r"Evaluated (\d+) state.*Search time: ([\d.]+)s", log, re.DOTALL)
    return int(found[1]) / float(found[2]) if found and int(found[1]) > LEAST else 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--seconds", type=float, default=1, help="of search")
    args = parser.parse_args()
    rows: list[tuple[str, list[float]]] = []
    for task in read_suite(args.suite):
        peer = theirs(task, SEARCH, args.seconds)
        rows.append((task.name, [peer, *[ours(task, x, args.seconds) for x in ATTEMPTS]]))
    print_table(["task", "Fast Downward", *ATTEMPTS], [[x, *map(round, y)] for x, y in rows])
    for column, attempt in enumerate(ATTEMPTS):
        ratios = [rates[column] / peer for _, (peer, *rates) in rows if peer and rates[column]]
        print(f"{attempt}: {geometric_mean(ratios):.1f} times, on {len(ratios)} tasks")


if __name__ == "__main__":
    main()
