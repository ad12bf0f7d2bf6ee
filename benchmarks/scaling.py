"""Blocksworld and Hanoi of growing size, beside lama-first, Tyr and pyperplan."""

import argparse
import tempfile
from math import log2
from pathlib import Path

from benchmarks.families import FAMILIES
from benchmarks.generate import write_task
from benchmarks.ipc import faults
from benchmarks.planners import Record, run_planner
from benchmarks.processes import measure
from benchmarks.tables import collect, print_table
from benchmarks.translation import COMMANDS

SIZES = {
    "blocksworld": (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000),
    "hanoi": (3, 6, 9, 12, 15, 20, 32, 64, 128, 250, 500, 1000),
}
PLANNERS = ("mph", "lama-first", "tyr", "pyperplan")
# Our largest task of each domain is timed beside Fast Downward's translator on this size.
TRANSLATED = {"blocksworld": 200, "hanoi": 64}
Curves = dict[str, dict[int, Record]]


def climb(domain: str, planner: str, limit: float, csv: Path) -> dict[int, Record]:
    """Ever larger tasks, up to the first that the planner fails on."""
    records = {}
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES[domain]:
            name = f"{domain}-{size}"
            runs = {
                (name, planner): (planner, name, *write_task(domain, size, Path(folder)), limit)
            }
            (records[size],) = collect(csv, Record, run_planner, runs, 1)
            if records[size].outcome != "solved":
                break
    return records


def against_translation(csv: Path) -> list[list[str]]:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for domain, size in TRANSLATED.items():
            large = SIZES[domain][-1]
            if domain == "hanoi":  # from any layout to any other
                files = FAMILIES[domain](large, 7).write(folder)
            else:
                files = write_task(domain, large, folder)
            key = f"{domain}-{large}-random", "mph"
            (ours,) = collect(csv, Record, run_planner, {key: ("mph", key[0], *files, 120)}, 1)
            command = [*COMMANDS["downward"], *map(str, write_task(domain, size, folder))]
            peer = measure(command, folder, 300)
            ratio = f"{ours.seconds / peer.seconds:.2f}"
            rows.append([key[0], cell(ours), f"size {size}: {peer.seconds:.1f} s", ratio])
    return rows


def plot(results: dict[str, Curves], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6), layout="constrained")
    for row, field in zip(figure.subplots(2, len(results)), ("seconds", "megabytes"), strict=True):
        for axes, (domain, curves) in zip(row, results.items(), strict=True):
            for planner, records in curves.items():
                values = {size: getattr(record, field) for size, record in records.items()}
                solved = [size for size, record in records.items() if record.outcome == "solved"]
                (line,) = axes.plot(solved, [values[size] for size in solved], "o-", label=planner)
                for size in values.keys() - set(solved):
                    axes.plot(size, values[size], "x", color=line.get_color())
            label = f"{field} (x: not solved)"
            axes.set(title=domain, xlabel="size", ylabel=label, xscale="log", yscale="log")
    figure.axes[0].legend()
    figure.savefig(path, dpi=100)


def cell(record: Record | None) -> str:
    if record is None or record.outcome != "solved":
        return record.outcome if record else "not run"
    steps = record.length if record.length < 10**9 else f"2^{log2(record.length):.1f}"
    return f"{record.seconds:.2f} s, {record.megabytes:.0f} MB, {steps} steps"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--out", type=Path, default=Path("results"))
    args = parser.parse_args()
    csv, picture = args.out / "scaling.csv", args.out / "scaling.png"
    csv.unlink(missing_ok=True)
    results = {
        domain: {planner: climb(domain, planner, args.time_limit, csv) for planner in PLANNERS}
        for domain in SIZES
    }
    print_table(
        ["task", *PLANNERS],
        [
            [f"{domain} {size}", *[cell(curves[planner].get(size)) for planner in PLANNERS]]
            for domain, curves in results.items()
            for size in SIZES[domain]
        ],
    )
    print_table(["task", "mph", "Fast Downward translates", "ratio"], against_translation(csv))
    plot(results, picture)
    print(f"\nWrote {csv} and {picture}.")
    records = [
        r for curves in results.values() for curve in curves.values() for r in curve.values()
    ]
    if found := faults(records):
        raise SystemExit("\n".join(found))


if __name__ == "__main__":
    main()
