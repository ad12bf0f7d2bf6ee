import os
import pty
import resource
import signal
import subprocess
import sys

import pytest

from benchmarks import growth
from planner import Plan, validate_plan
from tests.helpers import ENVIRONMENT, bundled, command, endless_task, run, write_pddl

OBJECTS = " ".join(f"o{i}" for i in range(60))
WIDE = (
    """(define (domain wide) (:predicates (p ?a ?b ?c ?d ?e) (done))
      (:action make :parameters (?a ?b ?c ?d ?e) :effect (and (p ?a ?b ?c ?d ?e) (done))))""",
    f"(define (problem p) (:domain wide) (:objects {OBJECTS}) (:goal (done)))",
)


@pytest.mark.parametrize(
    ("task", "flags", "code"),
    [
        (WIDE, ["--translate-time-limit", "1", "--grounding", "always"], 21),
        (WIDE, ["--overall-memory-limit", "200M", "--grounding", "always"], 20),
        (endless_task(), ["--overall-time-limit", "2s"], 23),
        (endless_task(), ["--search-time-limit", "1", "--engine", "exact", "--width", "9"], 23),
        (endless_task(), ["--search-memory-limit", "90M"], 22),
    ],
)
@pytest.mark.slow
def test_limits_strike_inside_compiled_loops(task, flags, code, tmp_path):
    (tmp_path / "sas_plan").write_text("(stale)\n")
    done = run(tmp_path, *flags, *write_pddl(tmp_path, *task))
    assert (done.returncode, done.stderr) == (code, "")
    assert f"exit code: {code}" in done.stdout
    assert len(list(tmp_path.iterdir())) == 2


def test_a_cpu_limit_from_outside(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (2, 3))

    assert run(tmp_path, *write_pddl(tmp_path, *endless_task()), preexec_fn=limit).returncode == 23


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_ends_the_run_by_that_signal(number, tmp_path):
    args = command("planner", *write_pddl(tmp_path, *endless_task()))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(args, cwd=tmp_path, env=ENVIRONMENT, text=True, **pipes) as process:
        next(line for line in process.stdout if line.startswith("translate exit code"))
        process.send_signal(number)
        _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (-number, "")


LARGEST = "9" * 40 + "e99"
SMALLEST = "0." + "0" * 39 + "1e-99"


def counting(step, goal):
    domain = f"""(define (domain d) (:functions (x) (y))
      (:action up :effect (increase (x) {step}))
      (:action trade :precondition (>= (x) 3) :effect (and (decrease (x) 3) (increase (y) 2))))"""
    problem = f"""(define (problem p) (:domain d) (:init (= (x) 0) (= (y) 0))
      (:goal (and (>= (x) {goal}) (>= (y) {goal}))))"""
    return domain, problem


EXTREMES = pytest.mark.parametrize(
    "task",
    [counting(1, "1e45"), counting(1, LARGEST), counting(SMALLEST, LARGEST)],
    ids=["large", "largest", "smallest step"],
)


@EXTREMES
@pytest.mark.parametrize(
    "flags", [[], ["--anytime"], ["--optimal"], ["--engine", "search"]], ids=" ".join
)
@pytest.mark.slow
def test_the_time_limit_holds_at_any_size_of_number(task, flags, tmp_path):
    """A loop without a checkpoint would run into the hard limit, which kills."""

    def limit():
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    files = write_pddl(tmp_path, *task)
    done = run(tmp_path, "--overall-time-limit", 2, *flags, *files, preexec_fn=limit)
    assert done.returncode in ((0, 22, 23) if flags else (0,))


@EXTREMES
@pytest.mark.slow
def test_a_signal_ends_the_run_at_any_size_of_number(task, tmp_path):
    args = command("planner", "--anytime", *write_pddl(tmp_path, *task))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(args, cwd=tmp_path, env=ENVIRONMENT, text=True, **pipes) as process:
        try:
            next(line for line in process.stdout if line.startswith("Plan length"))
            process.terminate()
            _, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode in (0, -signal.SIGTERM) and not errors


@pytest.mark.slow
def test_a_long_flat_plan_is_validated_within_a_memory_limit(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))

    for job in (growth.flat_plan, growth.flat_plan_with_axioms):
        _, module, *files = job(tmp_path, 80_000)
        assert "Plan valid" in run(tmp_path, *files, module=module, preexec_fn=limit).stdout


@pytest.mark.parametrize(
    "blow",
    ["signal.raise_signal(signal.SIGXCPU)", "signal.raise_signal(signal.SIGTERM)", "bytes(2**60)"],
)
def test_a_plan_is_saved_when_a_limit_strikes_during_shortening(blow, tmp_path):
    script = f"""
import signal, planner.plans.shortening.stretch, planner.cli.main
planner.plans.shortening.stretch.eliminate = lambda *args: print("struck") or {blow}
planner.cli.main.run()"""
    task = bundled("gripper", 4)
    done = subprocess.run(
        [sys.executable, "-c", script, *task], cwd=tmp_path, env=ENVIRONMENT, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"") and b"struck" in done.stdout
    assert validate_plan(*task, Plan.read(tmp_path / "sas_plan")) >= 11


@pytest.mark.slow
def test_progress_shows_on_a_terminal_only(tmp_path):
    args = ["--overall-time-limit", 2, *write_pddl(tmp_path, *endless_task())]
    assert "\x1b" not in run(tmp_path, *args).stdout
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        command("planner", "--style=downward", *args),
        cwd=tmp_path,
        env=ENVIRONMENT,
        stdout=terminal,
    ):
        os.close(terminal)
        shown = b""
        while b"Planner time" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert b"planning: 30/31 goals" in shown and b"states" in shown


@pytest.mark.slow
@pytest.mark.parametrize("megabytes", range(100, 280, 20))
def test_a_solver_that_does_not_fit_is_left_out(megabytes, tmp_path):
    files = bundled("workshop", 10**6)
    done = run(tmp_path, "--overall-memory-limit", f"{megabytes}M", *files)
    assert (done.returncode, done.stderr) == (0, "")
