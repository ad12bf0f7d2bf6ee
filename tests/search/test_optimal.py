"""Optimal, bounded and anytime planning against brute force. TASKS=10000 runs more."""

import os
import re
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from math import inf
from random import Random

import pytest

import planner
from planner import Status
from planner.engines.optimal.flaws import flaws
from planner.engines.optimal.lmcut import LMCut
from planner.engines.optimal.partitioning import Partitioning
from planner.engines.optimal.priced import PricedTask
from planner.engines.optimal.projection import project
from planner.engines.search import h2
from planner.mph import Instance, wrong
from planner.options import Options
from tests.helpers import bundled, generated, texts
from tests.reference.adl import small_tasks
from tests.reference.random_sas import cheapest, random_task
from tests.reference.sas import holds
from tests.runs import cue, out_of_time, result_for
from translate import Operator, SASTask, translate
from translate.reading.source import from_text
from translate.sas.reader import parse_sas

BATCH = 30
batches = pytest.mark.parametrize("first", range(0, int(os.environ.get("TASKS", 150)), BATCH))


def random_tasks(first):
    """Every other one with small costs, which the heuristics need not round."""
    for seed in range(first, first + BATCH):
        task = random_task(seed)
        if seed % 2:
            text = re.sub(r"\d{10,}\nend_operator", "3\nend_operator", task.text)
            task.text = text
            super(type(task), task).__init__(text)
        yield seed, task, parse_sas(from_text("task", task.text))


@batches
def test_no_heuristic_exceeds_the_true_distance(first):
    informed = 0
    for seed, task, sas in random_tasks(first):
        space, pruned = Instance(sas).space, ()
        if h2.suits(space):
            pruning = h2.PairPruning(space)
            assert pruning.run(10**9)
            pruned = pruning.usable(), pruning.rivals()
        priced = PricedTask(space, *pruned)
        lmcut, partitioning = LMCut(priced), Partitioning(priced)
        basic = [v for v, variable in enumerate(sas.variables) if variable.axiom_layer < 0]
        for pattern in [*combinations(basic, 1), *combinations(basic, 2), basic[:4]]:
            if projection := project(priced, list(pattern), 10**5):
                partitioning.add(projection)
        states = {x: [sas.first[v] + value for v, value in enumerate(x)] for x in task.distances}
        for facts in list(states.values())[:8]:
            partitioning.add_order(facts)
        for state, distance in task.distances.items():
            for heuristic in (lmcut, partitioning) if distance is not None else ():
                value = heuristic.value(states[state])
                assert value is not None and value <= distance, (seed, heuristic)
                informed += 0 < value == distance
    assert informed > BATCH


def test_the_heuristics_are_as_strong_as_the_literature_says():
    """LM-cut on gripper is a pick and a drop for each ball, and one move."""
    sas = translate(*generated("gripper", 6))
    priced = PricedTask(Instance(sas).space)
    assert LMCut(priced).value(sas.init) == 13
    partitioning = Partitioning(priced)
    partitioning.add(project(priced, list(range(len(sas.variables))), 10**8))
    assert partitioning.add_order(sas.init) and partitioning.value(sas.init) == 17


def test_a_flaw_is_what_the_abstract_plan_has_overlooked():
    """The parcel's projection loads at once, though the van is elsewhere."""
    operators = [
        Operator("drive", {"van": "far"}, {"van": "near"}),
        Operator("load", {"van": "near", "parcel": "out"}, {"parcel": "in"}),
        Operator("switch", {}, {"lamp": "on"}),
    ]
    variables = {"parcel": ["out", "in"], "van": ["far", "near"], "lamp": ["off", "on"]}
    init = {name: values[0] for name, values in variables.items()}
    sas = SASTask.build(variables, init, {"parcel": "in", "lamp": "on"}, operators)
    priced = PricedTask(Instance(sas).space)
    assert flaws(project(priced, [0], 100), sas.init, [1, 2]) == [1]
    assert flaws(project(priced, [0], 100), sas.init, [2]) == [2]
    assert flaws(project(priced, [0, 1], 100), sas.init, [2]) == [2]
    assert flaws(project(priced, [0, 1, 2], 100), sas.init, []) == []


