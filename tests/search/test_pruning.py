"""What the searches leave out, on tasks made for it. Most operators here change one variable."""

from math import inf
from random import Random

import pytest

import planner
from planner.mph import Instance
from tests.helpers import generated, texts
from tests.reference.random_sas import cheapest
from tests.runs import result_for
from translate import Operator, SASTask, translate


def loosely_coupled(random):
    variables = {f"v{i}": "abcde"[: random.randint(2, 5)] for i in range(4)}

    def some(names):
        return {name: random.choice(variables[name]) for name in names}

    operators = []
    for number in range(random.randint(15, 35)):
        changed = random.sample(sorted(variables), 1 + (random.random() < 0.08))
        needed = [x for x in changed if random.random() < 0.93]
        needed += random.choices([[], ["v0"], ["v1"]], [5, 4, 1])[0]
        cost = random.choice([0, 1, 1, 1, 2, 5])
        operators.append(Operator(f"o{number}", some(needed), some(changed), cost))
    return variables, some(variables), some(random.sample(sorted(variables), 3)), operators


def with_agents(random):
    """Three agents, of which the last has two variables, work on two shared ones."""
    variables = {x: "abc"[: random.randint(2, 3)] for x in ("p", "q", "r", "s", "x", "y")}

    def some(names):
        return {name: random.choice(variables[name]) for name in names}

    operators = []
    for number in range(random.randint(25, 50)):
        own, shared = random.choice(["p", "q", "rs"]), random.choice("xy")
        needed, changed = random.choices(
            [(own, random.choice(own)), (own + shared, shared), (own + "xy", own[0] + shared)],
            [5, 3, 1],
        )[0]
        cost = random.choice([0, 1, 1, 1, 2, 5])
        operators.append(Operator(f"o{number}", some(needed), some(changed), cost))
    return variables, some(variables), some("xy" + random.choice(["", "p", "qs"])), operators


def least_cost(init, goal, operators):
    graph, queue = {}, [tuple(init.items())]
    for state in queue:
        if state not in graph:
            applicable = [i for i, x in enumerate(operators) if x.pre.items() <= set(state)]
            graph[state] = {i: tuple((dict(state) | operators[i].post).items()) for i in applicable}
            queue += graph[state].values()
    return cheapest(graph, lambda i: operators[i].cost, lambda x: goal.items() <= set(x))[queue[0]]


@pytest.mark.parametrize("attempt", ["astar-blind", "astar-lmcut"])
@pytest.mark.parametrize("kind", [loosely_coupled, with_agents])
def test_pruning_keeps_a_cheapest_plan(kind, attempt):
    solvable = 0
    for seed in range(800):
        variables, *rest = kind(Random(seed))
        best = least_cost(*rest)
        result = result_for(SASTask.build(variables, *rest), optimal=True, attempt=attempt)
        assert (result.plan.cost if result.optimal else inf) == (inf if best is None else best), (
            seed
        )
        solvable += best is not None
    assert solvable > 200


def test_steps_that_every_plan_needs_are_taken_at_once():
    """Each of the 12 parcels could lie in any of 4 places, but only the van's route is a choice."""
    domain = """(define (domain d) (:types parcel place)
      (:predicates (van ?x - place) (at ?p - parcel ?x - place) (in ?p - parcel))
      (:action go :parameters (?x ?y - place) :precondition (van ?x)
        :effect (and (not (van ?x)) (van ?y)))
      (:action load :parameters (?p - parcel ?x - place) :precondition (and (van ?x) (at ?p ?x))
        :effect (and (not (at ?p ?x)) (in ?p)))
      (:action drop :parameters (?p - parcel ?x - place) :precondition (and (van ?x) (in ?p))
        :effect (and (not (in ?p)) (at ?p ?x))))"""
    trips = [x + y for x in "abcd" for y in "abcd" if x != y]
    problem = f"""(define (problem p) (:objects {" ".join(trips)} - parcel a b c d - place)
      (:init (van a) {" ".join(f"(at {x} {x[0]})" for x in trips)})
      (:goal (and {" ".join(f"(at {x} {x[1]})" for x in trips)})))"""
    result = planner.solve(*texts(domain, problem), optimal=True, attempt="astar-blind")
    assert result.plan.cost == 2 * 12 + 6 and result.statistics.evaluated < 5_000


def test_a_walk_takes_no_evaluations():
    """The key is behind the walker, at the end of a corridor; and the door at its other end."""
    domain = """(define (domain d) (:predicates (at ?x) (way ?x ?y) (key ?x) (held) (door ?x) (out))
      (:action go :parameters (?x ?y) :precondition (and (at ?x) (way ?x ?y))
        :effect (and (not (at ?x)) (at ?y)))
      (:action take :parameters (?x) :precondition (and (at ?x) (key ?x))
        :effect (and (not (key ?x)) (held)))
      (:action put :parameters (?x) :precondition (and (at ?x) (held))
        :effect (and (not (held)) (key ?x)))
      (:action leave :parameters (?x) :precondition (and (at ?x) (door ?x) (held))
        :effect (out)))"""
    ways = " ".join(f"(way c{i} c{i + 1}) (way c{i + 1} c{i})" for i in range(100))
    problem = f"""(define (problem p) (:objects {" ".join(f"c{i}" for i in range(101))})
      (:init (at c50) (key c0) (door c100) {ways}) (:goal (out)))"""
    result = planner.solve(*texts(domain, problem), attempt="nearest-goal")
    assert result.plan.length == 152 and result.statistics.evaluated < 10


@pytest.mark.parametrize("domain", ["logistics", "blocksworld", "hanoi"])
def test_the_successor_generator_finds_just_the_applicable_operators(domain):
    task, random = translate(*generated(domain, 12)), Random(0)
    space, state = Instance(task).space, task.init
    for _ in range(100):
        expected = [i for i, pre in enumerate(task.operators.pre) if set(pre) <= set(state)]
        assert sorted(space.applicable_operators(state)) == expected
        state = space.result(state, [random.choice(expected)])
