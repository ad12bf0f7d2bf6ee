"""Timed tasks as their users meet them."""

import json
import re
from fractions import Fraction

import pytest

import planner
from benchmarks.generate import DOMAINS
from planner import InvalidPlan, Plan, Status, check_task, solve, validate_plan
from tests.helpers import DATA, assert_val_accepts, bundled, run, texts, write_pddl
from tests.runs import cue, out_of_time

FLEET = bundled("fleet", 3)
DOMAIN, PROBLEM = (path.read_text() for path in FLEET)
BEST = 19  # The quick robot must take the pills and then the blood.

# Nothing keeps `hand-over` from overlapping itself.
COURIER = """(define (domain courier) (:requirements :durative-actions :timed-initial-literals)
  (:predicates (at ?p) (holding ?p) (served ?p) (open))
  (:durative-action go :parameters (?a ?b) :duration (= ?duration 3)
    :condition (at start (at ?a)) :effect (and (at start (not (at ?a))) (at end (at ?b))))
  (:durative-action hand-over :parameters (?p) :duration (= ?duration 1)
    :condition (and (at start (holding ?p)) (over all (at ?p)) (at end (open)))
    :effect (and (at end (not (holding ?p))) (at end (served ?p)))))"""
ROUND = """(define (problem round) (:domain courier) (:objects depot a b c)
  (:init (at depot) (holding a) (holding b) (holding c) (open) (at 8 (not (open))))
  (:goal (and (served a) (served b) (served c))) (:metric minimize (total-time)))"""


def case(name):
    return [DATA / "cases" / f"temporal-{name}" / f"{x}.pddl" for x in ("domain", "problem")]


def with_deadline(time):
    return texts(DOMAIN, PROBLEM.replace("(at 12 ", f"(at {time} "))


def test_the_first_plan_uses_both_robots_at_once(tmp_path):
    plan = solve(*FLEET).plan
    assert BEST < plan.cost == plan.makespan < BEST + 0.05
    assert plan.makespan < sum(step.duration for step in plan) * 2 / 3
    assert [step.time for step in plan] == sorted(step.time for step in plan)
    assert_val_accepts(*FLEET, plan, tmp_path)
    assert [(x.time, x) for x in solve(*FLEET).plan] == [(x.time, x) for x in plan]


@pytest.mark.parametrize("attempt", ["timed-greedy", "mending", "happenings"])
def test_each_attempt_alone_fits_envelopes_and_deadlines(attempt, tmp_path):
    tight = write_pddl(tmp_path, COURIER, ROUND.replace("(at 8 ", "(at 12.5 "))
    for task in (case("required-concurrency"), tight):
        result = solve(*task, attempt=attempt)
        assert result.attempt == attempt
        assert_val_accepts(*task, result.plan, tmp_path)


def test_the_plan_file_has_the_ipcs_lines(tmp_path):
    assert run(tmp_path, "--validate", "--epsilon", "0.25", *case("epsilon-separation")).stdout
    lines = (tmp_path / "sas_plan").read_text().splitlines()
    steps = [line for line in lines if line[0] != ";"]
    assert all(re.fullmatch(r"\d+\.\d{3}: \([^()]+\) \[\d+\.\d{3}\]", line) for line in steps)
    assert lines[0].startswith("; MPH plan format 3") and lines[-1] == "; cost = 5.25"


def test_times_are_exact_and_outlive_the_file(tmp_path):
    task = case("duration-from-function")
    plan = solve(*task).plan
    assert [step.duration for step in plan] == [Fraction(10, 3), Fraction(5, 3)]
    plan.write(tmp_path / "plan")
    assert validate_plan(*task, Plan.read(tmp_path / "plan")) == plan.cost == Fraction(2501, 500)