def test_a_projection_decides_the_conditions_on_its_pattern():
    """Each turn of the handle moves one place on. Without its conditions, one turn would do."""
    moves = [f"(when (at p{i}) (and (at p{i + 1}) (not (at p{i}))))" for i in range(5)]
    domain = f"""(define (domain d) (:constants p0 p1 p2 p3 p4 p5) (:predicates (at ?p))
      (:action turn :parameters () :effect (and {" ".join(moves)})))"""
    sas = translate(*texts(domain, "(define (problem p) (:init (at p0)) (:goal (at p5)))"))
    priced = PricedTask(Instance(sas).space)
    partitioning = Partitioning(priced)
    partitioning.add(project(priced, list(range(len(sas.variables))), 10**6))
    assert partitioning.add_order(sas.init) and partitioning.value(sas.init) == 5


def test_lmcut_follows_conditions_from_one_action_to_the_next():
    actions = [f"(:action a{i} :parameters () :effect (when (p{i}) (p{i + 1})))" for i in range(5)]
    predicates = " ".join(f"(p{i})" for i in range(6))
    domain = f"""(define (domain d) (:predicates {predicates} (open))
      (:derived (open) (not (p5))) (:action start :parameters () :effect (p0))
      {" ".join(actions)})"""
    sas = translate(*texts(domain, "(define (problem p) (:init) (:goal (not (open))))"))
    space = Instance(sas).space
    assert LMCut(PricedTask(space)).value(space.derived(sas.init)) == 6


@batches
def test_each_optimal_search_finds_the_cheapest_cost(first):
    for seed, task, sas in random_tasks(first):
        best = task.distances[task.init]
        for attempt in (None, "astar-pdbs", "astar-lmcut", "astar-blind", "symbolic"):
            result = result_for(sas, optimal=True, attempt=attempt)
            if best is None:
                assert result.status == Status.UNSOLVABLE and not result.optimal, (seed, attempt)
            else:
                assert task.cost_of(result.plan) == best == result.lower_bound, (seed, attempt)
                assert result.optimal


@batches
def test_a_bound_is_kept_or_refuted(first):
    for seed, task, sas in random_tasks(first):
        best = task.distances[task.init]
        if best is None:
            assert result_for(sas, cost_bound=5).status in (Status.UNSOLVABLE, Status.OVER_BOUND)
            continue
        assert task.cost_of(result_for(sas, cost_bound=best).plan) == best, seed
        over = result_for(sas, cost_bound=best, strict=True)
        assert (over.status, over.plan) == (Status.OVER_BOUND, None), seed
        assert over.lower_bound == best and not over.optimal


@batches
@pytest.mark.slow
def test_other_cost_types_within_a_bound(first):
    for seed, task, sas in random_tasks(first):
        costs = {name: cost for name, _, _, cost in task.operators}
        layer, ends = {task.init: 0}, []  # by length: the least cost of a state, and of a plan
        for length in range(len(task.distances)):
            ends += [(cost, length) for state, cost in layer.items() if holds(task.goal, state)]
            layer, before = {}, layer
            for state, cost in before.items():
                for name, after in task.successors(state).items():
                    layer[after] = min(cost + costs[name], layer.get(after, inf))
        for cost_type, bound in product(("one", "plusone"), {None, task.distances[task.init], 9}):
            options = Options(optimal=True, cost_type=cost_type, cost_bound=bound)
            values = [options.value(*end) for end in ends if options.admits(end[0])]
            result = result_for(sas, **options._asdict())
            assert values or result.status in (Status.UNSOLVABLE, Status.OVER_BOUND), seed
            if values:
                assert options.value(task.cost_of(result.plan), len(result.plan)) == min(values)
                assert (result.lower_bound or 0) <= task.distances[task.init], seed


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.slow
def test_decimal_and_zero_costs_through_the_translator(adl):
    prices = ["0", "0.25", "1.1", "3"]
    for task in small_tasks(range(60), adl):
        domain, problem = task.pddl()
        domain = re.sub(
            r"\(total-cost\) (\d)\)", lambda x: f"(total-cost) {prices[int(x[1])]})", domain
        )

        def price(name, task=task):
            return Fraction(prices[task.actions[name.split()[0]][3]])

        best = cheapest(task.graph, price, task.is_goal)[task.init]
        results = list(planner.solve_anytime(*texts(domain, problem)))
        results.append(planner.solve(*texts(domain, problem), optimal=True))
        for result in results[-2:]:
            assert result.best_cost == best and result.optimal == (best is not None)
            assert best is None or sum(price(str(step)[1:-1]) for step in result.plan) == best


