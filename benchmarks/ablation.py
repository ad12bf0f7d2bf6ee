"""What each attempt is good for: the tasks where it finds the first plan, run again without it."""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import measure
from benchmarks.tables import Task, collect, print_table, read_suite

WITHOUT = """
import sys
from planner.cli.main import run
from planner.run.roster import ROSTER

dropped = sys.argv.pop(1)
for rows in ROSTER.values():
    rows[:] = [row for row in rows if row.name != dropped]
run()
"""


class Record(NamedTuple):
    task: str
    without: str
    seconds: float
    finder: str  # empty if there was no plan


def run(task: Task, without: str, limit: float) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", WITHOUT, without, str(task.domain), str(task.problem)]
        done = measure(command, Path(folder), limit)
    found = not done.code and re.search(r"came from the attempt (\S+)\.", done.log)
    return Record(task.name, without, round(done.seconds, 3), found[1] if found else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--csv", type=Path, help="resumed if it exists")
    args = parser.parse_args()
    tasks = {x.name: x for x in read_suite(args.suite)}
    path = args.csv or Path("results", f"ablation-{args.suite.stem}.csv")

    def records(keys: list[tuple[str, str]]) -> list[Record]:
        runs = {key: (tasks[key[0]], key[1], args.time_limit) for key in keys}
        return collect(path, Record, run, runs, args.jobs)

    whole = records([(name, "") for name in tasks])
    again = records([(x.task, x.finder) for x in whole if x.finder])
    rows = []
    for attempt in sorted({x.without for x in again}):
        own = [x for x in again if x.without == attempt]
        rows.append([attempt, len(own), " ".join(x.task for x in own if not x.finder)])
    print_table(["attempt", "first plans", "lost without it"], rows)


if __name__ == "__main__":
    main()
