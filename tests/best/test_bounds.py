"""Each source of bounds alone, on tasks whose plans are long enough to need it."""

from fractions import Fraction
from heapq import heappop, heappush
from itertools import product
from math import inf
from random import Random
from types import SimpleNamespace

import pytest

import planner
from planner import Status
from planner.engines.counting.branching import Branching
from planner.engines.counting.ledger import of_numeric
from planner.engines.counting.model import program_for
from planner.engines.counting.program import Program, Region
from planner.engines.numeric.intervals import ranges
from tests.helpers import texts
from tests.numeric.test_against_brute_force import limited
from tests.reference.wishes import WishfulTask
from translate.compilations import scored
from translate.grounding.numeric import ground_numeric
from translate.reading.inputs import source_of
from translate.reading.task import read_task
from translate.support.trampoline import finish

SEEDS = [range(40), pytest.param(range(40, 1000), marks=pytest.mark.slow)]
SIZE = 12  # No counter leaves the range from 0 to this.


def counters(random):
    """The PDDL of a task with three counters and steps of several sizes, and its least cost."""
    steps = [[random.choice([0, 0, 1, 2, 3, -1, -2]) for _ in range(3)] for _ in range(5)]
    costs = [random.choice([0, 1, 1, 2, Fraction(5, 2)]) for _ in steps]
    gates = [(random.randrange(3), random.choice([0, 0, 2, 5])) for _ in steps]
    goal = [random.randint(0, SIZE) for _ in range(3)]
    actions = []
    for number, (step, cost, (gate, least)) in enumerate(zip(steps, costs, gates, strict=True)):
        needs = [
            f"(<= (+ (x{i}) {d}) {SIZE})" if d > 0 else f"(>= (x{i}) {-d})"
            for i, d in enumerate(step)
        ]
        effects = [f"(increase (x{i}) {d})" for i, d in enumerate(step)]
        actions.append(f"""(:action a{number}
          :precondition (and (>= (x{gate}) {least}) {" ".join(needs)})
          :effect (and (increase (total-cost) {float(cost)}) {" ".join(effects)}))""")
    domain = f"(define (domain d) (:functions (x0) (x1) (x2) (total-cost)) {' '.join(actions)})"
    problem = f"""(define (problem p) (:domain d) (:init (= (x0) 1) (= (x1) 1) (= (x2) 1))
      (:goal (and {" ".join(f"(>= (x{i}) {x})" for i, x in enumerate(goal))}))
      (:metric minimize (total-cost)))"""
    queue, seen = [(0, (1, 1, 1))], set()
    while queue:
        spent, state = heappop(queue)
        if all(x >= y for x, y in zip(state, goal, strict=True)):
            return texts(domain, problem), spent
        for step, cost, (gate, least) in (
            zip(steps, costs, gates, strict=True) if state not in seen else ()
        ):
            after = tuple(x + d for x, d in zip(state, step, strict=True))
            if state[gate] >= least and 0 <= min(after) and max(after) <= SIZE:
                heappush(queue, (spent + cost, after))
        seen.add(state)
    return texts(domain, problem), inf


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("attempt", ["numeric-astar", "numeric-uniform"])
def test_a_search_finds_the_cheapest_plan(attempt, seeds):
    for seed in seeds:
        files, optimum = counters(Random(seed))
        result = planner.solve(*files, attempt=attempt, optimal=True)
        assert (result.best_cost if result.optimal else result.status) == (
            Status.UNSOLVABLE if optimum == inf else optimum
        ), seed


@pytest.mark.parametrize("seeds", SEEDS)
def test_counting_never_overestimates(seeds):
    exact = 0
    for seed in seeds:
        files, optimum = counters(Random(seed))
        result = planner.solve(*files, attempt="counting", cost_bound=1000)
        bound = inf if result.status == Status.UNSOLVABLE else result.lower_bound or 0
        assert bound <= optimum, seed
        exact += bound == optimum
    assert exact > len(seeds) / 3