def test_events_keep_apart_over_an_atom_that_nothing_reads(tmp_path):
    """The tank has room for the second can only once the pump has run for a while."""
    domain = """(define (domain pump) (:requirements :durative-actions :fluents)
      (:predicates (full ?can) (pouring) (dry)) (:functions (fuel))
      (:durative-action pump :parameters () :duration (= ?duration 100)
        :condition (over all (>= (fuel) 0)) :effect (and (decrease (fuel) #t) (at end (dry))))
      (:durative-action pour :parameters (?can) :duration (= ?duration 10)
        :condition (and (at start (full ?can)) (over all (< (fuel) 70)))
        :effect (and (at start (not (full ?can))) (increase (fuel) (* #t 2))
                     (at start (pouring)) (at end (not (pouring))))))"""
    problem = """(define (problem cellar) (:domain pump) (:objects a b c)
      (:init (full a) (full b) (full c) (= (fuel) 45)) (:goal (dry)))"""
    task = write_pddl(tmp_path, domain, problem)
    plan = solve(*task).plan
    assert plan.cost == 100
    assert_val_accepts(*task, plan, tmp_path)


def test_a_bound_on_the_metric():
    task = case("required-concurrency")
    assert solve(*task, cost_bound=7).best_cost == 7
    assert solve(*task, cost_bound=6.5).status == Status.OVER_BOUND
    assert solve(*task, optimal=True).optimal


def test_anytime_shortens_a_schedule_that_it_is_given():
    task, slow = texts(COURIER, ROUND.replace("(at 8 ", "(at 99 ")), []
    for index, (here, there) in enumerate([("depot", "a"), ("a", "b"), ("b", "c")]):
        slow += [f"{20 * index}: (go {here} {there}) [3]"]
        slow += [f"{20 * index + 10}: (hand-over {there}) [1]"]
    results = planner.solve_anytime(*task, warm_start=Plan.parse("\n".join(slow)))
    *_, last = results
    assert last.history[0][1] == 51 and 12 < last.plan.cost < 12.05 and last.optimal


def test_two_jobs(tmp_path):
    assert run(tmp_path, "--jobs", "2", *FLEET).returncode == 0
    assert_val_accepts(*FLEET, Plan.read(tmp_path / "sas_plan"), tmp_path)


@pytest.mark.parametrize(
    ("name", "size", "least"), [("hanoi", 30, 5 * (2**30 - 1)), ("shuttle", 10**9, 10**9)]
)
def test_a_huge_plan_has_a_makespan_and_is_checked_unexpanded(name, size, least, tmp_path):
    task = DOMAINS / f"{name}-timed" / "domain.pddl", bundled(name, size)[1]
    answer = json.loads(run(tmp_path, "--json", *task).stdout)
    path = tmp_path / "macros.sas_plan"
    plan = Plan.read(path)
    assert path.stat().st_size < 20_000 and plan.length > 10**9
    assert least <= plan.makespan == validate_plan(*task, plan)
    assert float(answer["makespan"]) == pytest.approx(plan.makespan)
    assert plan[-1].time + (plan[-1].duration or 0) == plan.makespan
    shown = run(tmp_path, path, "--start", 10**9, "--count", 1, module="planner.expand").stdout
    assert Plan.parse(shown)[0].time == plan[10**9].time > 0


@pytest.mark.parametrize("name", ["hanoi-5.plan", "hanoi-5.macros"])
def test_format_3_files_still_open(name):
    plan = Plan.read(DATA / "format-3" / name)
    task = DOMAINS / "hanoi-timed" / "domain.pddl", bundled("hanoi", 5)[1]
    assert validate_plan(*task, plan) == plan.makespan == plan.cost == Fraction("155.06")
    assert (str(plan[15]), plan[15].time) == ("(move d5 p1 p3)", Fraction("75.03"))


def test_steps_may_be_timed_with_floats():
    plan = Plan.read(DATA / "format-3" / "hanoi-5.plan")
    task = DOMAINS / "hanoi-timed" / "domain.pddl", bundled("hanoi", 5)[1]
    steps = [step.at(float(step.time), float(step.duration)) for step in plan]
    assert validate_plan(*task, steps) == Fraction("155.06")


