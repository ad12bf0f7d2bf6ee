"""Our translator beside Fast Downward's: time, memory and number of variables."""

import argparse
import re
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.planners import PEER_PYTHON, fast_downward
from benchmarks.processes import measure
from benchmarks.tables import collect, print_table, read_suite
from benchmarks.val import judge
from planner import Plan

COMMANDS = {
    "mph": [sys.executable, "-m", "translate"],
    "downward": [PEER_PYTHON, "-m", "fast_downward.translate"],
}


class Translation(NamedTuple):
    task: str
    translator: str
    seconds: float
    megabytes: float
    variables: int  # 0 if it did not finish
    search: str  # what lama-first made of the file


def translate(
    task: str, domain: Path, problem: Path, translator: str, limit: float, search_limit: float
) -> Translation:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run = measure([*COMMANDS[translator], str(domain), str(problem)], folder, limit)
        match = re.search(r"Translator variables: (\d+)", run.log) if run.code == 0 else None
        search = "not run"
        if match and search_limit and translator == "mph":
            search = _search(folder, domain, problem, search_limit)
    variables = int(match[1]) if match else 0
    return Translation(
        task, translator, round(run.seconds, 3), round(run.megabytes), variables, search
    )


def _search(folder: Path, domain: Path, problem: Path, limit: float) -> str:
    run = measure([*fast_downward(), "--alias", "lama-first", "output.sas"], folder, limit)
    if run.code == 0:
        path = folder / "sas_plan"
        cost, validator = judge(domain, problem, path, Plan.read(path))
        return "invalid" if cost is None else f"valid by {validator}"
    return "timeout" if run.seconds >= limit else f"exit {run.code}"


def summary(records: list[Translation]) -> list[tuple[str, object]]:
    pairs = list(zip(records[::2], records[1::2], strict=True))
    both = [(a, b) for a, b in pairs if a.variables and b.variables]
    # Where the peer was stopped, its time so far understates the ratio.
    slow = [(a, b) for a, b in pairs if b.seconds > 1]
    speed = [b.seconds / a.seconds for a, b in slow] or [1]
    searches = [a.search for a, _ in pairs]
    return [
        ("tasks", len(pairs)),
        ("translated by mph", sum(a.variables > 0 for a, _ in pairs)),
        ("translated by downward", sum(b.variables > 0 for _, b in pairs)),
        ("tasks where downward needs over 1 s", len(slow)),
        ("  times faster, geometric mean", f"{geometric_mean(speed):.1f}"),
        ("  times faster, least", f"{min(speed):.1f}"),
        (
            "  memory ratio, greatest",
            f"{max((a.megabytes / b.megabytes for a, b in slow), default=1):.2f}",
        ),
        (
            "variables ratio, geometric mean",
            f"{geometric_mean([a.variables / b.variables for a, b in both] or [1]):.3f}",
        ),
        *[(f"lama-first on our file: {x}", searches.count(x)) for x in sorted(set(searches))],
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--search-limit", type=float, default=5, help="0 for no search")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--csv", type=Path, help="resumed if it exists")
    args = parser.parse_args()
    runs = {
        (task.name, translator): (*task, translator, args.time_limit, args.search_limit)
        for task in read_suite(args.suite)
        for translator in COMMANDS
    }
    path = args.csv or Path("results", f"translation-{args.suite.stem}.csv")
    records = collect(path, Translation, translate, runs, args.jobs)
    print_table(["measure", "value"], summary(records))
    print(f"\nEvery run is in {path}.")
    if invalid := [record.task for record in records if record.search == "invalid"]:
        raise SystemExit(f"invalid plans from our output.sas: {' '.join(invalid)}")


if __name__ == "__main__":
    main()
