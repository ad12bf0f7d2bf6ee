"""The output for people and editors, and the commands under `mph`."""

import json
import os
import pty
import re
import shutil
import subprocess
from contextlib import suppress

import pytest

from planner import Plan, Simulator
from tests.helpers import DATA, ENVIRONMENT, bundled, command, run, write_pddl

STEP = re.compile(r"\s*(?:[\d.]+\s*:)?\s*(\(.*\))\s*(?:\[[\d.]+\])?\s*")
COST = re.compile(r"(?:cost|metric)\D*?(-?[\d.]*\d)\s*$", re.IGNORECASE)


def as_an_editor_reads(output):
    """The plans and the costs, by the rules of the PDDL extension for VS Code."""
    plans, costs = [[]], set()
    for line in filter(str.strip, output.splitlines()):
        if step := STEP.fullmatch(line):
            plans[-1].append(step[1])
        elif (cost := COST.search(line)) and "action" not in line:
            costs.add(float(cost[1]))
        else:
            plans.append([])
    return list(filter(None, plans)), costs


def other_lines(output):
    """Those that are no steps and no macros."""
    return [
        x for x in output.splitlines() if not re.match(r"\(|  m\d|      (m\d|needs|achieves)", x)
    ]


@pytest.mark.parametrize("task", [("gripper", 4), ("blocksworld", 12), ("shuttle", 10)])
@pytest.mark.parametrize("flags", [[], ["--optimal", "--validate"], ["--cost-bound", 100]])
def test_an_editor_finds_the_plan_and_its_cost(task, flags, tmp_path):
    output = run(tmp_path, "--style", "brief", *flags, *bundled(*task)).stdout
    plan = Plan.read(tmp_path / "sas_plan")
    assert as_an_editor_reads(output) == ([list(map(str, plan))], {plan.cost})
    assert len(other_lines(output)) <= 15 and "needs (" in output and "achieves (" in output


def test_many_warnings_and_plans_stay_within_fifteen_lines(tmp_path):
    domain, problem = (path.read_text() for path in bundled("gripper", 4))
    odd = " ".join(f"(robot-in ball{number}) (empty ball{number})" for number in range(1, 5))
    files = write_pddl(tmp_path, domain, problem.replace("(:init", f"(:init {odd}"))
    for flags in (["--plans", 30], ["--anytime"]):
        more = ["--validate", "--report", "report.html", "--style", "brief"]
        output = run(tmp_path, *flags, *more, *files).stdout
        assert len(other_lines(output)) <= 15 and "5 more warning(s)" in output


def test_a_long_plan_is_summarised_by_its_macros(tmp_path):
    output = run(tmp_path, "--style", "brief", *bundled("hanoi", 30)).stdout
    assert len(output.splitlines()) < 20 and "1,073,741,823 step(s)" in output
    assert "m3 to m28 follow the same pattern" in output and "macros.sas_plan" in output
    output = run(tmp_path, "--style", "brief", *bundled("shuttle", 10**9)).stdout
    assert re.search(r"= 47,619,04\d times m", output) and len(output.splitlines()) < 45


def test_without_a_plan(tmp_path):
    problem = DATA / "cases" / "unsolvable-hint-blames-wrong-atom" / "problem.pddl"
    done = run(tmp_path, "--style", "brief", problem)
    assert done.returncode == 11 and done.stdout.startswith("The task is unsolvable")
    assert done.stdout.endswith("add (dry attic) and (dry hall) to :init.\n")


def on_a_terminal(folder, *args):
    screen, terminal = pty.openpty()
    shown = b""
    with subprocess.Popen(command("planner", *args), cwd=folder, env=ENVIRONMENT, stdout=terminal):
        os.close(terminal)
        with suppress(OSError):  # This is how Linux says that the other end has closed.
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown.decode()


def test_brief_is_the_default_on_a_terminal_only(tmp_path):
    task = bundled("gripper", 4)
    assert "Translator" not in (shown := on_a_terminal(tmp_path, *task)) and "(go here" in shown
    assert "Solution found!" in on_a_terminal(tmp_path, "--style", "downward", *task)
    assert "Solution found!" in (piped := run(tmp_path, *task).stdout) and "(go here" not in piped


def test_a_command_gives_way_to_a_file_of_its_name(tmp_path):
    domain, problem = bundled("hanoi", 3)
    assert run(tmp_path, domain, problem).returncode == 0
    assert "Plan valid" in run(tmp_path, "validate", domain, problem, "sas_plan").stdout
    assert run(tmp_path, "expand", "sas_plan", "--count", 1).stdout == "(move d1 d2 p3)\n"
    for name in ("check", "learn", "export"):
        assert f"planner.{name}" in run(tmp_path, name, "--help").stdout
    shutil.copy(domain, tmp_path / "check")
    assert "Plan length: 7" in run(tmp_path, "check", problem).stdout


SOLVED = [
    case
    for case in sorted((DATA / "cases").iterdir())
    if json.loads((case / "expect.json").read_text())["outcome"] == "solved"
]
TIMED = [case for case in SOLVED if case.name.startswith(("temporal-", "soft-within-"))]


@pytest.mark.slow
@pytest.mark.parametrize("case", TIMED, ids=lambda path: path.name)
def test_every_timed_case_can_be_shown(case, tmp_path):
    task = case / "domain.pddl", case / "problem.pddl"
    output = run(tmp_path, "--style", "brief", "--report", "report.html", *task).stdout
    assert as_an_editor_reads(output)[0] == [list(map(str, Plan.read(tmp_path / "sas_plan")))]
    assert '"gantt":{' in (tmp_path / "report.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("case", [x for x in SOLVED if x not in TIMED], ids=lambda path: path.name)
def test_every_awkward_case_can_be_shown_and_stepped_through(case, tmp_path):
    task = case / "domain.pddl", case / "problem.pddl"
    flags = "--style", "brief", "--plan-format", 2, "--report", "report.html"
    output = run(tmp_path, *flags, *task).stdout
    plan, simulator = Plan.read(tmp_path / "sas_plan"), Simulator(*task)
    assert as_an_editor_reads(output)[0] == [list(map(str, plan))] * (0 < plan.length <= 1000)
    assert '"course":{' in (tmp_path / "report.html").read_text()
    end = simulator.apply(simulator.initial, plan)
    assert simulator.is_goal(end) and Simulator(task[0], simulator.problem(end)).initial == end


def test_a_sas_file_can_be_shown(tmp_path):
    flags = "--style", "brief", "--report", "report.html"
    output = run(tmp_path, *flags, DATA / "format-1" / "hanoi-5.sas").stdout
    assert len(as_an_editor_reads(output)[0][0]) == 31
    assert '"course":{' in (tmp_path / "report.html").read_text()
