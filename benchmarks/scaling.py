"""Blocksworld and Hanoi of growing size, beside lama-first and pyperplan."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.generate import write_task
from benchmarks.ipc import faults
from benchmarks.planners import Record, run_planner
from benchmarks.tables import collect, print_table

SIZES = {"blocksworld": (5, 10, 20, 35, 50, 100, 200), "hanoi": (3, 6, 9, 12, 15, 20, 32, 48, 64)}
PLANNERS = ("mph", "lama-first", "pyperplan")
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


def plot(results: dict[str, Curves], limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, (domain, curves) in zip(
        figure.subplots(1, len(results)), results.items(), strict=True
    ):
        for planner, records in curves.items():
            times = {size: r.seconds for size, r in records.items() if r.outcome == "solved"}
            (line,) = axes.plot(list(times), list(times.values()), "o-", label=planner)
            for size in records.keys() - times.keys():
                axes.plot(size, limit, "x", color=line.get_color())
        axes.set(title=domain, xlabel="size", ylabel="seconds (x: not solved)", yscale="log")
        axes.legend()
    figure.savefig(path, dpi=100)


def cell(record: Record | None) -> str:
    if record is None or record.outcome != "solved":
        return record.outcome if record else "not run"
    return f"{record.seconds:.2f} s, {record.length} steps"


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
    plot(results, args.time_limit, picture)
    print(f"\nWrote {csv} and {picture}.")
    records = [
        r for curves in results.values() for curve in curves.values() for r in curve.values()
    ]
    if found := faults(records):
        raise SystemExit("\n".join(found))


if __name__ == "__main__":
    main()
