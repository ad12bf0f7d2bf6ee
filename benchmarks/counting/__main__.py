"""The counting families: our length over a known plan's, and the time, as n grows."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.counting.families import FAMILIES
from benchmarks.ipc import faults
from benchmarks.planners import PLANNERS, run_planner
from benchmarks.tables import print_table


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.counting", description=__doc__)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--sizes", nargs="+", type=int, default=[20, 1000, 10**6, 10**12])
    parser.add_argument("--planner", choices=PLANNERS, default="mph")
    parser.add_argument("--time-limit", type=float, default=10)
    args = parser.parse_args()
    rows, records = [], []
    for name in args.families:
        rows.append([name])
        for size in args.sizes:
            with tempfile.TemporaryDirectory() as folder:
                files = (made := FAMILIES[name](size)).write(Path(folder))
                run = run_planner(args.planner, f"{name}-{size}", *files, args.time_limit)
            records.append(run)
            solved = f"{run.length / made.optimum:.2f} in {run.seconds:.1f} s"
            rows[-1].append(solved if run.outcome == "solved" else run.outcome)
    print_table(["family", *[f"n = {x:,}" for x in args.sizes]], rows)
    if found := faults(records):
        raise SystemExit("\n".join(found))


if __name__ == "__main__":
    main()
