"""python -m tests.checks.fuzz pddl|sas|plan SECONDS: any file gives a result or an InputError."""

import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["planner", "translate"]):
    from planner import InputError, InvalidPlan, Plan, validate_plan
    from planner.mph import Instance
    from translate import read_sas, write_sas
    from translate.reading.source import from_file
    from translate.reading.task import read_task

from tests.helpers import DATA, bundled

BORDER = b"\n@@@\n"  # between the domain and the problem


def pddl(data, folder):
    domain, _, problem = data.partition(BORDER)
    (folder / "domain").write_bytes(domain)
    (folder / "problem").write_bytes(problem)
    read_task(from_file(folder / "domain"), from_file(folder / "problem"))


def sas(data, folder):
    (folder / "task").write_bytes(data)
    task = read_sas(folder / "task")
    instance = Instance(task)
    instance.actions_at(instance.init)
    write_sas(task, folder / "task")


def plan(data, folder):
    (folder / "plan").write_bytes(data)
    read = Plan.read(folder / "plan")
    assert len(read[:50]) == min(read.length, 50)
    with suppress(InvalidPlan):
        validate_plan(*bundled("hanoi", 5), read)


def samples(reader):
    if reader == "pddl":
        for case in (DATA / "cases").iterdir():
            yield BORDER.join((case / f"{x}.pddl").read_bytes() for x in ("domain", "problem"))
    else:
        files = DATA.glob("format-*/*")
        yield from (x.read_bytes() for x in files if (x.suffix == ".sas") == (reader == "sas"))
    if reader == "sas":
        from tests.reference.random_sas import random_task

        yield from (random_task(seed).text.encode() for seed in range(9))


def main(reader, seconds):
    folder = Path(tempfile.gettempdir(), f"mph-fuzz-{reader}")
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "corpus").mkdir(parents=True)
    for index, sample in enumerate(samples(reader)):
        (folder / "corpus" / str(index)).write_bytes(sample)
    read = {"pddl": pddl, "sas": sas, "plan": plan}[reader]

    def one(data):
        with suppress(InputError):
            read(data, folder)

    flags = [f"-max_total_time={seconds}", "-max_len=4000", "-timeout=30", "-seed=1"]
    atheris.Setup([sys.argv[0], str(folder / "corpus"), f"-artifact_prefix={folder}/", *flags], one)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
