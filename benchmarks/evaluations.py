"""Evaluations per second beside a peer's: python -m benchmarks.evaluations LIST.txt

The peer is Fast Downward; or with --numeric, ENHSP, which tells its count only every ten seconds.
"""

import argparse
import re
import tempfile
from pathlib import Path
from statistics import geometric_mean

import planner
from benchmarks.enhsp import LOG
from benchmarks.planners import command, fast_downward
from benchmarks.processes import measure
from benchmarks.tables import Task, print_table, read_suite

CLASSICAL, NUMERIC = ("greedy-ff", "walks"), ("numeric-greedy",)
SEARCH = "let(h,ff(),lazy_greedy([h],preferred=[h],max_time={}))"
LEAST = 100  # evaluations, below which setting up is all that is measured


def ours(task: Task, attempt: str, seconds: float) -> float:
    files = task.domain, task.problem
    statistics = planner.solve(*files, attempt=attempt, time_limit=2 * seconds).statistics
    return statistics.evaluated / statistics.search_time if statistics.evaluated > LEAST else 0


def fast_downwards(task: Task, seconds: float) -> float:
    with tempfile.TemporaryDirectory() as folder:
        files = str(task.domain), str(task.problem)
        words = [*fast_downward(), *files, "--search", SEARCH.format(seconds)]
        log = measure(words, Path(folder), 20).log
    found = re.search(r"Evaluated (\d+) state.*Search time: ([\d.]+)s", log, re.DOTALL)
    return int(found[1]) / float(found[2]) if found and int(found[1]) > LEAST else 0


def enhsps(task: Task) -> float:
    """Only of a search that lasts ten seconds, by when Java has compiled it."""
    with tempfile.TemporaryDirectory() as folder:
        measure([*command("enhsp:sat-hadd"), str(task.domain), str(task.problem)], Path(folder), 13)
        log = Path(folder, LOG).read_text(errors="replace")
    found = re.search(r"Time: (\d+)s .*Evaluated States: (\d+)", log)
    return int(found[2]) / int(found[1]) if found else 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--seconds", type=float, default=1, help="of search")
    parser.add_argument("--numeric", action="store_true")
    args = parser.parse_args()
    name, attempts = ("ENHSP", NUMERIC) if args.numeric else ("Fast Downward", CLASSICAL)
    rows: list[tuple[str, list[float]]] = []
    for task in read_suite(args.suite):
        peer = enhsps(task) if args.numeric else fast_downwards(task, args.seconds)
        rows.append((task.name, [peer, *[ours(task, x, args.seconds) for x in attempts]]))
    print_table(["task", name, *attempts], [[x, *map(round, y)] for x, y in rows])
    for column, attempt in enumerate(attempts):
        ratios = [rates[column] / peer for _, (peer, *rates) in rows if peer and rates[column]]
        if ratios:
            print(f"{attempt}: {geometric_mean(ratios):.1f} times, on {len(ratios)} tasks")


if __name__ == "__main__":
    main()
