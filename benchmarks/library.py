"""What a library does for MPH, and its exported macros for lama-first. Each domain's library is
learnt on the first of its tasks in the list, and domains where it stays empty are left out."""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.ipc import faults, summarise
from benchmarks.planners import Record, command, judged, run_planner
from benchmarks.processes import measure
from benchmarks.tables import Task, collect, print_table, read_suite
from planner import Plan
from planner.plans.library.reader import read_library

PAIRS = {"mph": "mph-library", "lama-first": "lama-first-export"}


def _module(name: str, *arguments: object) -> list[str]:
    return [sys.executable, "-m", f"planner.{name}", *map(str, arguments)]


def learnt(task: Task, folder: Path, seconds: float) -> Path:
    library = folder.resolve() / f"{task.problem.parent.name}.lib"
    if not library.exists():
        limit = f"--overall-time-limit={seconds:g}s"
        run = measure(_module("learn", library, *task[1:], limit), folder, 3 * seconds)
        print(task.name, run.log, flush=True)
        library.touch()  # An empty file counts as none.
    return library


def run_with(planner: str, task: Task, library: Path, seconds: float) -> Record:
    if planner in PAIRS:
        return run_planner(planner, *task, seconds)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        copy = shutil.copyfile(library, folder / "copy.lib")  # A run adds to it.
        if planner == PAIRS["mph"]:
            flags = "--macro-library", str(copy)
            return run_planner("mph", *task, seconds, flags)._replace(planner=planner)
        measure(_module("export", copy, task.domain, "--output=more.pddl"), folder, 60)
        run = measure([*command("lama-first"), "more.pddl", str(task.problem)], folder, seconds)
        record = Record(task.name, planner, "failed", round(run.seconds, 3), round(run.megabytes))
        if run.code:
            return record
        steps = measure(_module("expand", "sas_plan", "--macro-library", copy), folder, 60).log
        (folder / "steps").write_text(steps)
        macros = sum(x.name.startswith("macro-") for x in Plan.read(folder / "sas_plan"))
        return judged(record, *task[1:], folder / "steps")._replace(engine=f"{macros} macros")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--planners", nargs="+", choices=PAIRS, default=list(PAIRS))
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--training", type=float, default=15, help="seconds for each domain")
    parser.add_argument("--out", type=Path, default=Path("results", "library"), help="resumed")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    tasks, limit = read_suite(args.suite), args.time_limit
    libraries = {x.domain: learnt(x, args.out, args.training) for x in _firsts(tasks)}
    tasks = [x for x in tasks if _has_any(libraries[x.domain])]
    rows, wrong = [], []
    for plain in args.planners:
        planners = [PAIRS[plain], plain]
        runs = {(x.name, y): (y, x, libraries[x.domain], limit) for x in tasks for y in planners}
        records = collect(args.out / f"{args.suite.stem}-{plain}.csv", Record, run_with, runs, 1)
        rows.append([plain, *summarise(records, planners, limit)])
        wrong += faults(records)
    print_table(["", "solved with", "without", "agile with", "without", "cost ratio"], rows)
    if wrong:
        raise SystemExit("\n".join(wrong))


def _has_any(path: Path) -> bool:
    library = read_library(path)
    return bool(library and (library.macros or library.tables))


def _firsts(tasks: list[Task]) -> list[Task]:
    return list({x.domain: x for x in reversed(tasks)}.values())


if __name__ == "__main__":
    main()