def test_the_iterator_gives_ever_cheaper_plans_and_then_a_proof():
    files = bundled("logistics", 3)
    optimal = planner.solve(*files, optimal=True).plan
    *_, last = results = list(planner.solve_anytime(*files, warm_start=optimal))
    assert results[0].engine == "warm start"
    assert last.optimal and {result.plan.cost for result in results} == {optimal.cost}
    results = list(planner.solve_anytime(*generated("blocksworld", 9)))
    costs = [result.plan.cost for result in results]
    assert all(a > b for a, b in pairwise(costs[:-1])) and costs[-1] == min(costs)
    assert [result.optimal for result in results] == [False] * (len(results) - 1) + [True]


def test_a_limit_gives_bounds_and_no_plan():
    with cue(lambda record: record.best and record.proved.cost, out_of_time):
        result = planner.solve(*generated("logistics", 25), optimal=True)
    assert (result.status, result.plan, result.optimal) == (Status.TIMEOUT, None, False)
    assert 0 < result.lower_bound < result.best_cost
    assert len(result) == 6 and result._replace(message="").best_cost == result.best_cost
    with cue(lambda record: record.best and record.proved.cost, out_of_time):
        result = planner.solve(*generated("logistics", 40), anytime=True)
    assert (result.status, result.optimal) == (Status.SOLVED, False)


def test_a_first_plan_is_not_called_optimal():
    result = planner.solve(*bundled("hanoi", 5))
    assert (result.optimal, result.lower_bound, result.best_cost) == (False, None, 31)


def test_a_bad_warm_start_is_refused():
    with pytest.raises(planner.InvalidPlan):
        next(planner.solve_anytime(*bundled("hanoi", 3), warm_start=planner.Plan([])))


@pytest.mark.parametrize("attempt", ["astar-pdbs", "astar-blind"])
def test_objects_that_can_be_swapped_are_searched_once(attempt):
    """Without that, 30 balls have over 2^30 states."""
    result = planner.solve(*generated("gripper", 30), optimal=True, attempt=attempt)
    assert result.optimal and result.plan.cost == 89


@pytest.mark.parametrize("seed", range(40))
def test_a_swap_must_keep_costs_and_static_facts(seed):
    random = Random(seed)
    domain = """(define (domain d) (:predicates (at ?b ?r) (in ?r) (held ?b) (free) (door ?r ?s))
      (:functions (total-cost) (weight ?b))
      (:action take :parameters (?b ?r) :precondition (and (at ?b ?r) (in ?r) (free))
        :effect (and (held ?b) (not (at ?b ?r)) (not (free)) (increase (total-cost) (weight ?b))))
      (:action put :parameters (?b ?r) :precondition (and (held ?b) (in ?r))
        :effect (and (at ?b ?r) (free) (not (held ?b)) (increase (total-cost) 1)))
      (:action go :parameters (?r ?s) :precondition (and (in ?r) (door ?r ?s))
        :effect (and (in ?s) (not (in ?r)) (increase (total-cost) 1))))"""
    init = [
        f"(at {b} {random.choice('rrs')}) (= (weight {b}) {random.choice('113')})" for b in "abc"
    ]
    init += [f"(door {r} {s})" for r, s in permutations("rstu", 2) if random.random() < 0.85]
    goal = [f"(not (at {b} r)) (not (held {b}))" if seed % 2 else f"(at {b} u)" for b in "abc"]
    problem = f"""(define (problem p) (:objects a b c r s t u)
      (:init (in r) (free) {" ".join(init)})
      (:goal (and {" ".join(goal)})) (:metric minimize (total-cost)))"""
    instance = Instance(translate(*texts(domain, problem)))
    graph, queue = {}, [instance.init]
    for state in queue:
        if state not in graph:
            graph[state] = {action: action.result(state) for action in instance.actions_at(state)}
            queue += graph[state].values()
    best = cheapest(graph, lambda x: x.cost, lambda x: not wrong(instance, x))[instance.init]
    result = planner.solve(*texts(domain, problem), optimal=True, attempt="astar-blind")
    assert result.best_cost == best and (best is None or result.plan.cost == best)
