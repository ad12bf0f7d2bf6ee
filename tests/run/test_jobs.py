"""Several jobs."""

import json
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from math import inf
from pathlib import Path

import pytest

import planner
from benchmarks.generate import generate
from planner import Status
from planner.options import Options
from planner.run import worker
from planner.run.attempt import Attempt, Row, Shares, Subject
from planner.run.progress import Progress
from planner.run.record import Phase, Record
from tests.helpers import (
    ENVIRONMENT,
    bundled,
    command,
    endless_task,
    generated,
    run,
    texts,
    write_pddl,
)
from tests.reference.random_sas import random_task

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")


def family(pid):
    """The living descendants of a process, and itself."""
    parents = {}
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, parent = path.read_text().rpartition(")")[2].split()[:2]
        except OSError:
            continue
        parents[int(path.parent.name)] = int(parent) if state != "Z" else None
    found = [pid] * (parents.get(pid) is not None)
    for member in found:
        found += [child for child, parent in parents.items() if parent == member]
    return found


def until(condition):
    """However slow the machine. The test run's own limit ends a wait in vain."""
    while not (value := condition()):
        time.sleep(0.01)
    return value


@contextmanager
def started(folder, args):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(args, cwd=folder, env=ENVIRONMENT, text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("task", "flags", "length"),
    [
        (("hanoi", 30), [], 2**30 - 1),
        (("hanoi", 30), ["--grounding", "never"], 2**30 - 1),
        (("hanoi", 4), ["--engine", "exact"], 15),
        (("gripper", 4), ["--optimal"], 11),
        (("gripper", 4), ["--anytime"], 11),
        (("gripper", 4), ["--cost-bound", 11], 11),
        (("gripper", 4), ["--cost-bound", 10], None),
    ],
)
@pytest.mark.slow
def test_each_mode(task, flags, length, tmp_path):
    done = run(tmp_path, "--json", "--validate", "--jobs", 3, *flags, *bundled(*task))
    outcome = json.loads(done.stdout)
    assert (outcome["length"], done.returncode) == (length, 0 if length else 13)
    assert not outcome["warnings"]


@pytest.mark.parametrize("seed", range(6))
def test_optimal_costs_and_proofs(seed, tmp_path):
    task = random_task(seed)
    (tmp_path / "task.sas").write_text(task.text)
    done = run(tmp_path, "--json", "--jobs", "auto", "--optimal", "task.sas")
    assert json.loads(done.stdout)["cost"] == task.distances[task.init]
    assert done.returncode == (0 if task.solvable else 11)


def test_the_time_limit_counts_all_workers(tmp_path):
    files, before = write_pddl(tmp_path, *endless_task()), os.times()
    done = run(tmp_path, "--jobs", 4, "--overall-time-limit", 2, *files)
    after = os.times()
    spent = sum(after[2:4]) - sum(before[2:4])
    stated = float(done.stdout.rpartition("Planner time: ")[2][:-2])
    assert done.returncode == 23 and stated >= 2 and spent < 2 * stated


@pytest.mark.slow
def test_the_memory_limit_counts_all_workers(tmp_path):
    files = write_pddl(tmp_path, *endless_task())
    done = run(
        tmp_path, "--jobs", 2, "--grounding", "always", "--overall-memory-limit", "80M", *files
    )
    peak = int(done.stdout.partition("Peak memory: ")[2].split()[0])
    assert (done.returncode, done.stderr) == (22, "") and peak < 80 * 1024


def test_a_worker_that_dies_costs_only_its_attempt(tmp_path):
    script = """
import os, signal, planner.cli.main, planner.engines.derivation.attempts as mph
def doomed(ground):
    yield None
    os.kill(os.getpid(), signal.SIGKILL)
def faulty(ground):
    yield None
    raise KeyError("a bug")
def greedy(ground):
    yield None
    bytes(2**60)
mph.by_ranks, mph.derivation, mph.nearest_goal = doomed, faulty, greedy
planner.cli.main.run()"""
    args = [sys.executable, "-c", script, "--jobs", "2", "--optimal", *bundled("blocksworld", 12)]
    with started(tmp_path, args) as process:
        log, errors = process.communicate()
    assert (process.returncode, errors) == (0, "") and "The plan is optimal." in log
    assert "ranks was lost: its process died" in log and "derivation was lost: KeyError" in log


def test_a_worker_gives_its_turn_back_when_its_priority_falls(monkeypatch):
    monkeypatch.setattr(worker, "GRANT", inf)
    steps = (Progress(priority=priority) for priority in (30, 20, 1, 1, 1))
    attempt = Attempt(Row("", "", Shares()), Subject(Record(Options())), Shares(), steps)
    process = worker.Worker(attempt, [])
    try:
        process.grant(worker.Grant(None, Phase.FIRST, Progress(), None))
        assert [turn.event.priority for turn in process.receive().turns] == [30, 20, 1]
    finally:
        process.kill()
        process.wait()


@pytest.mark.parametrize("library", [False, True])
def test_no_worker_outlives_its_parent(library, tmp_path):
    files = write_pddl(tmp_path, *endless_task())
    script = "import planner, sys; planner.solve(*sys.argv[1:], jobs=2)"
    args = [sys.executable, "-c", script] if library else command("planner", "--jobs", 2)
    with started(tmp_path, [*args, *files]) as process:
        members = until(lambda: len(some := family(process.pid)) > 6 and some)
        process.send_signal(signal.SIGKILL)
    assert until(lambda: not any(map(family, members)))


def test_the_api_is_safe_among_threads():
    calls = [(bundled("hanoi", 30), {}), (generated("gripper", 6), {"optimal": True})] * 2
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda call: planner.solve(*call[0], jobs=2, **call[1]), calls)
        assert [(x.plan.length, x.optimal) for x in results] == [(2**30 - 1, False), (17, True)] * 2
    assert family(os.getpid()) == [os.getpid()]


def test_ever_cheaper_plans_errors_and_limits_reach_the_caller():
    files = bundled("blocksworld", 4)[0], planner.PDDLText(generate("blocksworld", 9, 3))
    *results, last = planner.solve_anytime(*files, jobs=2)
    assert last.optimal and last.plan.cost == planner.solve(*files, optimal=True).plan.cost
    assert all(a.plan.cost > b.plan.cost for a, b in pairwise(results))
    assert planner.solve(*texts(*endless_task()), jobs=2, time_limit=0.5).status == Status.TIMEOUT
    with pytest.raises(planner.InputError, match="claer"):
        planner.solve(files[0], planner.PDDLText("(define (problem p) (:goal (claer a)))"), jobs=2)
    for jobs in (0, "all", 1.5):
        with pytest.raises(ValueError, match="jobs"):
            planner.solve(*files, jobs=jobs)


def test_a_deep_plan_passes_between_processes():
    macros = [planner.Macro("m0", [planner.Step("tick")])]
    for depth in range(1, 5000):
        macros.append(planner.Macro(f"m{depth}", [macros[-1]] * 2))
    assert pickle.loads(pickle.dumps(planner.Plan(macros[-1:], macros))).length == 2**4999
