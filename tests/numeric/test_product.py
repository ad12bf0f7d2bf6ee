"""Numbers through the commands, the API and the libraries."""

from fractions import Fraction

import pddl
import pytest
from unified_planning import shortcuts as up
from unified_planning.engines import SequentialPlanValidator

import planner
import planner.up
from planner import InputError, Plan, Status, UnsupportedError
from tests.helpers import assert_val_accepts, bundled, run, texts, write_pddl

DOMAIN = """(define (domain d) (:requirements :fluents :adl :derived-predicates)
  (:predicates (open) (link ?a ?b) (near ?a)) (:functions (fuel) (level ?t) (spent))
  (:action pump :parameters () :precondition (and (< (fuel) 40))
    :effect (and (increase (fuel) 2) (increase (spent) 1.5)))
  {})"""
PROBLEM = """(define (problem p) (:domain d) (:objects a b c)
  (:init (= (fuel) 0) (= (spent) 0) {})
  (:goal {}) {})"""


def task(goal="(>= (fuel) 6)", more="", init="", metric=""):
    return DOMAIN.format(more), PROBLEM.format(
        init, goal, metric and f"(:metric minimize {metric})"
    )


@pytest.mark.parametrize(
    ("files", "kind", "line", "cause"),
    [
        (task("(fuel)"), InputError, 3, "'fuel' is a function, not a predicate"),
        (task("(> (open) 1)"), InputError, 3, "'open' is a predicate, not a function"),
        (task("(> (level) 1)"), InputError, 3, "takes 1 argument"),
        (task("(> (fuel))"), InputError, 3, "2"),
        (task("(increase (fuel) 1)"), InputError, 3, "belongs in an effect"),
        (task(init="(= (feul) 1)"), InputError, 2, "did you mean 'fuel'"),
        (task("(> (level b) 0)", metric="(level a)"), InputError, 3, "gives no value"),
        (task(f"(> (fuel) 1{'0' * 50})"), UnsupportedError, 3, "40 digits"),
        (task("(> (fuel) 1e999999)"), UnsupportedError, 3, "exponent"),
        (
            task(more="(:action x :effect (and (assign (fuel) 1) (increase (fuel) 2)))"),
            InputError,
            5,
            "already changes",
        ),
        (task(more="(:action x :effect (> (fuel) 1))"), InputError, 5, "belongs in a condition"),
        (task(more="(:process x :effect ())"), UnsupportedError, 5, "processes"),
    ],
)
def test_bad_input(files, kind, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        planner.solve(*texts(*files))
    assert (type(caught.value), caught.value.line) == (kind, line)


@pytest.mark.parametrize(
    ("files", "sentence"),
    [
        (task("(>= (fuel) 50)"), "(fuel) can never exceed 40, and the goal needs 50."),
        (
            task("(= (fuel) 7)"),
            "(fuel) starts at 0 and changes by multiples of 2, and the goal needs 7.",
        ),
        (
            task("(open)", "(:action force :precondition (> (fuel) 40) :effect (open))"),
            "(fuel) can never exceed 40, and (force) needs more than 40.",
        ),
        (task("(> (level a) 0)"), "A condition reads 'level', and :init gives it no value."),
    ],
)
def test_explanations(files, sentence):
    result = planner.solve(*texts(*files))
    assert result.status == Status.UNSOLVABLE and sentence in result.explanation


@pytest.mark.parametrize(
    ("metric", "cost"),
    [
        ("(spent)", Fraction(9, 2)),
        ("(+ 7 (* 2 (total-time)))", 13),
        ("(* (fuel) (spent))", 27),
        ("(- 1 (spent))", Fraction(-7, 2)),
    ],
)
def test_the_cost_is_the_metrics_value(metric, cost, tmp_path):
    files = write_pddl(tmp_path, *task("(= (fuel) 6)", metric=metric))
    assert run(tmp_path, *files, "--report", "r.html").returncode == 0
    plan = Plan.read(tmp_path / "sas_plan")
    assert plan.cost == cost
    if "total-time" not in metric:  # VAL counts the time from the first step.
        assert_val_accepts(*files, plan, tmp_path)


def test_bounds_and_ever_cheaper_plans():
    files = bundled("shuttle", 10)
    assert planner.solve(*files, cost_bound=22).status == Status.OVER_BOUND
    assert planner.solve(*files, cost_bound=23, jobs=2).best_cost == 23
    last = list(planner.solve_anytime(*files, warm_start=planner.solve(*files).plan))[-1]
    assert (last.best_cost, last.optimal) == (23, True)


def test_a_sas_file_needs_few_values(tmp_path):
    assert run(tmp_path, *write_pddl(tmp_path, *task()), module="translate").returncode == 0
    assert run(tmp_path, "--optimal", "output.sas").returncode == 0
    assert Plan.read(tmp_path / "sas_plan").length == 3
    done = run(tmp_path, "--translate", *bundled("shuttle", 10**9))
    assert done.returncode == 34 and "cannot be compiled away" in done.stderr


def test_recursive_derived_predicates_may_compare():
    rule = """(:derived (near ?a) (or (link ?a ?a)
      (exists (?b) (and (link ?b ?a) (near ?b) (>= (fuel) (level ?a))))))"""
    init = "(link a a) (link a b) (link b c) (= (level b) 8) (= (level c) 2)"
    assert planner.solve(*texts(*task("(near c)", rule, init)), optimal=True).best_cost == 4


def test_an_endless_space_is_not_called_unsolvable(tmp_path):
    domain = """(define (domain d) (:functions (x) (y))
      (:action go :effect (and (increase (x) 1) (increase (y) 1))))"""
    goal = "(:goal (> (* (x) (x)) (* (y) (y))))"
    files = domain, f"(define (problem p) (:domain d) (:init (= (x) 0) (= (y) 0)) {goal})"
    done = run(tmp_path, "--search-time-limit", "1", *write_pddl(tmp_path, *files))
    assert done.returncode == 23


def test_objects_of_the_pddl_package():
    domain, problem = bundled("shuttle", 10)
    assert planner.solve(pddl.parse_domain(domain), pddl.parse_problem(problem)).best_cost == 23


def test_unified_planning_with_a_bounded_type():
    x, y = up.Fluent("x", up.IntType(0, 3)), up.Fluent("y", up.RealType())
    fill, empty = up.InstantaneousAction("fill"), up.InstantaneousAction("empty")
    fill.add_increase_effect(x, 1)
    empty.add_effect(x, 0)
    empty.add_increase_effect(y, x * Fraction(1, 3))
    problem = up.Problem("p")
    problem.add_fluent(x, default_initial_value=0)
    problem.add_fluent(y, default_initial_value=0)
    problem.add_actions([fill, empty])
    problem.add_goal(up.Equals(y, 2))
    engine = planner.up.MPHOptimalEngine()
    assert engine.supports(problem.kind)
    plan = engine.solve(problem).plan
    assert len(plan.actions) == 8 and SequentialPlanValidator().validate(problem, plan)
