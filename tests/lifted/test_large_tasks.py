"""Tasks that grounding cannot reach, and what the lifted attempts must get right on them."""

import json
from itertools import combinations

import pytest

import planner
from benchmarks.families import FAMILIES
from planner import Plan, Status
from tests.helpers import assert_val_accepts, generated, run, texts, write_pddl

STACKED = ["hanoi", "hanoi-full-goal", "hanoi-covered", "hanoi-hand", "hanoi-three-steps"]


def problem(objects, init, goal):
    return (
        f"(define (problem p) (:domain d) (:objects {' '.join(objects)})"
        f" (:init {' '.join(init)}) (:goal (and {' '.join(goal)})))"
    )


@pytest.mark.parametrize("family", STACKED)
@pytest.mark.slow
def test_derivation_is_optimal(family):
    for size, seed in [(40, 0), (24, 7), *[(size, size) for size in range(5, 30, 2)]]:
        task = FAMILIES[family](size, seed)
        result = planner.solve(*texts(*task[:2]), grounding="never", engine="mph")
        assert result.plan.length == task.optimum, (size, seed)


def test_the_default_does_without_grounding_and_the_file_can_be_checked(tmp_path):
    task = FAMILIES["hanoi"](150, 3)
    files = task.write(tmp_path)
    outcome = json.loads(run(tmp_path, "--json", "--validate", *files).stdout)
    assert (outcome["length"], outcome["engine"]) == (task.optimum, "mph")
    assert outcome["statistics"]["operators"] == 0
    assert planner.validate_plan(*files, Plan.read(tmp_path / "macros.sas_plan")) == task.optimum


def test_a_macro_is_not_assumed_for_objects_that_it_does_not_suit():
    """Each task forbids one disc on one other. Only where that is never needed do macros carry."""
    task, solved = FAMILIES["hanoi"](6, 0), 0
    for small, large in combinations(range(6), 2):
        damaged = texts(task.domain, task.problem.replace(f"(less d{small} d{large})", ""))
        result = planner.solve(*damaged, attempt="lifted-derivation")
        cheapest = planner.solve(*damaged, optimal=True, attempt="astar-lmcut").best_cost
        assert result.status in (Status.SOLVED, Status.UNKNOWN) and not result.warnings
        assert (result.best_cost == task.optimum) == (cheapest == task.optimum)
        solved += result.best_cost == task.optimum
    assert solved == 6


def test_no_block_moves_more_than_twice():
    result = planner.solve(*generated("blocksworld", 600))
    assert result.plan.length < 4 * 600 and result.statistics.operators == 0


def test_what_will_be_needed_is_taken_along(tmp_path):
    """The road is one way, each toll takes a coin, and the relaxation thinks one coin is enough."""
    domain = """(define (domain d) (:requirements :typing) (:types place coin toll)
      (:predicates (in ?p - place) (road ?p ?q - place) (lies ?c - coin ?p - place)
        (has ?c - coin) (due ?t - toll ?p - place) (paid ?t - toll))
      (:action go :parameters (?p ?q - place) :precondition (and (in ?p) (road ?p ?q))
        :effect (and (in ?q) (not (in ?p))))
      (:action take :parameters (?c - coin ?p - place) :precondition (and (in ?p) (lies ?c ?p))
        :effect (and (has ?c) (not (lies ?c ?p))))
      (:action pay :parameters (?t - toll ?c - coin ?p - place)
        :precondition (and (in ?p) (due ?t ?p) (has ?c)) :effect (and (paid ?t) (not (has ?c)))))"""
    objects = [f"p{i} - place c{i} - coin t{i} - toll" for i in range(61)]
    init = [f"(road p{i} p{i + 1}) (lies c{i} p{i}) (due t{i} p60)" for i in range(60)]
    goal = [f"(paid t{i})" for i in range(40)]
    files = write_pddl(tmp_path, domain, problem(objects, ["(in p0)", *init], goal))
    plan = planner.solve(*files, grounding="never").plan
    assert plan.length == 60 + 2 * 40
    assert_val_accepts(*files, plan, tmp_path)


