"""Gains, constraints and preferences on small random tasks."""

import os
from collections import Counter
from math import inf
from random import Random

import pytest

import planner
from benchmarks.val import val_cost
from planner import InvalidPlan, Plan, Simulator, Status, Step
from tests.helpers import needs_val, texts, write_pddl
from tests.numeric.test_against_brute_force import limited
from tests.reference.numeric import OBJECTS
from tests.reference.wishes import FEATURES, WishfulTask

BATCHES = [
    pytest.param(range(x, x + 25), marks=[pytest.mark.slow] * (x > 0), id=str(x))
    for x in range(0, int(os.environ.get("TASKS", 200)), 25)
]
each_feature = pytest.mark.parametrize("feature", FEATURES)


def assert_true(task, optimum, result, seed):
    if result.plan is not None and result.plan.length < 500:
        assert task.execute(list(result.plan)) == result.plan.cost == result.best_cost, seed
    if optimum is not None:
        assert not result.optimal or task.sign * result.best_cost == optimum, seed
        assert result.status != Status.UNSOLVABLE or optimum == inf, seed
        assert not result.unbounded or optimum == -inf, seed
        bound = result.upper_bound if result.maximises else result.lower_bound
        assert bound is None or task.sign * bound <= optimum, seed


def random_plans(task, random):
    steps = [Step(name, (x,)) for name in task.actions for x in OBJECTS]
    for size in range(7):
        plan, state = [], task.init
        for _ in range(size):
            if usable := [x for x in steps if task.successor(state, x.name, *x.args)]:
                plan.append(random.choice(usable))
                state = task.successor(state, plan[-1].name, *plan[-1].args)
        yield plan


@each_feature
@pytest.mark.parametrize("seeds", BATCHES)
def test_what_brute_force_decides_is_decided(feature, seeds):
    decided = 0
    for seed in seeds:
        task = WishfulTask(seed, feature)
        optimum = task.optimum()
        mode = "optimal" if seed % 2 else "anytime"
        result = limited(task, 50 if optimum is None else 20_000, **{mode: True})
        assert_true(task, optimum, result, seed)
        if optimum is not None:
            decided += 1
            assert result.optimal or result.unbounded or result.status == Status.UNSOLVABLE, seed
    assert decided >= len(seeds) // 5


@each_feature
@pytest.mark.parametrize("seeds", BATCHES)
def test_a_cost_bound_is_met_or_refuted(feature, seeds):
    seen = Counter()
    for seed in seeds:
        task = WishfulTask(seed, feature)
        if (optimum := task.optimum()) in (None, inf):
            continue
        cost = -40 if optimum == -inf else optimum - seed % 2
        result = limited(task, 20_000, cost_bound=task.sign * cost)
        assert_true(task, optimum, result, seed)
        assert result.status == (Status.OVER_BOUND if cost < optimum else Status.SOLVED), seed
        assert result.plan is None or task.sign * result.plan.cost <= cost, seed
        seen[result.status] += 1
    assert seen


@each_feature
@pytest.mark.parametrize("seeds", BATCHES)
def test_the_validator_and_the_simulator_judge_by_the_definitions(feature, seeds):
    valid = 0
    for seed in seeds:
        task = WishfulTask(seed, feature)
        files = texts(*task.pddl())
        simulator = Simulator(*files)
        for plan in random_plans(task, Random(seed)):
            try:
                worth = planner.validate_plan(*files, plan)
            except InvalidPlan:
                worth = None
            try:
                is_plan = simulator.is_goal(simulator.apply(simulator.initial, plan))
            except InvalidPlan:
                is_plan = False
            assert (worth, is_plan) == (task.execute(plan), worth is not None), seed
            valid += is_plan
    assert valid >= 5


@needs_val
@each_feature
@pytest.mark.parametrize("seeds", BATCHES[:4])
def test_val_gives_the_same_scores(feature, seeds, tmp_path):
    """On tasks without comparisons, to which VAL gives some slack. It needs a step, too."""
    compared = 0
    for seed in seeds:
        task = WishfulTask(3 * seed, feature, all_defined=True)
        files = write_pddl(tmp_path, *task.pddl())
        for plan in filter(None, random_plans(task, Random(seed))):
            Plan(plan).write(tmp_path / "plan")
            try:
                worth = pytest.approx(float(planner.validate_plan(*files, plan)))
            except InvalidPlan:
                worth = None
            assert val_cost(*files, tmp_path / "plan") == worth, (seed, plan)
            compared += worth is not None
    assert compared >= 5
