"""Lifted successors and each lifted attempt on random tasks. TASKS=10000 runs more."""

import os

import pytest

import planner
from planner.lifted.relaxation import Relaxation
from planner.lifted.rules import Program
from planner.lifted.space import Space
from planner.lifted.task import StripsTask
from planner.portfolio.roster import ROSTER
from planner.shortening.postponement import Postponement
from tests.helpers import texts
from tests.reference.strips import strips_tasks
from tests.runs import attempts
from translate.reading.source import from_text
from translate.reading.task import read_task

BATCH = 60
COMPLETE = {row.name for row in ROSTER["lifted"] if row.complete}
batches = pytest.mark.parametrize("first", range(0, int(os.environ.get("TASKS", 300)), BATCH))


def numbered(domain, problem):
    return StripsTask(read_task(from_text("domain", domain), from_text("problem", problem)))


def name_of(strips, space, step):
    name, args = strips.names(tuple(space.steps.rows[step]))
    return " ".join((name, *args))


@batches
@pytest.mark.slow
def test_successors_are_the_ground_ones(first):
    for seed, task in strips_tasks(range(first, first + BATCH)):
        strips = numbered(*task.pddl())
        space, fluents = Space(strips), strips.source.fluents()

        def atoms(state, strips=strips, space=space, fluents=fluents):
            return {
                space.literal((strips.relations[x[0]], *map(strips.numbers.get, x[1:]))) >> 1
                for x in state
                if x[0] in fluents
            }

        for state, successors in list(task.graph.items())[:40]:
            space.flip(list(atoms(state) ^ set(space.true_atoms())))
            reached = set()
            for step in space.successors():
                space.rebase()
                successor = successors[name_of(strips, space, step)]
                assert space.take(step) and set(space.true_atoms()) == atoms(successor), seed
                reached.add(successor)
                space.flip(space.rebase())
            assert reached == set(successors.values()), seed


@batches
@pytest.mark.slow
def test_plans_are_valid_and_proofs_are_true(first):
    proofs = 0
    for seed, task in strips_tasks(range(first, first + BATCH)):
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


@pytest.mark.parametrize(("direct", "length"), [(1, 1), (3, 2)])
def test_a_shortcut_is_taken_only_if_it_is_cheaper(direct, length):
    domain = """(define (domain d) (:predicates (at ?a)) (:functions (total-cost) (toll ?a ?b))
      (:action go :parameters (?a ?b) :precondition (at ?a)
        :effect (and (at ?b) (not (at ?a)) (increase (total-cost) (toll ?a ?b)))))"""
    problem = f"""(define (problem p) (:objects a b c) (:goal (at c))
      (:metric minimize (total-cost))
      (:init (at a) (= (toll a b) 1) (= (toll b c) 1) (= (toll a c) {direct})))"""
    strips = numbered(domain, problem)
    space = Space(strips)
    steps = [space.number(strips.words("go", args)) for args in ("ab", "bc")]
    assert len(Postponement(space, strips).shorten(steps, 10**6)) == length
