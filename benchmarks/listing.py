"""The cheapest plans beside K*: python -m benchmarks.listing LIST.txt"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.planners import PEER_PYTHON
from benchmarks.processes import ROOT, measure
from benchmarks.tables import collect, print_table, read_suite

COMMANDS = {
    "mph": [sys.executable, "-m", "planner", "--json", "--plans"],
    "kstar": [PEER_PYTHON, "-P", str(ROOT / "benchmarks" / "kstar.py")],
}


class Record(NamedTuple):
    task: str
    planner: str
    seconds: float
    costs: str  # empty unless it finished


def run(planner: str, task: str, domain: Path, problem: Path, plans: int, limit: float) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        command = [*COMMANDS[planner], str(plans), str(domain), str(problem)]
        done = measure(command, Path(folder), limit)
    found = [] if done.code else json.loads(done.log)
    if isinstance(found, dict):
        found = [plan["cost"] for plan in found["plans"]] * found["plans_complete"]
    return Record(task, planner, round(done.seconds, 3), " ".join(map(str, sorted(found))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--plans", type=int, default=100)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    args = parser.parse_args()
    tasks = read_suite(args.suite)
    runs = {(x.name, y): (y, *x, args.plans, args.time_limit) for x in tasks for y in COMMANDS}
    path = Path("results", f"listing-{args.suite.stem}-{args.plans}.csv")
    costs = {x[:2]: x.costs for x in collect(path, Record, run, runs, args.jobs) if x.costs}
    both = [x.name for x in tasks if all((x.name, y) in costs for y in COMMANDS)]
    finished = [sum(y == name for _, y in costs) for name in COMMANDS]
    print_table(["tasks", *COMMANDS, "both"], [[len(tasks), *finished, len(both)]])
    for name in both:
        if costs[name, "mph"] != costs[name, "kstar"]:
            print(f"The costs differ on {name}.")


if __name__ == "__main__":
    main()
