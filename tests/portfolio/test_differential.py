"""Each attempt alone, and then all together, against brute force. TASKS=10000 runs more."""

import os

import pytest

from planner import Status
from planner.mph import BallTooLarge, Instance
from planner.options import Options
from planner.plans.naming import name_plan
from planner.portfolio.ground_attempts import Attempts, Found
from planner.portfolio.scheduler import Scheduler
from planner.run import Run
from tests.reference.random_sas import random_task
from translate.reading.source import from_text
from translate.sas.reader import parse_sas

TASKS = int(os.environ.get("TASKS", 300))
BATCH = 30


def every_attempt(sas):
    attempts = Attempts(Instance(sas), Options())
    yield from attempts.for_a_first_plan() + attempts.for_a_cheaper_plan()
    yield from Attempts(Instance(sas), Options("exact", closure_limit=1)).for_a_first_plan()


def alone(attempt):
    scheduler = Scheduler(lambda progress: None)
    scheduler.enter([attempt])
    try:
        return scheduler.race()
    except BallTooLarge:
        return None


@pytest.mark.parametrize("first", range(0, TASKS, BATCH))
def test_plans_are_valid_and_proofs_are_true(first):
    for seed in range(first, first + BATCH):
        task = random_task(seed)
        sas = parse_sas(from_text("task", task.text))
        for attempt in every_attempt(sas):
            outcome, where = alone(attempt), (seed, attempt.name)
            if isinstance(outcome, Found):
                assert task.cost_of(name_plan(sas, outcome.plan, "")) is not None, where
            elif outcome and outcome.proof:
                assert not task.solvable, where
            else:
                assert not attempt.complete or attempt.name == "h2", where  # It may withdraw.

        run = Run(Options())
        list(run.search(sas))
        result = run.result()
        assert result.status == (Status.SOLVED if task.solvable else Status.UNSOLVABLE), seed
        assert not task.solvable or task.cost_of(result.plan) == result.plan.cost, seed
