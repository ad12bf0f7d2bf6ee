"""What each part of the planner is good for: the tasks of some lists, run again without it.

Without an attempt, only the tasks are run again on which it found a plan that counted. The others
would only get quicker. The domains are split into two halves, to tune on one and report on the
other.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple
from zlib import crc32

from benchmarks.ipc import agile_score
from benchmarks.processes import measure
from benchmarks.tables import Task, collect, print_table, read_suite
from benchmarks.without import CREDIT, is_attempt

UNSOLVABLE = 10, 11  # exit codes
HALVES = "first half", "second half"


class Record(NamedTuple):
    task: str
    without: str
    outcome: str  # solved, which a proof that there is no plan is too, or failed
    seconds: float
    cost: float
    credited: str  # the attempts that had a part in the answer


def run(task: Task, without: str, flags: list[str], limit: float) -> Record:
    files = str(task.domain), str(task.problem)
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "benchmarks.without", without, *flags, *files]
        done = measure(command, Path(folder), limit)
    costs = re.findall(r"Plan cost: (-?[\d.]+)", done.log)
    credited = " ".join(dict.fromkeys(re.findall(CREDIT + r"(\S+)", done.log)))
    outcome = "solved" if costs or done.code in UNSOLVABLE else "failed"
    cost = float(costs[-1]) if costs else 0
    return Record(task.name, without, outcome, round(done.seconds, 3), cost, credited)


def half_of(task: str) -> str:
    """By the domain's family, so that `barman-sat14-strips` and `barman` are in the same half."""
    family = Path(task).parent.name.removeprefix("htg-").partition("-")[0].rstrip("0123456789")
    return HALVES[crc32(family.encode()) % 2]


def summarise(pairs: list[tuple[Record, Record]], limit: float) -> str:
    """The change in solved tasks and in the agile score, and the factor on the cost."""
    if not pairs:
        return "-"
    solved = sum((new.outcome == "solved") - (old.outcome == "solved") for old, new in pairs)
    agile = sum(agile_score(new, limit) - agile_score(old, limit) for old, new in pairs)
    ratios = [new.cost / old.cost for old, new in pairs if min(old.cost, new.cost) > 0]
    return f"{solved:+}, {agile:+.1f}, {geometric_mean(ratios or [1]):.2f} on {len(pairs)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", type=Path, nargs="+")
    parser.add_argument("--without", nargs="*", help="see benchmarks.without; each attempt in turn")
    parser.add_argument("--mode", choices=["optimal", "anytime"], help="the planner's flag")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--csv", type=Path, help="resumed if it exists")
    args = parser.parse_args()
    tasks = {task.name: task for suite in args.suites for task in read_suite(suite)}
    path = args.csv or Path("results", f"ablation-{args.mode or 'first'}.csv")
    flags, limit = [f"--{args.mode}"] if args.mode else [], args.time_limit

    def records(names: list[str], without: str) -> list[Record]:
        runs = {(name, without): (tasks[name], without, flags, limit) for name in names}
        return collect(path, Record, run, runs, args.jobs)

    whole = records(list(tasks), "")
    solved = [record for record in whole if record.outcome == "solved"]
    credited = sorted({name for record in solved for name in record.credited.split()})
    rows = []
    for part in credited if args.without is None else args.without:
        before = [x for x in solved if not is_attempt(part) or part in x.credited.split()]
        pairs = list(zip(before, records([x.task for x in before], part), strict=True))
        halves = [[pair for pair in pairs if half_of(pair[0].task) == half] for half in HALVES]
        lost = [Path(new.task).parent.name for _, new in pairs if new.outcome != "solved"]
        rows.append([part, *[summarise(half, limit) for half in halves], " ".join(lost)])
    print_table(["without", *HALVES, "lost"], rows)
    print("\nEach half has the change in solved tasks and in agile score, and the factor on cost.")


if __name__ == "__main__":
    main()
