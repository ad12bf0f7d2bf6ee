import json
import subprocess
import sys

import pytest

from benchmarks.ipc import agile_score, faults
from benchmarks.planners import Record
from benchmarks.val import judge
from planner import Plan
from tests.helpers import ROOT, bundled, endless_task, needs_peers, needs_val, run, write_pddl


@pytest.fixture
def suite(tmp_path):
    tasks = [bundled("hanoi", 3), write_pddl(tmp_path, *endless_task(3))]
    (tmp_path / "suite.txt").write_text(
        "".join(f"{domain} {problem}\n" for domain, problem in tasks)
    )
    return tmp_path / "suite.txt"


def lab(suite, *args):
    script = ROOT / "benchmarks" / "lab_experiment.py"
    options = ["--suite", suite, "--out", suite.parent / "lab", "--planners", "mph"]
    subprocess.run(
        [sys.executable, script, *options, *args], cwd=suite.parent, check=True, capture_output=True
    )


def test_labs_own_parsers_read_our_log(suite):
    lab(suite, "--all")
    runs = json.loads((suite.parent / "lab-eval" / "properties").read_text()).values()
    solved, unsolvable = sorted(runs, key=lambda run: -run["coverage"])
    assert (solved["error"], solved["cost"], solved["plan_length"]) == ("success", 7, 7)
    assert solved["translator_operators"] == 38 and solved["planner_time_limit"] == 300
    assert {
        "expansions",
        "memory",
        "total_time",
        "planner_time",
        "translator_time_done",
    } <= solved.keys()
    assert unsolvable["unsolvable"] == 1
    assert not any(run.get("unexplained_errors") for run in runs)


def test_lab_submits_jobs_to_slurm(suite, monkeypatch):
    sbatch = suite.parent / "sbatch"
    sbatch.write_text("#!/bin/sh\necho Submitted batch job 1\n")
    sbatch.chmod(0o755)
    monkeypatch.setenv("PATH", str(suite.parent), prepend=":")
    lab(suite, "--slurm", "short", "--all")
    jobs = [
        path.read_text() for path in (suite.parent / "lab-grid-steps").iterdir() if path.is_file()
    ]
    assert sum("--partition=short" in job for job in jobs) == 5
    assert not any("--time=0\n" in job for job in jobs)


@needs_peers
@needs_val
def test_the_comparison_resumes(suite):
    first = run(suite.parent, suite, module="benchmarks.ipc")
    assert first.returncode == 0
    (results,) = (suite.parent / "results").iterdir()
    rows = results.read_text().splitlines()
    assert [row.split(",")[2] for row in rows[1:]] == [
        "solved",
        "solved",
        "unsolvable",
        "unsolvable",
    ]
    results.write_text("\n".join(rows[:-1]) + "\n")
    run(suite.parent, suite, module="benchmarks.ipc")
    again = results.read_text().splitlines()
    assert again[:-1] == rows[:-1] and len(again) == len(rows)


def test_ablation_runs_a_task_again_without_its_finder(suite):
    assert (
        run(suite.parent, suite, "--csv", "runs.csv", module="benchmarks.ablation").returncode == 0
    )
    rows = [row.split(",") for row in (suite.parent / "runs.csv").read_text().splitlines()]
    _, solved, unsolvable, *again = rows
    credits = [(row[0], name) for row in (solved, unsolvable) for name in row[5].split()]
    assert solved[5] and unsolvable[5] and sorted(credits) == sorted((x[0], x[1]) for x in again)
    assert all(row[2] == "solved" and row[1] not in row[5].split() for row in again)


def test_scores_and_faults():
    solved = Record("task", "a", "solved", 0.5, 0, 1, 1, "")
    scores = [agile_score(solved._replace(seconds=seconds), 100) for seconds in (0.5, 10, 101)]
    assert scores == pytest.approx([1, 0.5, 0])
    denied = solved._replace(planner="b", outcome="unsolvable")
    assert faults([solved, denied]) == ["b on task: wrong answer (unsolvable)"] and not faults(
        [denied]
    )


@needs_val
@pytest.mark.parametrize(("step", "cost"), [("(take x)", 1), ("(take x) (take x)", None)])
def test_a_task_that_val_cannot_type_is_no_verdict_on_the_plan(step, cost, tmp_path):
    domain = """(define (domain d) (:requirements :adl) (:types box) (:predicates (left ?x))
      (:action take :parameters (?b - box) :precondition (left ?b) :effect (not (left ?b))))"""
    problem = """(define (problem p) (:domain d) (:objects x - box)
      (:init (left x)) (:goal (not (left x))))"""
    path = tmp_path / "plan"
    path.write_text(step.replace(") ", ")\n"))
    files = write_pddl(tmp_path, domain, problem)
    assert judge(*files, path, Plan.read(path)) == (cost, "planner.validate")
