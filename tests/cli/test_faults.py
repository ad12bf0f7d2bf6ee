"""Wrong answers that a release has given."""

import json
import subprocess

import pytest

from planner import InvalidPlan, Plan, Status, Step, solve, validate_plan
from tests.helpers import DATA, ENVIRONMENT, assert_val_accepts, bundled, command, run, write_pddl

FAULTS = DATA / "faults"
SHORTEST = "astar(blind(),cost_type=one)"
UNIT, OTHER = "--if-unit-cost", "--if-non-unit-cost"


def files(name):
    return FAULTS / name / "domain.pddl", FAULTS / name / "problem.pddl"


def bounded(bound):
    return f"astar(blind(),bound={bound})"


@pytest.mark.parametrize(
    ("task", "words", "code", "cost", "file"),
    [
        ("two-ways", [UNIT, "--search", bounded(3), OTHER, "--search", bounded(100)], 0, 6, ""),
        ("two-ways", [OTHER, "--search", bounded(100), UNIT, "--search", bounded(3)], 0, 6, ""),
        ("two-ways", [UNIT, "--search", "astar(", OTHER, "--search", bounded(100)], 0, 6, ""),
        ("two-ways", [OTHER, "--search", "astar(", UNIT, "--search", bounded(100)], 33, None, ""),
        ("two-ways", ["--search", UNIT, bounded(3), OTHER, bounded(3), "--always"], 13, None, ""),
        (
            "two-ways",
            [UNIT, "--search", "astar(blind())", OTHER, "--search", "iterated([ehc(ff())])"],
            *(0, 6, ".1"),
        ),
        ("two-ways", ["--search", "astar(blind(),blind(),null(),normal,5)"], 13, None, ""),
        ("two-ways", ["--search", "eager_greedy([ff()],[],0,null(),normal,5)"], 13, None, ""),
        ("two-ways", ["--search", "astar(blind(),bond=5)"], 33, None, ""),
        ("two-ways", ["--search", "astar(blind())", "--serch"], 33, None, ""),
        ("two-ways", ["--search", f"iterated([{bounded(5)}],bound=100)"], 12, None, ""),
        ("two-ways", ["--cost-bound", 7, "--search", SHORTEST], 0, 6, ""),
        ("two-ways", ["--cost-bound", 10, "--search", SHORTEST], 0, 10, ""),
        ("two-ways", ["--cost-bound", 5, "--search", SHORTEST], 13, None, ""),
        ("two-ways", ["--search", "astar(blind(),cost_type=plusone)"], 0, 6, ""),
        ("free-step", ["--cost-bound", 1, "--search", SHORTEST], 0, 1, ""),
        ("half-steps", ["--search", SHORTEST], 0, 1, ""),
        ("counter", ["--search", "eager_wastar([ff()],w=0)"], 0, 32768, ""),
        ("counter", ["--search", "astar(sum([blind(),const(0)]))"], 0, 32768, ""),
        ("counter", ["--search", "iterated([astar(blind())])"], 0, 32768, ".1"),
    ],
)
@pytest.mark.slow
def test_a_search_is_understood_or_refused(task, words, code, cost, file, tmp_path):
    done = run(tmp_path, "--json", *files(task), *words)
    outcome = json.loads(done.stdout)
    assert (done.returncode, outcome["cost"]) == (code, cost)
    assert [x.name for x in tmp_path.iterdir()] == [f"sas_plan{file}"] * (not code)
    assert cost is None or (outcome["lower_bound"] or 0) <= cost


@pytest.mark.parametrize("route", [[], ["--keep-sas-file"], ["--engine", "exact"], ["--width", 2]])
@pytest.mark.parametrize(
    ("task", "flags", "code", "cost"),
    [
        ("bound-exceeded", ["--cost-bound", 12], 13, None),
        ("bound-exceeded", ["--optimal"], 0, 13),
        ("false-exit-13", ["--cost-bound", 1], 0, 1),
        ("metric-start", ["--cost-bound", 10], 13, None),
        ("metric-start", ["--optimal"], 0, 106),
    ],
)
def test_the_first_value_of_the_metric_counts(task, flags, code, cost, route, tmp_path):
    done = run(tmp_path, "--json", *files(task), *flags, *route)
    assert (done.returncode, json.loads(done.stdout)["cost"]) == (code, cost)


