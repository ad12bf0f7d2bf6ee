"""Runs every attempt and the shortening on a few tasks, for valgrind to watch."""

from planner.mph import Instance
from planner.portfolio.ground_attempts import Found
from planner.shortening.shorten import shorten
from tests.helpers import generated
from tests.portfolio.test_differential import alone, every_attempt
from tests.reference.random_sas import random_task
from translate import translate
from translate.reading.source import from_text
from translate.sas.reader import parse_sas

tasks = [translate(*generated(name, 5)) for name in ("hanoi", "logistics", "blocksworld", "rings")]
tasks += [parse_sas(from_text("task", random_task(seed).text)) for seed in range(12)]
plans = 0
for task in tasks:
    for attempt in every_attempt(task):
        if isinstance(outcome := alone(attempt), Found):
            plans += 1 + len(list(shorten(Instance(task), outcome.plan, 10**6)))
print(f"{plans} plans for {len(tasks)} tasks")
