"""Task lists, result files that a run can resume from, and printed tables."""

import csv
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_type_hints

R = TypeVar("R", bound=tuple[Any, ...])


class Task(NamedTuple):
    name: str
    domain: Path
    problem: Path


def read_suite(path: Path) -> list[Task]:
    """A domain and a problem on each line, relative to the list's folder."""
    if not path.is_file():
        raise SystemExit(f"{path}: no such task list")
    tasks = []
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if names := line.partition("#")[0].split():
            files = [(path.parent / name).resolve() for name in names]
            if len(files) != 2 or not all(file.is_file() for file in files):
                raise SystemExit(f"{path}:{number}: expected a domain file and a problem file")
            tasks.append(Task(names[1], *files))
    return tasks


def collect(
    path: Path,
    kind: type[R],
    function: Callable[..., R],
    runs: dict[tuple[str, str], tuple],
    jobs: int,
) -> list[R]:
    """The record of each run. A record's first two fields are its key in `runs`, which has the
    function's arguments. Runs that the CSV file has already are not repeated."""
    fields = get_type_hints(kind)
    known: dict[tuple[str, str], R] = {}
    path.parent.mkdir(parents=True, exist_ok=True)
    with open(path, "a+", newline="") as file, ProcessPoolExecutor(jobs) as pool:
        file.seek(0)
        rows, writer = list(csv.reader(file)), csv.writer(file)
        for row in rows[1:]:
            values: Any = [read(text) for read, text in zip(fields.values(), row, strict=True)]
            known[row[0], row[1]] = kind(*values)
        if not rows:
            writer.writerow(fields)
        pending = {key: pool.submit(function, *runs[key]) for key in runs if key not in known}
        try:
            for key, future in pending.items():
                known[key] = future.result()
                writer.writerow(known[key])
                file.flush()
                print(*known[key], flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    return [known[key] for key in runs]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = [list(header), *[[str(cell) for cell in row] for row in rows]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    print()
    for row in cells:
        print("| " + " | ".join(map(str.ljust, row, widths)) + " |")
