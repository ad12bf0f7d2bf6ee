"""The choice between grounding and doing without, and whose limits bind what."""

import json
import signal
import subprocess

import pytest

import planner
from benchmarks.generate import generate
from tests.cli.test_limits import WIDE
from tests.helpers import ENVIRONMENT, bundled, command, endless_task, run, texts, write_pddl

# Pigeons again, with an action that has 31^5 ground instances.
WIDE_AND_ENDLESS = (
    endless_task()[0].replace("(out ?p)", "(note ?a ?b ?c ?d ?e) (out ?p)", 1)[:-1]
    + "(:action note :parameters (?a ?b ?c ?d ?e - pigeon) :effect (note ?a ?b ?c ?d ?e)))",
    endless_task()[1],
)


def test_a_cheap_task_is_grounded_unless_that_is_ruled_out(tmp_path):
    assert "Translator operators" in run(tmp_path, *bundled("gripper", 4)).stdout
    done = run(tmp_path, "--grounding", "never", *bundled("gripper", 4))
    assert done.returncode == 0 and "Translator operators" not in done.stdout
    assert "translate exit code: 0" in done.stdout and "search exit code: 0" in done.stdout


def test_the_log_says_why_only_grounding_ran(tmp_path):
    done = run(tmp_path, "--optimal", *bundled("rings", 5))
    assert done.returncode == 0 and "No planning without grounding: a plan is proved" in done.stdout


@pytest.mark.parametrize(
    ("flags", "task", "cause"),
    [
        ([], ("shuttle", 10), "numeric fluents"),
        (["--engine", "exact"], ("hanoi", 3), "the exact engine"),
        (["--engine", "mph", "--width", "7"], ("hanoi", 3), "a width"),
        (["--translate"], ("hanoi", 3), "a SAS file"),
    ],
)
def test_never_is_refused_with_the_cause(flags, task, cause, tmp_path):
    (tmp_path / "sas_plan").write_text("(old)\n")
    done = run(tmp_path, "--grounding", "never", *flags, *bundled(*task))
    assert done.returncode == 34 and cause in done.stderr
    assert (tmp_path / "sas_plan").read_text() == "(old)\n"


def test_the_api_has_the_same_choice():
    with pytest.raises(planner.UnsupportedError, match="needs grounding"):
        planner.solve(*bundled("shuttle", 10), grounding="never")
    with pytest.raises(ValueError, match="grounding"):
        planner.solve(*bundled("rings", 5), grounding="sometimes")
    assert planner.solve(*texts(*WIDE)).plan.length == 1
    assert planner.solve(*texts(*WIDE), grounding="always", time_limit=0.3).status == "timeout"


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        (["--overall-time-limit", "2"], 23),
        (["--translate-time-limit", "0.6", "--search-time-limit", "5"], 23),
        (["--translate-memory-limit", "60M", "--search-time-limit", "2"], 23),
        (["--translate-time-limit", "1", "--engine", "mph", "--no-macros", "--width", "3"], 21),
        (["--overall-memory-limit", "150M", "--grounding", "never"], 22),
        (["--translate-time-limit", "1", "--keep-sas-file"], 21),
    ],
)
@pytest.mark.slow
def test_the_translators_limits_end_the_run_only_if_nothing_else_is_left(flags, code, tmp_path):
    done = run(tmp_path, *flags, *write_pddl(tmp_path, *WIDE_AND_ENDLESS))
    assert (done.returncode, done.stderr) == (code, "")


def test_grounding_goes_on_when_the_lifted_side_has_given_up(tmp_path):
    files = write_pddl(tmp_path, WIDE[0].replace("(done))))", "(not (done)))))"), WIDE[1])
    done = run(tmp_path, "--engine", "mph", "--translate-memory-limit", "150M", *files)
    assert (done.returncode, done.stderr) == (20, "")


def test_a_signal_reaches_the_lifted_kernels(tmp_path):
    args = command("planner", "--grounding", "never", *write_pddl(tmp_path, *WIDE_AND_ENDLESS))
    with subprocess.Popen(args, cwd=tmp_path, env=ENVIRONMENT, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        process.terminate()
        assert process.wait(60) == -signal.SIGTERM


def test_the_same_input_gives_the_same_plan(tmp_path):
    task = write_pddl(
        tmp_path, bundled("logistics", 4)[0].read_text(), generate("logistics", 60, 1)
    )
    plans = set()
    for seed in "123":
        done = run(
            tmp_path, "--json", "--grounding", "never", *task, environment={"PYTHONHASHSEED": seed}
        )
        assert json.loads(done.stdout)["status"] == "solved"
        plans.add((tmp_path / "sas_plan").read_text())
    assert len(plans) == 1
