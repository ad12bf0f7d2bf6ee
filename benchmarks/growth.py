"""Whether time and memory grow in step with the job: each at one size and at four times that."""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.generate import DOMAINS
from benchmarks.processes import Measurement, measure
from benchmarks.tables import print_table

# Writes the files for a size into the folder, and gives the arguments of Python.
Job = Callable[[Path, int], list[str]]

FILES = ["domain.pddl", "problem.pddl"]
FACTOR = 4
TIME_LIMIT = 120


def _write(folder: Path, domain: str, size: int, init: str, goal: str) -> None:
    objects = " ".join(f"o{i}" for i in range(size))
    (folder / FILES[0]).write_text(f"(define (domain d) {domain})")
    (folder / FILES[1]).write_text(
        f"(define (problem p) (:domain d) (:objects {objects}) (:init {init}) (:goal (and {goal})))"
    )


def many_plans(folder: Path, size: int) -> list[str]:
    task = [str(DOMAINS / "gripper" / name) for name in ("domain.pddl", "p4.pddl")]
    return ["-m", "planner", "--plans", str(size), *task]


def report(folder: Path, size: int) -> list[str]:
    domain = """(:functions (v ?o))
      (:action up :parameters (?o) :precondition (< (v ?o) 10) :effect (increase (v ?o) 1))"""
    init = " ".join(f"(= (v o{i}) 0)" for i in range(size))
    _write(folder, domain, size, init, " ".join(f"(>= (v o{i}) 3)" for i in range(size)))
    return ["-m", "planner", "--report", "report.html", *FILES]


def universal_effect(folder: Path, size: int) -> list[str]:
    domain = """(:predicates (done ?a) (edge ?a ?b)) (:functions (x))
      (:action go :precondition (< (x) 5)
        :effect (and (increase (x) 1) (forall (?a ?b) (when (edge ?a ?b) (done ?b)))))"""
    edges = " ".join(f"(edge o{i - 1} o{i})" for i in range(1, size))
    _write(folder, domain, size, f"(= (x) 0) {edges}", "(done o1)")
    return ["-m", "planner", *FILES]


def flat_plan(folder: Path, size: int, rule: str = "", needs: str = "(not (done ?o))") -> list[str]:
    domain = f"""(:predicates (done ?o) (open ?o)) {rule}
      (:action do :parameters (?o) :precondition {needs} :effect (done ?o))"""
    _write(folder, domain, size, "", "(done o0)")
    (folder / "plan").write_text("".join(f"(do o{i})\n" for i in range(size)))
    return ["-m", "planner.validate", *FILES, "plan"]


def flat_plan_with_axioms(folder: Path, size: int) -> list[str]:
    return flat_plan(folder, size, "(:derived (open ?o) (not (done ?o)))", "(open ?o)")


JOBS: dict[str, tuple[Job, int]] = {
    "plans listed by --plans": (many_plans, 2_500),
    "fluents in a --report": (report, 250),
    "instances of a universal effect, with numbers": (universal_effect, 5_000),
    "steps of a flat plan to validate": (flat_plan, 20_000),
    "steps to validate, with derived predicates": (flat_plan_with_axioms, 20_000),
}


def measured(job: Job, size: int) -> Measurement:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        done = measure([sys.executable, *job(folder, size)], folder, TIME_LIMIT)
    if done.code:
        raise SystemExit(f"{job.__name__} at size {size} ended with {done.code}:\n{done.log}")
    return done


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    rows = []
    for name, (job, size) in JOBS.items():
        small, large = measured(job, size), measured(job, FACTOR * size)
        time = f"{large.seconds:.1f} s, {large.seconds / small.seconds:.1f} times"
        memory = f"{large.megabytes:.0f} MB, {large.megabytes / small.megabytes:.1f} times"
        rows.append([f"{FACTOR * size:,} {name}", time, memory])
    print_table(["job", "time, against a quarter of the job", "memory"], rows)


if __name__ == "__main__":
    main()
