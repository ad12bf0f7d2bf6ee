"""The families with long plans: our length beside the optimum, and how far lama-first gets."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.families import FAMILIES
from benchmarks.ipc import faults
from benchmarks.planners import Record, run_planner
from benchmarks.tables import collect, print_table

PEER_SIZES = (6, 9, 12, 15, 18, 21, 24, 27, 30)


def measure(family: str, size: int, seed: int, planner: str, limit: float, csv: Path) -> Record:
    name = f"{family}-{size}-{seed}"
    with tempfile.TemporaryDirectory() as folder:
        files = FAMILIES[family](size, seed).write(Path(folder))
        runs = {(name, planner): (planner, name, *files, limit)}
        return collect(csv, Record, run_planner, runs, 1)[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--size", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--out", type=Path, default=Path("results"))
    args = parser.parse_args()
    csv = args.out / "families.csv"
    csv.unlink(missing_ok=True)
    rows, records = [], []
    for family in args.families:
        ours = measure(family, args.size, args.seed, "mph", args.time_limit, csv)
        records.append(ours)
        reach = "-"
        for size in PEER_SIZES:
            # The classic task, as a random one may happen to be short.
            if measure(family, size, 0, "lama-first", args.time_limit, csv).outcome != "solved":
                break
            reach = str(size)
        optimum = FAMILIES[family](args.size, args.seed).optimum
        length = f"{ours.length:,}" if ours.outcome == "solved" else ours.outcome
        rows.append([family, length, f"{optimum:,}", f"{ours.seconds:.1f} s", reach])
    print_table([f"family, size {args.size}", "MPH", "optimum", "time", "lama-first's reach"], rows)
    if found := faults(records):
        raise SystemExit("\n".join(found))


if __name__ == "__main__":
    main()
