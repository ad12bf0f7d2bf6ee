"""Why there is no plan."""

import pytest

import planner
from benchmarks.damage import damaged
from tests.helpers import bundled, endless_task, texts
from tests.reference.adl import small_tasks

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
        ("(in a v)", "(seen b)", "(in a v) in :init has 'a' where a van is declared"),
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
    text = next(x for atom, x in damaged(problem.read_text()) if atom[0] == "robot-in")
    lines = planner.solve(domain, planner.PDDLText(text)).explanation
    assert lines[0].startswith("The goal (lies-in") and ":init has no (robot-in ?)" in lines[-1]


@pytest.mark.parametrize("adl", [False, True])
def test_a_goal_that_is_called_unreachable_is_so(adl):
    explained = 0
    for task in small_tasks(range(150), adl):
        result = planner.solve(*texts(*task.pddl()))
        assert not result.explanation or not task.solvable()
        for line in result.explanation:
            if line.startswith("The goal (") and "?" not in line and line.endswith("be reached."):
                atom = tuple(line[10 : line.index(")")].split())
                assert not any(atom in task.closed(state) for state in task.graph), line
                explained += 1
    assert explained
