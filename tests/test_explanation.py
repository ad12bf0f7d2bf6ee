"""Why there is no plan."""

import re

import pytest

import planner
from benchmarks.damage import count, damaged, followed
from benchmarks.tables import Task
from tests.helpers import DATA, bundled, endless_task, texts
from tests.reference.adl import small_tasks
from tests.reference.sentences import SENTENCES, Facts, parsed

ROADS = """(define (domain d) (:types town van crane)
  (:predicates (road ?a ?b - town) (in ?v - van ?a - town) (seen ?a - town) (lifted))
  (:action drive :parameters (?v - van ?a ?b - town) :precondition (and (in ?v ?a) (road ?a ?b))
    :effect (and (in ?v ?b) (seen ?b) (not (in ?v ?a))))
  (:action lift :parameters (?c - crane) :effect (lifted)))"""
BOTH_WAYS = "(road a b) (road b a) (road c d) (road d c) (road c b)"


def explanation(init, goal):
    problem = f"""(define (problem p) (:domain d) (:objects a b c d - town u v w - van)
      (:init {init}) (:goal {goal}))"""
    result = planner.solve(*texts(ROADS, problem))
    assert result.status == "unsolvable"
    return "\n".join(result.explanation)


@pytest.mark.parametrize(
    ("init", "goal", "said"),
    [
        (f"(in v a) {BOTH_WAYS}", "(seen d)", ":init has (road c b), but not (road b c)"),
        (f"(in v a) {BOTH_WAYS}", "(forall (?t - town) (seen ?t))", "The goal (seen c) cannot"),
        (f"(in u a) (in w a) {BOTH_WAYS}", "(in v b)", ":init has no (in v ?)"),
        ("(in v a)", "(seen b)", "For (seen b), drive needs (road a b)."),
        ("(in a v)", "(seen b)", "change (in a v) to (in v a) in :init"),
        ("(in v a)", "(lifted)", "no object has the type crane"),
        ("(in v a) (road a b) (road a c) (road b d)", "(and (seen d) (in v c))", "together"),
    ],
)
def test_the_slip_is_named(init, goal, said):
    assert said in explanation(init, goal)


@pytest.mark.parametrize(
    ("lost", "said"),
    [
        ("(road b c)", "but not (road b c)"),
        ("(road b c) (= (far b c) 2)", "but not (road b c)"),
        ("(= (far b c) 2)", "the cost (far b c) has no value"),
    ],
)
def test_no_cost_is_missed_where_no_road_is(lost, said):
    domain = ROADS.replace("(:action drive", "(:functions (total-cost) (far ?a ?b)) (:action drive")
    domain = domain.replace("(seen ?b)", "(seen ?b) (increase (total-cost) (far ?a ?b))")
    init = " ".join(f"(road {x}) (= (far {x}) 2)" for x in ("a b", "b a", "b c", "c b"))
    problem = f"""(define (problem p) (:domain d) (:objects a b c - town v - van)
      (:init (in v a) {init.replace(lost, "")}) (:goal (seen c)) (:metric minimize (total-cost)))"""
    lines = planner.solve(*texts(domain, problem)).explanation
    assert said in next(x for x in lines if "slip" in x) and "(far a c)" not in "".join(lines)


def test_a_conflict_is_small():
    domain, problem = endless_task(3)
    problem = problem.replace("(housed p0)", "(housed p0) (not (out p0)) (not (in p0 h0))")
    (line,) = planner.solve(*texts(domain, problem)).explanation
    assert line.count("(") <= 6 and "(in p0 h0)" not in line


def test_the_chain_leads_to_the_atom_that_was_taken_out():
    domain, problem = bundled("gripper", 4)
    text = next(x for atom, x in damaged(problem.read_text()) if "robot-in" in atom)
    lines = planner.solve(domain, planner.PDDLText(text)).explanation
    assert lines[0].startswith("The goal (lies-in") and ":init has no (robot-in ?)" in lines[-2]


def test_an_atom_against_its_types_is_blamed_where_it_stands():
    folder = DATA / "faults" / "slip-blames-init"
    lines = planner.solve(folder / "domain.pddl", folder / "problem.pddl").explanation
    assert lines[-1].endswith("change (on ?p ?f) to (on ?f ?p) in 'eat' (line 5).")


@pytest.mark.parametrize("task", [("blocksworld", 4), ("logistics", 3), ("hanoi", 4)])
def test_following_a_hint_gives_a_plan(task):
    domain, problem = bundled(*task)
    counts, _ = count(Task("", domain, problem), 100)
    assert counts["hint gives a plan"] == counts["hinted"] > counts["made unsolvable"] / 2


def test_a_numeric_task_gets_a_hint():
    domain, problem = (path.read_text() for path in bundled("shuttle", 10))
    lines = planner.solve(*texts(domain, problem.replace("(at depot)", ""))).explanation
    assert planner.solve(*texts(*followed(lines, domain, problem.replace("(at depot)", "")))).plan


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.parametrize(
    "first", [0, *[pytest.param(x, marks=pytest.mark.slow) for x in (150, 300)]]
)
@pytest.mark.slow
def test_each_sentence_is_true(first, adl):
    seen = set()
    for task in small_tasks(range(first, first + 150), adl):
        for text in (None, "(and (at a) (at d))", "(and (in a d) (lamp) (not (flag)))"):
            task.goal = parsed(text) if text else task.goal
            result = planner.solve(*texts(*task.pddl())) if not task.solvable() else None
            for line in result.explanation if result else ():
                pattern, is_true = next(x for x in SENTENCES.items() if re.fullmatch(x[0], line))
                assert is_true(Facts(task), *re.fullmatch(pattern, line).groups()), (
                    line,
                    task.pddl(),
                )
                seen.add(pattern)
    assert len(seen) >= 5
