"""Each attempt alone, and then all together, against brute force. TASKS=10000 runs more."""

import os

import pytest

from planner import Status
from planner.run.roster import ROSTER
from tests.reference.random_sas import random_task
from tests.runs import attempts, result_for
from translate.reading.source import from_text
from translate.sas.reader import parse_sas

TASKS = int(os.environ.get("TASKS", 300))
BATCH = 30
# Of the attempts that prove things, `h2` may withdraw, and `refuting` looks for no plan.
COMPLETE = {row.name for row in ROSTER["ground"] if row.complete} - {"h2", "refuting"}


@pytest.mark.parametrize("awkward", [False, True])
@pytest.mark.parametrize("first", range(0, TASKS, BATCH))
@pytest.mark.slow
def test_plans_are_valid_and_proofs_are_true(first, awkward):
    for seed in range(first, first + BATCH):
        task = random_task(seed, awkward)
        sas = parse_sas(from_text("task", task.text))
        for attempt in [None, *attempts("ground")]:
            result, where = result_for(sas, attempt=attempt, closure_limit=1), (seed, attempt)
            if result.plan is not None:
                assert task.cost_of(result.plan) == result.plan.cost, where
                assert not result.optimal or result.plan.cost == task.distances[task.init], where
            elif result.status == Status.UNSOLVABLE:
                assert not task.solvable, where
            else:
                assert attempt is not None and attempt not in COMPLETE, where
