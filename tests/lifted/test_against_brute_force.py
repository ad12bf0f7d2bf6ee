"""Lifted successors and each lifted attempt on random tasks. TASKS=10000 runs more."""

import os
from itertools import pairwise

import pytest

import planner
from planner.engines.lifted.postponement import Postponement
from planner.engines.lifted.relaxation import Relaxation
from planner.engines.lifted.rewriting import as_strips, with_single_goals
from planner.engines.lifted.rules import Program
from planner.engines.lifted.space import Space
from planner.engines.lifted.task import NumberedTask
from planner.run.roster import ROSTER
from tests.helpers import texts
from tests.reference.strips import adl_tasks, strips_tasks, vacancy_tasks
from tests.runs import attempts
from translate.compilations import simplified
from translate.reading.source import from_text
from translate.reading.task import read_task

TOLLS = """(define (domain d) (:predicates (at ?a)) (:functions (total-cost) (toll ?a ?b))
  (:action go :parameters (?a ?b) :precondition (at ?a)
    :effect (and (at ?b) (not (at ?a)) (increase (total-cost) (toll ?a ?b)))))"""
BATCH = 60
COMPLETE = {row.name for row in ROSTER["lifted"] if row.complete}
batches = pytest.mark.parametrize("first", range(0, int(os.environ.get("TASKS", 300)), BATCH))


kinds = pytest.mark.parametrize("tasks", [strips_tasks, adl_tasks, vacancy_tasks])


def read(domain, problem):
    return simplified(read_task(from_text("domain", domain), from_text("problem", problem))).task


def numbered(domain, problem):
    return NumberedTask(as_strips(with_single_goals(read(domain, problem))))


def name_of(strips, space, step):
    name, args = strips.names(tuple(space.steps.rows[step]))
    return " ".join((name, *args))


@batches
@kinds
@pytest.mark.slow
def test_successors_are_the_ground_ones(first, tasks):
    """On a random walk, as the derived atoms are kept up from step to step."""
    for seed, task in tasks(range(first, first + BATCH)):
        lifted = numbered(*task.pddl())
        space, names, state = Space(lifted), list(lifted.relations), task.init
        shown = {x for x in task.usable if lifted.relations.get(x, 0) >= lifted.boundary}
        for _ in range(20):
            reached = {}
            for step in space.successors():
                space.rebase()
                successor = task.graph[state][name_of(lifted, space, step)]
                assert space.take(step), seed
                rows = [space.atoms.rows[atom] for atom in space.true_atoms()]
                atoms = {(names[x], *[lifted.objects[y] for y in ys]) for x, *ys in rows}
                assert {x for x in atoms ^ task.closed(successor) if x[0] in shown} == set(), seed
                done = not (space.wrong(space.goal) or lifted.false_goal)
                assert done == task.is_goal(successor), seed
                reached[step] = successor
                space.flip(space.rebase())
            assert set(reached.values()) == set(task.graph[state].values()), seed
            if reached:
                step, state = task.random.choice(sorted(reached.items()))
                space.take(step)


def test_quantifiers_go_where_that_can_be_proved():
    tasks = [read(*task.pddl()) for _, task in vacancy_tasks(range(BATCH))]
    rewritten = sum(as_strips(task) is not task for task in tasks)
    assert BATCH // 6 < rewritten < len(tasks) - BATCH // 6


@batches
@kinds
@pytest.mark.slow
def test_plans_are_valid_and_proofs_are_true(first, tasks):
    proofs = 0
    for seed, task in tasks(range(first, first + BATCH)):
        result = planner.solve(*texts(*task.pddl()), grounding="never")
        assert result.status == ("solved" if task.solvable() else "unsolvable"), seed
        assert result.plan is None or task.cost_of(result.plan) == result.plan.cost, seed
        for attempt in [] if numbered(*task.pddl()).false_goal else attempts("lifted"):
            result, where = planner.solve(*texts(*task.pddl()), attempt=attempt), (seed, attempt)
            if result.plan is None:
                proof = result.status == "unsolvable"
                assert not (proof and task.solvable()), where
                assert proof == (attempt in COMPLETE), where
                proofs += proof
            else:
                assert task.cost_of(result.plan) == result.plan.cost, where
    assert proofs


