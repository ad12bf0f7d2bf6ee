import os
from collections import Counter
from math import inf
from random import Random

import pytest

import planner
from planner import InvalidPlan, Macro, Plan, Status, Step, UnsupportedError
from tests.helpers import texts
from tests.reference.numeric import OBJECTS, ExtremeTask, Task
from tests.runs import attempts, cue, out_of_time

BATCHES = [
    pytest.param(range(x, x + 50), marks=[pytest.mark.slow] * (x > 0), id=str(x))
    for x in range(0, int(os.environ.get("TASKS", 1000)), 50)
]


def tasks(seeds):
    return ((seed, Task(seed)) for seed in seeds)


def limited(task, checkpoints, **options):
    left = iter(range(checkpoints))
    with cue(lambda record: next(left, None) is None, out_of_time):
        return planner.solve(*texts(*task.pddl()), **options)


def assert_true(task, optimum, result):
    if result.plan is not None:
        assert (
            task.execute(list(result.plan[:5000])) == (result.plan.cost, None)
            or result.plan.length > 5000
        )
        assert not result.optimal or optimum in (None, result.plan.cost)
    assert result.status != Status.UNSOLVABLE or optimum in (None, inf)
    assert result.lower_bound is None or optimum is None or result.lower_bound <= optimum


@pytest.mark.parametrize("seeds", BATCHES)
def test_each_attempt_tells_the_truth(seeds):
    seen = Counter()
    for _, task in tasks(seeds):
        optimum = task.optimum()
        for attempt in [*attempts("numeric"), "breadth-first"]:
            try:
                result = limited(task, 30 if optimum is None else 100, attempt=attempt)
            except UnsupportedError:
                assert attempt == "breadth-first"
                continue
            assert_true(task, optimum, result)
            seen[attempt] += result.status in (Status.SOLVED, Status.UNSOLVABLE)
    assert min(seen.values()) >= 3


@pytest.mark.parametrize("seeds", BATCHES)
def test_what_brute_force_decides_is_decided(seeds):
    for seed, task in tasks(seeds):
        if (optimum := task.optimum()) is not None:
            result = limited(task, 100_000, optimal=True)
            assert_true(task, optimum, result)
            assert (result.best_cost if result.optimal else result.status) == (
                Status.UNSOLVABLE if optimum == inf else optimum
            ), seed


@pytest.mark.parametrize("seeds", BATCHES)
def test_no_overflow_or_rounding_reaches_a_verdict(seeds):
    decided = 0
    for seed in seeds:
        task = ExtremeTask(seed)
        optimum = task.optimum()
        for options in ({}, {"optimal": True}):
            result = limited(task, 200, **options)
            assert_true(task, optimum, result)
            decided += result.status in (Status.SOLVED, Status.UNSOLVABLE)
    assert decided > len(seeds)


@pytest.mark.parametrize("seeds", BATCHES)
def test_the_validator_agrees_on_plans_with_loops(seeds):
    for seed, task in tasks(seeds):
        random = Random(seed)
        steps = [Step(name, (x,)) for name in task.actions for x in OBJECTS]
        for _ in range(8):
            usable = [x for x in steps if task.execute([x])[1] != 1] or steps
            parts = random.choices(usable, k=2)
            for number in range(random.randint(1, 3)):
                parts.append(Macro(f"m{number + 1}", random.choices(parts[-2:], k=2)))
            plan = Plan(random.choices(parts, k=3), parts[2:])
            try:
                verdict = planner.validate_plan(*texts(*task.pddl()), plan), None
            except InvalidPlan as error:
                verdict = None, error.step or 0
            assert verdict == task.execute(list(plan)), seed
