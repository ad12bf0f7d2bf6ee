"""Wide quantifiers, costs with many digits, actions that share a name, objects of `pddl`, and what
Fast Downward needs of a SAS file."""

from fractions import Fraction

import pddl
import pytest

import planner
from planner import Plan, Step
from tests.checks.objects import agrees
from tests.helpers import DATA, bundled, run, texts, write_pddl
from tests.reference.adl import small_tasks
from translate import read_sas, translate, write_sas
from translate.reading import scopes


@pytest.mark.slow
def test_narrowing_keeps_the_meaning(monkeypatch):
    monkeypatch.setattr(scopes, "WIDE", 0)
    for task in small_tasks(range(120), adl=True):
        inner = task.formula(["?x", "?v", "?w"], 2)
        word = task.random.choice(["exists", "forall"])
        task.goal = (word, "?x", "object", (word, "?v", "left", (word, "?w", "right", inner)))
        result = planner.solve(*texts(*task.pddl()))
        assert (result.plan is not None) == task.solvable()
        assert result.plan is None or task.cost_of(result.plan) is not None


def test_a_chain_of_quantified_variables_is_joined_link_by_link():
    domain = """(define (domain d) (:predicates (edge ?a ?b) (done))
      (:action lay :parameters (?a ?b) :effect (edge ?a ?b))
      (:action end :effect (done) :precondition
        (exists (?a ?b ?c ?d ?e) (and (edge ?a ?b) (edge ?b ?c) (edge ?c ?d) (edge ?d ?e)))))"""
    objects = " ".join(f"o{i}" for i in range(30))
    task = translate(*texts(domain, f"(define (problem p) (:objects {objects}) (:goal (done)))"))
    assert len(task.operators) + len(task.axioms) < 6 * 30**2


def thirds(first, second):
    domain = f"""(define (domain d) (:predicates (half) (there)) (:functions (total-cost))
      (:action fly :effect (and (there) (increase (total-cost) {first})))
      (:action walk :effect (and (half) (increase (total-cost) {second})))
      (:action ride :precondition (half) :effect (and (there) (increase (total-cost) {second}))))"""
    return domain, "(define (problem p) (:goal (there)) (:metric minimize (total-cost)))"


def test_nothing_is_called_optimal_on_rounded_costs(tmp_path):
    task = thirds("2.8284271247461904", "1.4142135623730951")
    result = planner.solve(*texts(*task), optimal=True)
    best = Fraction("2.8284271247461902")
    assert result.plan.cost in (best, Fraction("2.8284271247461904")) and not result.optimal
    assert result.lower_bound <= best and "cheaper by up to" in result.warnings[0]
    log = run(tmp_path, "--optimal", *write_pddl(tmp_path, *task)).stdout
    assert "cheaper by up to" in log and "is optimal" not in log
    bounded = planner.solve(*texts(*task), cost_bound=best - Fraction(1, 10**17))
    assert bounded.plan is None


def test_a_step_stands_for_any_action_of_its_name():
    domain = """(define (domain d) (:predicates (a) (b) (c ?x)) (:constants k)
      (:action go :effect (a)) (:action go :effect (b))
      (:action go :parameters (?x) :effect (c ?x)))"""
    task = texts(domain, "(define (problem p) (:goal (and (a) (b) (c k))))")
    assert sorted(map(str, planner.solve(*task).plan)) == ["(go k)", "(go)", "(go)"]
    with pytest.raises(planner.InvalidPlan, match="the goal"):
        planner.validate_plan(*task, Plan([Step("go"), Step("go", ("k",))]))


@pytest.mark.slow
def test_pddl_objects_mean_what_their_files_do():
    cases = sorted((DATA / "cases").iterdir())
    verdicts = {x.name: agrees(x / "domain.pddl", x / "problem.pddl") for x in cases}
    assert [name for name, verdict in verdicts.items() if verdict is False] == []
    assert sum(map(bool, verdicts.values())) > 10


def test_an_empty_precondition_in_a_pddl_object(tmp_path):
    domain = """(define (domain d) (:requirements :typing) (:types s t) (:predicates (p ?x))
      (:action go :parameters (?x - (either s t)) :precondition () :effect (p ?x)))"""
    problem = "(define (problem p) (:domain d) (:objects a - t) (:init) (:goal (p a)))"
    files = write_pddl(tmp_path, domain, problem)
    assert planner.solve(pddl.parse_domain(files[0]), pddl.parse_problem(files[1])).plan.length == 1


def exported(tmp_path, *files):
    write_sas(translate(*files), tmp_path / "output.sas")
    return read_sas(tmp_path / "output.sas")


def test_variables_come_after_those_that_they_depend_on(tmp_path):
    task = exported(tmp_path, *bundled("logistics", 3))
    parcels = ["parcel" in variable.values[0] for variable in task.variables]
    assert parcels == sorted(parcels) and len(set(parcels)) == 2


def test_an_effect_that_only_tests_itself_is_plain(tmp_path):
    domain = """(define (domain d) (:predicates (p) (q))
      (:action go :effect (and (q) (when (not (p)) (p)))) (:action back :effect (not (p))))"""
    task = exported(tmp_path, *texts(domain, "(define (problem p) (:goal (and (p) (q))))"))
    assert task.operators and not task.operators.has_conditions()


def test_the_goal_is_never_empty_and_a_large_cost_gets_a_warning(tmp_path):
    domain, problem = thirds(2**31, 1)
    files = write_pddl(tmp_path, domain, problem.replace("(there)", "()"))
    done = run(tmp_path, "--keep-unimportant-variables", *files, module="translate")
    assert read_sas(tmp_path / "output.sas").goal and "beyond 32 bits" in done.stdout


def test_a_thing_that_covers_three_cells_is_one_variable():
    domain = """(define (domain d) (:predicates (lies ?w ?a ?b ?c) (next ?a ?b))
      (:action crawl :parameters (?w ?a ?b ?c ?d)
        :precondition (and (lies ?w ?a ?b ?c) (next ?c ?d))
        :effect (and (lies ?w ?b ?c ?d) (not (lies ?w ?a ?b ?c)))))"""
    ring = " ".join(f"(next c{i} c{(i + 1) % 6})" for i in range(6))
    problem = f"""(define (problem p) (:domain d) (:objects v w c0 c1 c2 c3 c4 c5)
      (:init (lies v c0 c1 c2) (lies w c1 c2 c3) {ring})
      (:goal (and (lies v c3 c4 c5) (lies w c0 c1 c2))))"""
    task = translate(*texts(domain, problem))
    assert [len(variable.values) for variable in task.variables] == [6, 6]