@pytest.mark.parametrize(
    ("task", "problem", "cost"),
    [
        ("metric-start", "with-comparison.pddl", 106),
        ("negative-increase", "problem.pddl", 3),
        ("operator-without-space", "problem.pddl", 4),
        ("unset-counter", "problem.pddl", 1),
        ("unset-counter", "with-metric.pddl", 1),
    ],
)
def test_what_val_reads_is_read_alike(task, problem, cost, tmp_path):
    task = FAULTS / task / "domain.pddl", FAULTS / task / problem
    plan = solve(*task).plan
    assert plan.cost == cost
    assert_val_accepts(*task, plan, tmp_path)


def test_the_last_value_of_a_fluent_counts(tmp_path):
    domain, problem = (path.read_text() for path in files("metric-start"))
    task = write_pddl(tmp_path, domain, problem.replace("(= (z) 100)", "(= (z) 100) (= (z) 7)"))
    result = solve(*task)
    assert result.plan.cost == 13 and any("(z)" in warning for warning in result.warnings)
    assert_val_accepts(*task, result.plan, tmp_path)


@pytest.mark.parametrize(
    ("task", "length"), [("hang-in-shortening", 10**45), ("interval-overflow", 1316)]
)
def test_values_beyond_a_double(task, length):
    assert solve(*files(task)).plan.length == length


@pytest.mark.slow
def test_a_plan_ends_where_the_metric_has_a_value():
    task = files("metric-division-gives-up")
    plan = solve(*task).plan
    assert Step("sell") in plan and validate_plan(*task, plan) == plan.cost


def test_a_plan_on_redirected_output_is_not_overwritten_by_the_log(tmp_path):
    with (tmp_path / "out").open("w") as out:
        words = command("planner", *bundled("hanoi", 3), "--plan-file", "/dev/stdout")
        subprocess.run(words, cwd=tmp_path, env=ENVIRONMENT, stdout=out, check=True)
    lines = (tmp_path / "out").read_text().splitlines()
    assert sum(line.startswith("(move") for line in lines) == 7 and "Solution found." in lines


def test_any_sequence_of_steps_can_be_validated():
    task = bundled("hanoi", 3)
    plan = solve(*task).plan
    assert validate_plan(*task, plan[0:]) == validate_plan(*task, iter(plan)) == 7
    with pytest.raises(InvalidPlan):
        validate_plan(*task, plan[1:])


def test_unit_costs_are_those_of_the_ground_actions(tmp_path):
    domain, problem = (x.read_text() for x in files("half-steps"))
    task = write_pddl(tmp_path, domain.replace("0.5", "(* 2 0.5)"), problem)
    assert run(tmp_path, *task, "--search", UNIT, bounded(1), OTHER, bounded(9)).returncode == 13


@pytest.mark.parametrize(
    ("words", "cost"),
    [
        (["--optimal", "--attempt", "astar-lmcut", "task.sas"], 2),
        (["--attempt", "h2", "two.sas"], 1),
    ],
)
def test_of_two_effects_on_a_variable_the_last_counts(words, cost, tmp_path):
    done = run(tmp_path, "--json", *words[:-1], FAULTS / "two-effects" / words[-1])
    # h² withdraws where it rules nothing out.
    assert json.loads(done.stdout)["cost"] == cost or (done.returncode, words[1]) == (12, "h2")


def test_an_explanation_does_not_blame_deletes(tmp_path):
    done = run(tmp_path, *files("switch"))
    assert done.returncode == 11 and "  The goal (done) cannot be reached.\n" in done.stdout


def test_anytime_plans_get_cheaper_where_actions_share_a_name(tmp_path):
    """The first plan takes the dear one, but is read as the cheap one."""
    bits = range(7)
    task = write_pddl(
        tmp_path,
        f"""(define (domain d) (:predicates (done ?x) (near ?x)) (:functions (total-cost))
          (:constants {" ".join(f"b{i}" for i in bits)})
          (:action go :parameters (?x) :effect (and (done ?x) (increase (total-cost) 9)))
          (:action go :parameters (?x) :precondition (near ?x)
            :effect (and (done ?x) (not (near ?x)) (increase (total-cost) 1)))
          (:action fetch :parameters (?x) :effect (and (near ?x) (increase (total-cost) 2))))""",
        f"""(define (problem p) (:domain d) (:init (near b0) (near b1) (near b2))
          (:goal (and {" ".join(f"(done b{i})" for i in bits)}))
          (:metric minimize (total-cost)))""",
    )
    assert run(tmp_path, "--anytime", *task).returncode == 0
    costs = [validate_plan(*task, Plan.read(x)) for x in sorted(tmp_path.glob("sas_plan.*"))]
    assert costs == sorted(set(costs), reverse=True) and costs[-1] == 15


def test_the_time_limit_of_a_call_holds_while_numbers_are_compiled():
    assert solve(*files("api-time-limit"), engine="exact", time_limit=0.3).status == Status.TIMEOUT
