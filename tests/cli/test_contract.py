"""What a script written for Fast Downward relies on."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from planner import Plan, __version__
from tests.helpers import DATA, ENVIRONMENT, ROOT, bundled, command, endless_task, run, write_pddl

HANOI = bundled("hanoi", 3)


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(
    ("args", "files"),
    [
        ([*HANOI], ["sas_plan"]),
        ([HANOI[1]], ["sas_plan"]),
        ([*HANOI, "out"], ["out"]),
        (["--plan-file", "no", "--plan-file", "out", *HANOI], ["out"]),
        (["--keep-sas-file", *HANOI], ["output.sas", "sas_plan"]),
        (["--sas-file", "task", *HANOI], ["sas_plan", "task"]),
        (["--translate", *HANOI], ["output.sas"]),
        (["--macro-file", "short", *HANOI], ["sas_plan", "short"]),
        (["--max-steps", "6", *HANOI, "out"], ["macros.out"]),
        (["--max-steps", "7", *HANOI], ["sas_plan"]),
        (["--alias", "lama-first", "--log-level", "warning", "--validate", *HANOI], ["sas_plan"]),
        (["--overall-time-limit", "30M", "--search-memory-limit", "2g", *HANOI], ["sas_plan"]),
        ([*HANOI, "--evaluator", "h=ff()", "--search", "lazy_greedy([h])"], ["sas_plan"]),
        (["--search", DATA / "format-1" / "hanoi-5.sas"], ["sas_plan"]),
    ],
)
def test_a_good_run_leaves_just_its_files(args, files, tmp_path):
    done = run(tmp_path, *args)
    assert (done.returncode, done.stderr, listing(tmp_path)) == (0, "", files)


@pytest.mark.parametrize(
    ("args", "code", "word"),
    [
        ([], 36, "domain"),
        (["--plan-fiel", "x", *HANOI], 36, "--plan-file"),
        (["--width", "-1", *HANOI], 36, "whole number"),
        (["--overall-time-limit", "soon", *HANOI], 36, "5m"),
        (["--alias", "lama-frist", *HANOI], 36, "lama-first"),
        (["missing.pddl", HANOI[1]], 36, "missing.pddl"),
        ([*HANOI, "nowhere/plan"], 36, "folder"),
        (["--macro-file", "sas_plan", *HANOI], 36, "two outputs"),
        (HANOI[::-1], 31, "domain first"),
    ],
)
def test_refusals(args, code, word, tmp_path):
    done = run(tmp_path, *args)
    assert (done.returncode, listing(tmp_path)) == (code, [])
    assert word in done.stderr


@pytest.mark.parametrize(
    "name",
    [
        "domain.pddl",
        "p01-x-domain.pddl",
        "p01-domain.pddl",
        "domain_p01-x.pddl",
        "domain-p01-x.pddl",
    ],
)
def test_the_domain_is_found_beside_the_problem(name, tmp_path):
    shutil.copy(HANOI[1], tmp_path / "p01-x.pddl")
    assert run(tmp_path, "p01-x.pddl").returncode == 36
    shutil.copy(HANOI[0], tmp_path / name)
    assert run(tmp_path, "p01-x.pddl").returncode == 0


@pytest.mark.parametrize("flag", ["--plan-file", "--sas-file", "--macro-file", "--report"])
def test_pddl_is_never_overwritten(flag, tmp_path):
    for name in ("mine", "other"):
        shutil.copy(HANOI[1], tmp_path / name)
    (tmp_path / "link").symlink_to("mine")
    for name in ("mine", "other", "link"):
        assert run(tmp_path, flag, name, HANOI[0], "mine").returncode == 36
        assert (tmp_path / name).read_text() == HANOI[1].read_text()


def test_stale_plans_go_unless_the_input_is_bad(tmp_path):
    stale = ["macros.sas_plan", "sas_plan", "sas_plan.1"]
    for name in [*stale, "sas_plan.notes"]:
        (tmp_path / name).write_text("(old)\n")
    assert run(tmp_path, *HANOI[::-1]).returncode == 31
    assert listing(tmp_path) == [*stale, "sas_plan.notes"]
    done = run(tmp_path, "--engine", "mph", "--width", 1, *HANOI)
    assert (done.returncode, listing(tmp_path)) == (12, ["sas_plan.notes"])
    assert "?" in done.stdout.splitlines()


@pytest.mark.parametrize("name", ["sas_plan", "sas_plan.1", "macros.sas_plan"])
def test_a_stale_link_goes_and_its_target_stays(name, tmp_path):
    (tmp_path / "kept").write_text("(old)\n")
    (tmp_path / name).symlink_to("kept")
    assert run(tmp_path, *HANOI).returncode == 0
    assert listing(tmp_path) == ["kept", "sas_plan"]
    assert (tmp_path / "kept").read_text() == "(old)\n"


def test_only_plans_are_stale(tmp_path):
    (tmp_path / "sas_plan.2026").write_text("my notes\n")
    (tmp_path / "sas_plan.2").mkdir()
    assert run(tmp_path, *HANOI).returncode == 0
    assert listing(tmp_path) == ["sas_plan", "sas_plan.2", "sas_plan.2026"]


@pytest.mark.parametrize("flags", [[], ["--debug"]])
def test_a_bug_shows_its_traceback_on_request(flags, tmp_path):
    script = "import planner.run.phases as r, planner.cli.main as m; r.cores = None; m.run()"
    command = [sys.executable, "-c", script, *flags, *HANOI]
    done = subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 32 and "internal error" in done.stderr
    assert ("Traceback" in done.stderr) == bool(flags)


def test_an_exhausted_search_is_a_proof_and_a_stuck_mph_is_not(tmp_path):
    task = write_pddl(tmp_path, *endless_task(4))
    done = run(tmp_path, *task)
    assert done.returncode == 11 and "no solution!" in done.stdout
    assert run(tmp_path, "--engine", "mph", *task).returncode == 12


def test_a_bad_sas_file(tmp_path):
    (tmp_path / "task.sas").write_text("begin_version\n3\nend_version\nbegin_metric\n7\n")
    done = run(tmp_path, "task.sas")
    assert done.returncode == 33 and "task.sas:5:1: error" in done.stderr


def test_a_plan_too_long_to_expand(tmp_path):
    done = run(tmp_path, *bundled("hanoi", 30))
    assert (done.returncode, listing(tmp_path)) == (0, ["macros.sas_plan"])
    assert "python -m planner.expand macros.sas_plan" in done.stdout
    assert Plan.read(tmp_path / "macros.sas_plan").length == 2**30 - 1


def test_the_same_input_gives_the_same_files(tmp_path, monkeypatch):
    outputs = set()
    for seed in "123":
        monkeypatch.setitem(ENVIRONMENT, "PYTHONHASHSEED", seed)
        run(tmp_path, "--keep-sas-file", *bundled("blocksworld", 12))
        outputs.add((tmp_path / "sas_plan").read_text() + (tmp_path / "output.sas").read_text())
    assert len(outputs) == 1


def test_json(tmp_path):
    outcome = json.loads(run(tmp_path, "--json", *HANOI).stdout)
    assert (outcome["status"], outcome["length"], outcome["plan_file"]) == ("solved", 7, "sas_plan")
    assert outcome["statistics"]["operators"] == 38
    outcome = json.loads(run(tmp_path, "--json", *HANOI[::-1]).stdout)
    assert (outcome["status"], outcome["exit_code"]) == ("input-error", 31)


def test_help_and_version(tmp_path):
    assert __version__ in run(tmp_path, "--version").stdout
    done = run(tmp_path, "--help")
    assert done.returncode == 0 and "examples:" in done.stdout


def test_the_plan_can_go_to_redirected_standard_output(tmp_path):
    args = command("planner", "--validate", *HANOI, "/dev/stdout")
    with open(tmp_path / "log", "a") as log:
        subprocess.run(args, cwd=tmp_path, env=ENVIRONMENT, stdout=log, check=True)
    text = (tmp_path / "log").read_text()
    assert "Parsing" in text and "(move d3 p1 p3)\n" in text and listing(tmp_path) == ["log"]


def test_abbreviations_are_those_of_fast_downwards_flags(tmp_path):
    assert run(tmp_path, "--plan", "out", "--overall-t=9", *HANOI).returncode == 0
    assert listing(tmp_path) == ["out"]
    assert run(tmp_path, "--overall", 9, *HANOI).returncode == 36
    assert run(tmp_path, "--any", *HANOI).returncode == 36


def test_flags_that_need_no_task(tmp_path):
    assert "seq-opt-lmcut" in run(tmp_path, "--show-aliases").stdout.splitlines()
    assert __version__ in run(tmp_path, "-v").stdout
    run(tmp_path, "--keep-sas-file", "--anytime", *HANOI)
    (tmp_path / "sas_plan.notes").write_text("mine")
    assert run(tmp_path, "--cleanup").returncode == 0 and listing(tmp_path) == ["sas_plan.notes"]


def test_the_log_has_the_steps_of_a_plan_that_fits(tmp_path):
    lines = run(tmp_path, *HANOI).stdout.splitlines()
    start = lines.index("Solution found!") + 1
    assert lines[start + 3] == "move d3 p1 p3 (1)" and lines[start + 7].startswith("Plan length")
    assert "Solution found." in lines
    assert len(run(tmp_path, *bundled("hanoi-by-peg", 16)).stdout) < 5_000


def test_a_stopped_run_does_not_look_solved(tmp_path):
    log = run(tmp_path, "--overall-time-limit", 1, *write_pddl(tmp_path, *endless_task())).stdout
    assert "Peak memory" in log and "Total time" not in log and "Expanded" not in log


@pytest.mark.skipif(
    sys.platform != "linux" or "MPH_SANITIZE" in os.environ, reason="not comparable"
)
def test_peak_memory_is_not_that_of_the_parent(tmp_path):
    ballast = b"x" * 300_000_000
    log = run(tmp_path, *HANOI, preexec_fn=lambda: None).stdout
    assert int(re.search(r"Peak memory: (\d+) KB", log)[1]) < len(ballast) // 2048


def test_another_translate_in_the_working_directory(tmp_path):
    (tmp_path / "translate.py").write_text("raise SystemExit(1)")
    assert run(tmp_path, *HANOI).returncode == 0


def test_another_package_has_replaced_the_translator(tmp_path):
    shutil.copytree(ROOT / "planner", tmp_path / "planner", ignore=shutil.ignore_patterns("*.so"))
    (tmp_path / "translate").mkdir()
    (tmp_path / "translate" / "__init__.py").write_text("class Translator: ...")
    for module in ("planner", "planner.validate"):
        done = run(tmp_path, *HANOI, module=module)
        assert done.returncode == 35 and "has replaced" in done.stderr


def test_several_plans_get_a_verdict_each(tmp_path):
    run(tmp_path, *HANOI)
    (tmp_path / "short").write_text("(move d1 d2 p3)")
    done = run(tmp_path, "-v", *HANOI, "short", "sas_plan", module="planner.validate")
    verdicts = [x for x in done.stdout.splitlines() if x in ("Plan valid", "Plan invalid")]
    assert (done.returncode, verdicts) == (1, ["Plan invalid", "Plan valid"])
    assert "4: (move d3 p1 p3)" in done.stdout
