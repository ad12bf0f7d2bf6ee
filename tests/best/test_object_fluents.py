"""Object fluents, against an interpreter of their own."""

from itertools import product
from random import Random

import pytest

import planner
from planner import InputError, Simulator, Status
from tests.helpers import texts
from tests.reference.numeric import bound, text

OBJECTS = ("a", "b", "c")
FLUENTS = [("head",), *[("next", x) for x in OBJECTS]]
DOMAIN = """(define (domain ferry) (:requirements :typing :object-fluents :action-costs)
  (:types port car)
  (:functions (boat) - port (place ?c - car) - port (fare ?a ?b - port) (total-cost) - number)
  (:action sail :parameters (?to - port)
    :effect (and (assign (boat) ?to) (increase (total-cost) (fare (boat) ?to))))
  (:action board :parameters (?c - car) :precondition (= (place ?c) boat)
    :effect (assign (place ?c) undefined))
  (:action land :parameters (?c - car) :precondition (not (exists (?p - port) (= (place ?c) ?p)))
    :effect (assign (place ?c) (boat))))"""
PROBLEM = """(define (problem one) (:domain ferry) (:objects east west - port van - car)
  (:init (= (boat) east) (= (place van) west) (= (fare east west) 3) (= (fare west east) 4))
  (:goal (= (place van) east)) (:metric minimize (total-cost)))"""


def value(term, state):
    if isinstance(term, str):
        return term
    return state.get((term[0], *[value(x, state) for x in term[1:]]))


def holds(test, state):
    if test[0] == "not":
        return not holds(test[1], state)
    left, right = (value(x, state) for x in test[1:])
    return left is not None and left == right


def random_task(random):
    def term(names):
        inner = random.choice([*names, ("head",)])
        return random.choice([inner, ("next", inner), ("next", ("next", inner))])

    def test(names):
        equation = ("=", ("next", term(names)), term(names))
        return random.choice([equation, ("not", equation)])

    def action():
        target = random.choice([("head",), ("next", term(["?x"]))])
        return test(["?x"]), ("assign", target, random.choice(["?x", "a", "undefined"]))

    init = {x: random.choice(OBJECTS) for x in FLUENTS if random.random() < 0.9}
    return init, [action() for _ in range(3)], ("=", term(OBJECTS), ("next", term(OBJECTS)))


def shortest(init, actions, goal):
    layer, seen = [init], []
    for length in range(5**4):
        if not layer or any(holds(goal, state) for state in layer):
            return length if layer else None
        seen += layer
        states, layer = layer, []
        for state, action, name in product(states, actions, OBJECTS):
            needs, (_, target, new) = bound(action, "?x", name)
            fluent = (target[0], *[value(x, state) for x in target[1:]])
            if holds(needs, state) and None not in fluent:
                after = {x: y for x, y in (state | {fluent: new}).items() if y != "undefined"}
                layer += [after] * (after not in seen and after not in layer)


@pytest.mark.parametrize("first", [0, pytest.param(100, marks=pytest.mark.slow)])
def test_against_brute_force(first):
    lengths = set()
    for seed in range(first, 100 + 10 * first):
        init, actions, goal = random_task(Random(seed))
        schemas = [
            f"(:action act{i} :parameters (?x) :precondition {text(needs)} :effect {text(effect)})"
            for i, (needs, effect) in enumerate(actions)
        ]
        domain = f"""(define (domain d) (:constants a b c)
          (:functions (head) (next ?x) - object) {" ".join(schemas)})"""
        facts = " ".join(f"(= {text(x)} {y})" for x, y in init.items())
        problem = f"(define (problem p) (:domain d) (:init {facts}) (:goal {text(goal)}))"
        result, length = (
            planner.solve(*texts(domain, problem), optimal=True),
            shortest(init, actions, goal),
        )
        assert result.best_cost == length and (
            result.optimal or result.status == Status.UNSOLVABLE
        ), seed
        lengths.add(length)
    assert lengths >= {None, 0, 1, 2}


def test_they_stand_in_costs_and_in_values():
    files = texts(DOMAIN, PROBLEM)
    plan = planner.solve(*files, optimal=True).plan
    assert (" ".join(map(str, plan)), plan.cost) == (
        "(sail west) (board van) (sail east) (land van)",
        7,
    )
    simulator = Simulator(*files)
    state = simulator.apply(simulator.initial, plan[:2])
    assert state.atoms == {("boat", "west")}
    assert planner.solve(files[0], simulator.problem(state)).plan.length == 2


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("(assign (boat) ?to)", "(increase (boat) 1)", 5, "can only be assigned"),
        ("(= (place ?c) boat)", "(= (place) boat)", 6, "takes 1 argument"),
        ("(= (boat) east)", "(= (boat) east) (= (boat) west)", 2, "two values"),
        ("(= (boat) east)", "(= (boat) easts)", 2, "undeclared object 'easts'"),
        ("minimize (total-cost)", "minimize (boat)", 3, "are objects"),
        ("(boat) - port", "(boat) - prot", 3, "undeclared type 'prot'"),
    ],
)
def test_mistakes_are_named(old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        planner.solve(*texts(DOMAIN.replace(old, new), PROBLEM.replace(old, new)))
    assert caught.value.line == line