@pytest.mark.parametrize("seeds", SEEDS)
def test_branching_finds_what_enumeration_does(seeds):
    for seed in seeds:
        random, program = Random(seed), Program()
        columns = [program.column(Fraction(random.randint(-9, 9), 2), most=4) for _ in range(3)]
        rows = [([random.randint(-5, 5) for _ in columns], random.randint(-9, 6)) for _ in range(4)]
        for weights, least in rows[:2]:
            program.require(dict(enumerate(weights)), least)
        program.require_one_of([(dict(enumerate(x)), least, True) for x, least in rows[2:]])
        best = inf
        for point in product(range(5), repeat=3):
            slack = [
                sum(w * x for w, x in zip(weights, point, strict=True)) - least
                for weights, least in rows
            ]
            if min(slack[:2]) >= 0 and max(slack[2:]) > 0:
                best = min(best, sum(c * x for c, x in zip(program.costs, point, strict=True)))
        branching = Branching(program)
        while not branching.is_done:
            finish(branching.step())
        assert branching.lower == best, seed


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("feature", ["soft goals", "soft rules", "everything"])
def test_counting_never_expects_more_broken_preferences_than_there_are(feature, seeds):
    exact = 0
    for seed in seeds[:300]:
        wishful = WishfulTask(seed, feature)
        if (optimum := wishful.optimum()) in (None, inf, -inf):
            continue
        lifted = read_task(*map(source_of, texts(*wishful.pddl()), ["domain", "problem"]))
        task = finish(ground_numeric(scored(lifted)))
        if ledger := of_numeric(task, next(filter(None, ranges(task)))):
            branching = Branching(program_for(ledger))
            for _ in range(50):
                if not branching.is_done:
                    finish(branching.step())
            assert branching.lower <= task.way_back.price(optimum), seed
            exact += branching.lower == task.way_back.price(optimum)
    assert exact >= 2


def test_wrong_weights_give_a_weak_bound_and_never_a_false_one():
    program = Program()
    program.require({program.column(3): 2, program.column(5): 3}, 12)
    whole, costs = Region({}, ()), dict(enumerate(program.costs))
    assert program.bound({0: Fraction(3, 2)}, whole, costs) == 18
    assert program.bound({0: 1}, whole, costs) == 12
    assert program.bound({0: Fraction(3, 2) + Fraction(1, 10**30)}, whole, costs) == -inf


PACKING = """(define (domain packing) (:requirements :numeric-fluents :negative-preconditions)
  (:predicates (in ?x)) (:functions (size ?x) (price ?x) (room) (worth))
  (:action take :parameters (?x) :precondition (and (not (in ?x)) (>= (room) (size ?x)))
    :effect (and (in ?x) (decrease (room) (size ?x)) (increase (worth) (price ?x))))
  (:action drop :parameters (?x) :precondition (in ?x)
    :effect (and (not (in ?x)) (increase (room) (size ?x)) (decrease (worth) (price ?x)))))"""


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("by_preferences", [False, True])
def test_steps_that_undo_each_other_do_not_hinder_a_proof(seed, by_preferences):
    random, room = Random(seed), 400
    items = {f"x{at}": (random.randint(5, 60), random.randint(5, 90)) for at in range(40)}
    best = [0] * (room + 1)
    for size, price in items.values():
        for left in range(room, size - 1, -1):
            best[left] = max(best[left], best[left - size] + price)
    facts = [f"(= (size {x}) {size}) (= (price {x}) {price})" for x, (size, price) in items.items()]
    aim = "(:goal (and)) (:metric maximize (worth))"
    if by_preferences:
        wishes = " ".join([f"(preference {x} (in {x}))" for x in items])
        worths = " ".join([f"(* (price {x}) (- 1 (is-violated {x})))" for x in items])
        aim = f"(:goal (and {wishes})) (:metric maximize (+ {worths}))"
    problem = f"""(define (problem bag) (:domain packing) (:objects {" ".join(items)})
      (:init (= (room) {room}) (= (worth) 0) {" ".join(facts)}) {aim})"""
    result = limited(SimpleNamespace(pddl=lambda: (PACKING, problem)), 100_000, optimal=True)
    assert result.optimal and result.plan.cost == best[room]
