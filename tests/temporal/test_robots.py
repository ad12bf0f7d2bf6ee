"""`--style popf`, read by the rules of PlanSys2's and ROSPlan's POPF interfaces."""

import re
from itertools import takewhile

import pytest

from planner import Plan
from tests.helpers import DATA, bundled, run

MIXED = DATA / "cases" / "temporal-mixed-with-instantaneous"
STEP = r"([\d.]+): \(([^()]+)\) \[([\d.]+)\]"


def as_plansys2_reads(output):
    """Every later line that is no comment must be a step."""
    _, found, rest = output.partition("Solution Found")
    lines = [line for line in rest.splitlines()[1:] if not line.startswith(";")]
    return [re.fullmatch(STEP, line).groups() for line in lines] if found else None


def as_rosplan_reads(output):
    if ";;;; Solution Found" not in output and "; Plan found" not in output:
        return None
    lines = takewhile(lambda line: len(line) > 1, output.rpartition("; Time")[2].splitlines()[1:])
    return [step.groups() for line in lines if (step := re.fullmatch(STEP, line))]


@pytest.mark.parametrize(
    "task",
    [bundled("fleet", 3), bundled("hanoi", 3), (MIXED / "domain.pddl", MIXED / "problem.pddl")],
)
def test_both_get_the_whole_plan(task, tmp_path):
    output = run(tmp_path, "--style", "popf", *task).stdout
    steps = as_plansys2_reads(output)
    assert steps == as_rosplan_reads(output)
    plan = Plan.read(tmp_path / "sas_plan")
    assert [words.split(" ") for _, words, _ in steps] == [[x.name, *x.args] for x in plan]
    times = [float(time) for time, _, _ in steps]
    assert times == sorted(times) and times[-1] > 0


def test_plansys2_can_check_a_domain(tmp_path):
    domain = bundled("fleet", 3)[0]
    (tmp_path / "empty").write_text("(define (problem void) (:domain plansys2))")
    assert as_plansys2_reads(run(tmp_path, "--style", "popf", domain, "empty").stdout) == []
    (tmp_path / "broken").write_text(domain.read_text().replace("(socket ?x))", "(soket ?x))"))
    assert as_plansys2_reads(run(tmp_path, "--style", "popf", "broken", "empty").stdout) is None


def test_neither_finds_a_plan_where_there_is_none(tmp_path):
    case = DATA / "cases" / "temporal-envelope-too-short"
    output = run(tmp_path, "--style", "popf", case / "domain.pddl", case / "problem.pddl").stdout
    assert "unsolvable" in output
    assert as_plansys2_reads(output) is None and as_rosplan_reads(output) is None
