"""A task's verdict and cost do not depend on the flags, or on which engine serves it."""

import json
import os
from collections import Counter
from fractions import Fraction
from math import inf
from random import Random

import pytest

from planner import Plan
from tests.helpers import run, write_pddl
from tests.reference.numeric import Task

BATCHES = [
    pytest.param(range(x, x + 20), marks=[pytest.mark.slow] * (x > 0), id=str(x))
    for x in range(0, int(os.environ.get("TASKS", 200)), 20)
]
ENGINES = [[], [], ["--engine", "search"], ["--engine", "exact"], ["--width", 2], ["--jobs", 2]]
ROUTES = [[], [], ["--keep-sas-file"], ["--grounding", "always"], ["--grounding", "never"]]
EXTRAS = [[], ["--validate"], ["--report", "report.html"], ["--plan-format", 2]]
NEED_A_SAS_TASK = {"exact", "--width", "--keep-sas-file", "--plans"}
MAY_GIVE_UP = {"exact", "--width", "never"}


def random_flags(random, optimum):
    """Returns them with the cost bound that they set."""
    bound = inf
    asked = random.choice([[], ["--optimal"], ["--optimal"], ["--anytime"], ["--plans", 2]])
    if optimum < inf and random.random() < 0.5:
        bound = optimum + Fraction(random.choice([-1, 0, 1]), 10)
    flags = [*asked, *random.choice(EXTRAS)]
    if "--plans" not in asked:
        flags += [*random.choice(ENGINES), *random.choice(ROUTES)]
    if bound < inf:
        flags.append(f"--cost-bound={float(bound)}")
    return flags, bound


@pytest.mark.parametrize("seeds", BATCHES)
def test_random_flags_agree_with_brute_force(seeds, tmp_path):
    codes = Counter()
    for seed in seeds:
        task, random = Task(seed), Random(seed)
        if (optimum := task.optimum()) is None:
            continue
        for number in range(2):
            folder = tmp_path / f"{seed}-{number}"
            folder.mkdir()
            flags, bound = random_flags(random, optimum)
            done = run(folder, "--json", *flags, *write_pddl(folder, *task.pddl()))
            outcome, case = json.loads(done.stdout), (seed, flags, done.stdout)
            codes[done.returncode] += 1
            if done.returncode == 34:
                needs_sas = task.has_numeric_conditions and NEED_A_SAS_TASK & set(flags)
                assert needs_sas or "never" in flags, case
            elif done.returncode == 12:
                assert MAY_GIVE_UP & set(flags), case
            elif optimum == inf:
                assert done.returncode == 11, case
            else:
                assert done.returncode == (0 if optimum <= bound else 13), case
            assert (outcome["lower_bound"] or -inf) <= float(optimum), case
            plans = [Plan.read(path) for path in folder.glob("sas_plan*")]
            assert bool(plans) == (done.returncode == 0), case
            for plan in plans:
                assert task.execute(list(plan)) == (plan.cost, None) and plan.cost <= bound, case
            if plans and (outcome["optimal"] or "--plans" in flags):
                assert min(plan.cost for plan in plans) == optimum, case
            if plans and "--optimal" in flags:
                assert outcome["optimal"], case
    assert codes[0] + codes[11] + codes[13] > codes[12] + codes[34]
