"""The puzzles: our plan's length and time, and the largest size that lama-first solves."""

import argparse
import tempfile
from pathlib import Path
from statistics import mean

from benchmarks.ipc import faults
from benchmarks.planners import Record, run_planner
from benchmarks.puzzles import IMPOSSIBLE, PUZZLES
from benchmarks.tables import print_table

ALL = PUZZLES | IMPOSSIBLE


def measure(name: str, size: int, seed: int, planner: str, limit: float) -> Record:
    with tempfile.TemporaryDirectory() as folder:
        files = ALL[name].make(size, seed).write(Path(folder))
        record = run_planner(planner, f"{name}-{size}", *files, limit)
    print(*record, flush=True)
    return record


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.puzzles", description=__doc__)
    parser.add_argument("--puzzles", nargs="+", choices=ALL, default=list(ALL), metavar="NAME")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1], help="for a mean")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--alone", action="store_true", help="without lama-first")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the tasks")
    args = parser.parse_args()
    rows, records = [], []
    for name in args.puzzles:
        make, size, small = ALL[name]
        if args.write:
            make(size, args.seeds[0]).write(args.write / name)
            continue
        ours = [measure(name, size, seed, "mph", args.time_limit) for seed in args.seeds]
        records += ours
        reach = "-"
        while not args.alone and small <= size:
            peer = measure(name, small, args.seeds[0], "lama-first", args.time_limit)
            if peer.outcome not in ("solved", "unsolvable"):
                break
            reach, small = str(small), small + 1 + small // 4
        unsolved = [run.outcome for run in ours if run.outcome != "solved"]
        length = unsolved[0] if unsolved else f"{mean(run.length for run in ours):,.0f}"
        time = f"{mean(run.seconds for run in ours):.1f} s"
        rows.append([name, size, length, time, f"{max(run.megabytes for run in ours)} MB", reach])
    if rows:
        print_table(["puzzle", "size", "MPH", "time", "memory", "lama-first's reach"], rows)
    if found := faults(records):
        raise SystemExit("\n".join(found))


if __name__ == "__main__":
    main()