@batches
@pytest.mark.slow
def test_shortening_keeps_a_plan_valid(first):
    saved = 0
    for seed, task in strips_tasks(range(first, first + BATCH)):
        state, walk = task.init, []
        while len(walk) < 30 and task.graph[state]:
            name, state = task.random.choice(sorted(task.graph[state].items(), key=lambda x: x[0]))
            walk.append(planner.Step(name.split()[0], tuple(name.split()[1:])))
        task.goal = ("and", *sorted(state - task.init), *[("not", x) for x in task.init - state])
        strips = numbered(*task.pddl())
        space = Space(strips)
        steps = [space.number(strips.words(*step)) for step in walk]
        shorter = Postponement(space, strips).shorten(steps, 10**8)
        cost = task.cost_of(planner.Step(*strips.names(space.steps.rows[x])) for x in shorter)
        assert cost is not None and cost <= task.cost_of(walk), seed
        saved += len(steps) - len(shorter)
    assert saved


@pytest.mark.parametrize(("last", "estimate"), [("(r c d)", 1), ("(r d c)", -1)])
def test_split_rules_still_join(last, estimate):
    domain = """(define (domain d) (:predicates (p ?a ?b) (q ?a ?b) (r ?a ?b) (done))
      (:action end :parameters (?w ?x ?y ?z) :precondition (and (p ?w ?x) (q ?x ?y) (r ?y ?z))
        :effect (and (done) (not (p ?w ?x)) (not (q ?x ?y)) (not (r ?y ?z)))))"""
    init = f"(p a b) (q b c) (q a d) {last}"
    strips = numbered(
        domain, f"(define (problem p) (:objects a b c d) (:init {init}) (:goal (done)))"
    )
    space = Space(strips)
    assert Relaxation(space, strips, Program(strips)).steps_to(space.goal) == estimate


@pytest.mark.parametrize("attempt", ["lifted-greedy", "lifted-improvement"])
@pytest.mark.parametrize(("direct", "cost"), [(1000, 50), (49, 49)])
def test_the_heuristic_respects_costs(attempt, direct, cost):
    places = [f"p{i}" for i in range(51)]
    tolls = [f"(= (toll {x} {y}) 1)" for x, y in pairwise(places)]
    problem = f"""(define (problem p) (:objects {" ".join(places)}) (:goal (at p50))
      (:init (at p0) {" ".join(tolls)} (= (toll p0 p50) {direct}))
      (:metric minimize (total-cost)))"""
    assert planner.solve(*texts(TOLLS, problem), attempt=attempt).plan.cost == cost


def test_forall_gives_a_subgoal_for_each_object():
    domain = """(define (domain d) (:predicates (lit ?a) (wanted ?a) (done))
      (:action light :parameters (?a) :effect (lit ?a))
      (:action dim :parameters (?a) :effect (not (lit ?a)))
      (:action end :effect (done)
        :precondition (and (forall (?a) (imply (wanted ?a) (lit ?a)))
                           (forall (?a) (imply (lit ?a) (wanted ?a))))))"""
    init = "(wanted a) (wanted b) (wanted c) (lit c) (lit d) (lit e) (lit f)"
    task = numbered(
        domain, f"(define (problem p) (:objects a b c d e f g) (:init {init}) (:goal (done)))"
    )
    space = Space(task)
    assert Relaxation(space, task, Program(task)).steps_to(space.goal) == 2 + 3 + 1


@pytest.mark.parametrize(("direct", "length"), [(1, 1), (3, 2)])
def test_a_shortcut_is_taken_only_if_it_is_cheaper(direct, length):
    problem = f"""(define (problem p) (:objects a b c) (:goal (at c))
      (:metric minimize (total-cost))
      (:init (at a) (= (toll a b) 1) (= (toll b c) 1) (= (toll a c) {direct})))"""
    strips = numbered(TOLLS, problem)
    space = Space(strips)
    steps = [space.number(strips.words("go", args)) for args in ("ab", "bc")]
    assert len(Postponement(space, strips).shorten(steps, 10**6)) == length