def test_goals_that_are_left_without_means_go_first():
    """Any key opens an easy lock, and each key is used up."""
    domain = """(define (domain d) (:predicates (key ?k) (fine ?k) (easy ?l) (hard ?l) (open ?l))
      (:action force :parameters (?k ?l) :precondition (and (key ?k) (easy ?l))
        :effect (and (open ?l) (not (key ?k))))
      (:action pick :parameters (?k ?l) :precondition (and (key ?k) (fine ?k) (hard ?l))
        :effect (and (open ?l) (not (key ?k)))))"""
    init = [f"(key k{i}) (easy l{i}) (fine k{i})" for i in range(20)]
    init += [f"(key k{i}) (hard l{i})" for i in range(20, 40)]
    text = problem([f"k{i} l{i}" for i in range(40)], init, [f"(open l{i})" for i in range(40)])
    assert planner.solve(*texts(domain, text), grounding="never", engine="mph").plan.length == 40


@pytest.mark.slow
def test_parameters_of_the_precondition_alone_are_projected_away():
    """Each state has 30^6 applicable steps for each successor."""
    domain = """(define (domain d) (:predicates (p ?x) (next ?x ?y) (at ?x))
      (:action go :parameters (?x ?y ?a ?b ?c ?d ?e ?f)
        :precondition (and (at ?x) (next ?x ?y) (p ?a) (p ?b) (p ?c) (p ?d) (p ?e) (p ?f))
        :effect (and (at ?y) (not (at ?x)))))"""
    init = [f"(p o{i}) (next o{i} o{i + 1})" for i in range(30)]
    text = problem([f"o{i}" for i in range(31)], ["(at o0)", *init], ["(at o30)", "(at o3)"])
    assert planner.solve(*texts(domain, text), time_limit=60).status == "unsolvable"


def test_trips_are_merged():
    result = planner.solve(*generated("gripper", 20), grounding="never")
    assert result.plan.length < 4 * 20 - 1


def test_a_relation_with_many_arguments():
    """The delete relaxation has 20^6 atoms."""
    here = " ".join(f"?x{i}" for i in range(6))
    actions = [
        f"""(:action turn{i} :parameters ({here} ?y) :precondition (and (at {here}) (next ?x{i} ?y))
          :effect (and (not (at {here})) (at {here.replace(f"?x{i}", "?y")})))"""
        for i in range(6)
    ]
    domain = f"(define (domain d) (:predicates (at {here}) (next ?x ?y)) {' '.join(actions)})"
    init = [f"(at {'o0 ' * 6})", *[f"(next o{i} o{i + 1})" for i in range(19)]]
    text = problem([f"o{i}" for i in range(20)], init, [f"(at {'o19 ' * 6})"])
    assert planner.solve(*texts(domain, text), time_limit=100).plan.length == 6 * 19


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("(forall (?x) (not (holding ?x)))", "(not (exists (?x) (holding ?x)))"),
        ("(forall (?x) (not (on ?x ?block)))", "(clear ?block)"),
        (
            "(not (holding ?x))) (forall (?x) (not (on ?x ?block)))",
            "(not (or (holding ?x) (on ?x ?block))))",
        ),
    ],
    ids=range(4),
)
def test_quantifiers_for_vacant_places_cost_nothing(old, new):
    path, (text, _) = generated("blocksworld-forall", 300)
    derived = "(holding ?block) (clear ?b))\n (:derived (clear ?b) (not (exists (?x) (on ?x ?b))))"
    domain = path.read_text().replace("(holding ?block))", derived, 1).replace(old, new)
    assert planner.solve(*texts(domain, text), attempt="lifted-derivation").plan.length < 4 * 300