def test_a_format_3_file_with_parameters_still_opens():
    plan = Plan.read(DATA / "format-3" / "hanoi-30.macros")
    task = DOMAINS / "hanoi-timed" / "domain.pddl", bundled("hanoi", 30)[1]
    assert validate_plan(*task, plan) == plan.cost == Fraction("5.002") * (2**30 - 2) + 5


def test_a_format_3_file_with_overlaps_still_opens():
    plan = Plan.read(DATA / "format-3" / "fleet-3.plan")
    assert validate_plan(*FLEET, plan) == plan.cost == Fraction("19.014")


def test_the_validator_names_the_event_and_its_time():
    plan = Plan.read(DATA / "format-3" / "fleet-3.plan")
    with pytest.raises(InvalidPlan, match=r"at time 9.006, the end of step 9, \(deliver") as caught:
        validate_plan(*with_deadline(9), plan)
    assert (caught.value.time, caught.value.unmet) == (Fraction("9.006"), ("(wanted pills ward)",))


def test_the_sequential_engines_prove_that_a_robot_is_in_one_place():
    problem = ROUND.replace("(served c)", "(at a) (at b)").replace("(at 8 (not (open)))", "")
    assert solve(*texts(COURIER, problem), attempt="compression").status == Status.UNSOLVABLE


def test_a_deadline_that_one_step_cannot_meet():
    result = solve(*with_deadline(6))
    assert result.status == Status.UNSOLVABLE
    assert "(deliver ada pills ward) cannot end before 7" in result.message
    assert result.explanation[-1].endswith("the deadline (at 6 (not (wanted pills ward))).")


def test_a_deadline_that_the_steps_cannot_all_meet():
    result = solve(*texts(COURIER, ROUND))
    assert result.status == Status.UNSOLVABLE
    assert result.message.endswith("before 12, and the deadline that (open) sets is 8")


def test_without_a_proof_the_nearest_plan_says_what_is_late():
    with cue(lambda record: "9.006" in str(record.nearest), out_of_time):
        result = solve(*with_deadline(8), attempt="mending")
    assert result.status == Status.TIMEOUT
    assert "(deliver ada pills ward) ends at 9.006" in result.explanation[0]


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ("(at start (empty ?r))", "(empty ?r)", "no-time", 21),
        ("(at end (carries ?r ?p))", "(carries ?r ?p)", "no-time", 22),
        ("(= ?duration 2)", "(= ?duration -2)", "negative-time", 20),
        (":duration (= ?duration 2)", "", "syntax", 18),
        ("(at end (assign (battery ?r) 40))", "(at end (assign (battery ?r) #t))", "misplaced", 34),
        ("(= ?duration 2)", "(= ?duration (* 2 #t))", "misplaced", 20),
        ("(at start (empty ?r))", "(at start (< #t 3))", "misplaced", 21),
        ("(at end (assign (battery ?r) 40))", "(increase (speed ?r) (* #t #t))", "unsupported", 34),
        ("(at 12 ", "(at -12 ", "negative-time", 10),
        ("(:goal (and", "(:goal (and (< ?duration 3)", "misplaced", 13),
    ],
)
def test_bad_input_has_its_line_and_cause(old, new, code, line):
    task = texts(DOMAIN.replace(old, new, 1), PROBLEM.replace(old, new, 1))
    assert [(error.code, error.line) for error in check_task(*task).errors()] == [(code, line)]


def test_what_cannot_go_with_time_is_refused_by_name(tmp_path):
    with pytest.raises(planner.UnsupportedError, match="durative"):
        planner.Simulator(*FLEET)
    for flags in (["--plans", 2], ["--translate"], ["--plan-format", 2], ["--macro-library", "m"]):
        done = run(tmp_path, *flags, *FLEET)
        assert done.returncode == 34 and re.search("durative|time", done.stderr), flags
    assert list(tmp_path.iterdir()) == []
