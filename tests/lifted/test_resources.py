"""Numeric tasks without grounding, against brute force and VAL."""

import os
from collections import Counter
from math import inf
from random import Random

import pytest

import planner
from planner import Status, UnsupportedError
from tests.helpers import assert_val_accepts, bundled, texts, write_pddl
from tests.numeric.test_against_brute_force import assert_true, limited
from tests.reference.numeric import OBJECTS, TESTS, Task

HAULAGE = """(define (domain d) (:requirements :typing :fluents) (:types van crate town)
  (:predicates (in ?v - van ?t - town) (at ?c - crate ?t - town) (on ?c - crate ?v - van))
  (:functions (fuel ?v - van) (tank ?v - van) (load ?v - van) (weight ?c - crate)
    (distance ?a ?b - town) (burnt))
  (:action drive :parameters (?v - van ?a ?b - town)
    :precondition (and (in ?v ?a) (>= (fuel ?v) (* 1.5 (distance ?a ?b))))
    :effect (and (not (in ?v ?a)) (in ?v ?b)
      (decrease (fuel ?v) (* 1.5 (distance ?a ?b))) (increase (burnt) (distance ?a ?b))))
  (:action fill :parameters (?v - van) :precondition (< (fuel ?v) (tank ?v))
    :effect (and (assign (fuel ?v) (tank ?v))))
  (:action lift :parameters (?c - crate ?v - van ?t - town)
    :precondition (and (in ?v ?t) (at ?c ?t) (<= (+ (load ?v) (weight ?c)) 10))
    :effect (and (not (at ?c ?t)) (on ?c ?v) (increase (load ?v) (weight ?c))))
  (:action drop :parameters (?c - crate ?v - van ?t - town)
    :precondition (and (in ?v ?t) (on ?c ?v))
    :effect (and (not (on ?c ?v)) (at ?c ?t) (decrease (load ?v) (weight ?c)))))"""


class WithResources(Task):
    """Only preconditions compare numbers, and no effect has a condition."""

    def __init__(self, seed):
        super().__init__(3 * seed + 1)
        self.goal = ("and", *[self.literal(OBJECTS) for _ in range(2)])
        self.init = dict.fromkeys(self.counters(), 0) | self.written_init

    def literal(self, names):
        atom = self.random.choice([("p",), ("q", self.random.choice(names))])
        return ("not", atom) if self.random.random() < 0.2 else atom

    def condition(self, names, depth=0):
        if self.random.random() < 0.3:
            return self.literal(names)
        return self.random.choice(list(TESTS)), self.term(names), self.expression(names)

    def action(self):
        needs, (_, *effects) = super().action()
        return needs, ("and", *[x for x in effects if x[0] not in ("when", "forall")])


@pytest.mark.parametrize("attempt", ["lifted-greedy", "lifted-width", "lifted-improvement"])
def test_plans_are_valid_and_few_are_missed(attempt):
    seen = Counter()
    for seed in range(int(os.environ.get("TASKS", 100))):
        task = WithResources(seed)
        optimum, result = task.optimum(), limited(task, 60, attempt=attempt)
        assert_true(task, optimum, result)
        seen[optimum not in (None, inf), result.plan is not None] += 1
    assert seen[True, True] > 10 and seen[True, False] <= seen[True, True] // 20


def haulage(towns, crates, seed, weights=(1, 9)):
    """A tank is good for one long drive, and a van holds few crates."""
    random, names = Random(seed), [f"t{i}" for i in range(towns)]
    init = [f"(= (distance {a} {b}) {random.randint(1, 40)})" for a in names for b in names]
    for van in range(20):
        init += [f"(in v{van} {random.choice(names)}) (= (fuel v{van}) 0) (= (tank v{van}) 60)"]
        init += [f"(= (load v{van}) 0)"]
    for crate in range(crates):
        init += [f"(at c{crate} {random.choice(names[1:])})"]
        init += [f"(= (weight c{crate}) {random.randint(*weights)})"]
    goal = [f"(at c{crate} {random.choice(names)})" for crate in range(1, crates)]
    objects = [*[f"v{i}" for i in range(20)], "- van", *[f"c{i}" for i in range(crates)], "- crate"]
    return f"""(define (problem p) (:domain d) (:objects {" ".join([*objects, *names])} - town)
      (:init (= (burnt) 0) {" ".join(init)}) (:goal (and (at c0 t0) (in v0 t1) {" ".join(goal)}))
      (:metric minimize (burnt)))"""


def test_fuel_and_load_are_heeded_where_grounding_would_take_long(tmp_path):
    files = write_pddl(tmp_path, HAULAGE, haulage(60, 100, seed=1))
    result = planner.solve(*files)
    assert result.attempt.startswith("lifted-") and result.plan.length < 8 * 100
    assert_val_accepts(*files, result.plan, tmp_path)


def test_only_the_ground_task_is_proved_to_have_no_plan():
    too_heavy = texts(HAULAGE, haulage(2, 1, seed=0, weights=(11, 11)))
    assert planner.solve(*too_heavy, grounding="never").status == Status.UNKNOWN
    assert planner.solve(*too_heavy).status == Status.UNSOLVABLE


def test_a_plan_that_only_rounding_allows_is_not_given():
    domain = """(define (domain d) (:predicates (done)) (:functions (x))
      (:action finish :precondition (>= (x) 1) :effect (and (done) (decrease (x) 1))))"""
    problem = "(define (problem p) (:domain d) (:init (= (x) 0.9999999999999)) (:goal (done)))"
    assert planner.solve(*texts(domain, problem), grounding="never").status == Status.UNKNOWN


@pytest.mark.parametrize(("rate", "status"), [("2", Status.SOLVED), ("(rate ?x)", Status.UNKNOWN)])
def test_a_counter_needs_no_first_value_but_its_amount_does(rate, status):
    domain = f"""(define (domain d) (:predicates (done ?x)) (:functions (left) (used ?x) (rate ?x))
      (:action do :parameters (?x) :precondition (>= (left) 1)
        :effect (and (done ?x) (decrease (left) 1) (increase (used ?x) {rate}))))"""
    problem = """(define (problem p) (:domain d) (:objects a b)
      (:init (= (left) 1) (= (rate b) 1)) (:goal (done a)))"""
    assert planner.solve(*texts(domain, problem), grounding="never").status == status


def test_a_numeric_goal_needs_grounding():
    with pytest.raises(UnsupportedError, match="more than resources"):
        planner.solve(*bundled("shuttle", 10), grounding="never")
