"""Any task list beside a peer: coverage, agile score and cost for each domain."""

import argparse
import re
from collections.abc import Container
from math import log
from pathlib import Path
from statistics import geometric_mean
from typing import Protocol

from benchmarks.planners import OPTIMAL, PLANNERS, Record, run_planner
from benchmarks.tables import collect, print_table, read_suite

MAXIMISES = re.compile(r":metric\s+maximize", re.IGNORECASE)
TOLERANCE = 1e-3  # VAL rounds its values.


class Timed(Protocol):
    @property
    def outcome(self) -> str: ...
    @property
    def seconds(self) -> float: ...


def agile_score(record: Timed, limit: float) -> float:
    if record.outcome != "solved" or record.seconds > limit:
        return 0
    return 1 if record.seconds <= 1 else 1 - log(record.seconds) / log(limit)


def summarise(records: list[Record], planners: list[str], limit: float) -> list[str]:
    """Solved and agile score for each planner, then each one's cost relative to the last one's."""
    solved = {
        name: {r.task: r for r in records if r.planner == name and r.outcome == "solved"}
        for name in planners
    }
    cells = [str(len(solved[name])) for name in planners]
    cells += [f"{sum(agile_score(r, limit) for r in solved[n].values()):.1f}" for n in planners]
    peer = solved[planners[-1]]
    for name in planners[:-1]:
        pairs = [(r.cost, peer[task].cost) for task, r in solved[name].items() if task in peer]
        ratios = [ours / theirs for ours, theirs in pairs if ours > 0 and theirs > 0]
        cells.append(f"{geometric_mean(ratios):.3f}" if ratios else "-")
    return cells


def duel(records: list[Record], name: str, peer: str, maximising: set[str]) -> str:
    """On how many tasks that both have solved its plan is better, as good, and worse."""
    values = {(r.task, r.planner): r.cost for r in records if r.outcome == "solved"}
    gains = [
        (ours - values[task, peer]) * (1 if task in maximising else -1)
        for (task, planner), ours in values.items()
        if planner == name and (task, peer) in values
    ]
    better, worse = sum(x > TOLERANCE for x in gains), sum(x < -TOLERANCE for x in gains)
    return f"{better} : {len(gains) - better - worse} : {worse}"


def faults(records: list[Record], maximising: Container[str] = ()) -> list[str]:
    def cost(record: Record) -> float:
        return -record.cost if record.task in maximising else record.cost

    solved = [record for record in records if record.outcome == "solved"]
    cheapest = {record.task: cost(record) for record in sorted(solved, key=cost, reverse=True)}
    return [
        f"{r.planner} on {r.task}: wrong answer ({r.outcome})"
        for r in records
        if r.outcome == "invalid"
        or (r.outcome == "unsolvable" and r.task in cheapest)
        or (
            r.outcome == "solved"
            and r.planner in OPTIMAL
            and cost(r) > cheapest[r.task] + TOLERANCE
        )
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--planners", nargs="+", choices=PLANNERS, default=["mph", "lama-first"])
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--csv", type=Path, help="resumed if it exists")
    args = parser.parse_args()
    planners, limit = args.planners, args.time_limit
    tasks = read_suite(args.suite)
    maximising = {x.name for x in tasks if MAXIMISES.search(x.problem.read_text(errors="replace"))}
    runs = {(task.name, planner): (planner, *task, limit) for task in tasks for planner in planners}
    path = args.csv or Path("results", f"ipc-{args.suite.stem}-{limit:g}s.csv")
    records = collect(path, Record, run_planner, runs, args.jobs)
    domains: dict[str, list[Record]] = {}
    for record in records:
        domains.setdefault(str(Path(record.task).parent), []).append(record)
    header = ["domain", "tasks"]
    header += [f"{what} {name}" for what in ("solved", "agile") for name in planners]
    header += [f"cost {name} / {planners[-1]}" for name in planners[:-1]]
    print_table(
        header,
        [
            [name, len(group) // len(planners), *summarise(group, planners, limit)]
            for name, group in (*domains.items(), ("all", records))
        ],
    )
    for name in planners[:-1]:
        score = duel(records, name, planners[-1], maximising)
        print(f"\n{name} against {planners[-1]}, better : as good : worse = {score}")
    print(f"\nEvery run is in {path}.")
    if found := faults(records, maximising):
        raise SystemExit("\n".join(found))


if __name__ == "__main__":
    main()
