"""The families with long plans: our length beside the optimum, and how far lama-first gets."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.families import FAMILIES
from benchmarks.ipc import faults
from benchmarks.planners import Record, command, run_planner
from benchmarks.processes import measure
from benchmarks.tables import collect, print_table

PEER_SIZES = (6, 9, 12, 15, 18, 21, 24, 27, 30)


def solved(family: str, size: int, seed: int, limit: float, csv: Path) -> Record:
    name = f"{family}-{size}-{seed}"
    with tempfile.TemporaryDirectory() as folder:
        files = FAMILIES[family](size, seed).write(Path(folder))
        return collect(csv, Record, run_planner, {(name, "mph"): ("mph", name, *files, limit)}, 1)[
            0
        ]


def peer_solves(family: str, size: int, limit: float) -> bool:
    """The classic task, as a random one may happen to be short. We take the peer's word: checking
    its millions of steps one by one can take half an hour."""
    with tempfile.TemporaryDirectory() as folder:
        files = FAMILIES[family](size, 0).write(Path(folder))
        return not measure([*command("lama-first"), *map(str, files)], Path(folder), limit).code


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
        ours = solved(family, args.size, args.seed, args.time_limit, csv)
        records.append(ours)
        reach = "-"
        for size in PEER_SIZES:
            if not peer_solves(family, size, args.time_limit):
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
