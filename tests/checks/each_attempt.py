"""Runs every attempt and the shortening on a few tasks, for valgrind to watch."""

from planner import solve
from planner.lifted.task import StripsTask
from planner.mph import Instance
from planner.options import Options
from planner.portfolio.ground_attempts import Found
from planner.portfolio.lifted_found import LiftedFound
from planner.run import Run
from planner.shortening.shorten import shorten
from tests.helpers import generated, texts
from tests.lifted.test_against_brute_force import every_attempt as every_lifted_attempt
from tests.portfolio.test_differential import alone, every_attempt
from tests.reference.random_sas import random_task
from tests.reference.strips import strips_tasks
from translate import translate
from translate.inputs import source_of
from translate.reading.source import from_text
from translate.reading.task import read_task
from translate.sas.reader import parse_sas

tasks = [translate(*generated(name, 5)) for name in ("hanoi", "logistics", "blocksworld", "rings")]
tasks += [parse_sas(from_text("task", random_task(seed).text)) for seed in range(12)]
plans = 0
for task in tasks:
    for attempt in every_attempt(task):
        if isinstance(outcome := alone(attempt), Found):
            plans += 1 + len(list(shorten(Instance(task), outcome.plan, 10**6)))
for task in [translate(*generated("gripper", 7)), *tasks[4:]]:
    for options in (Options(optimal=True), Options(anytime=True)):
        plans += len(list(Run(options).search(task)))
lifted = [generated(name, 9) for name in ("hanoi", "logistics", "blocksworld", "gripper")]
lifted += [texts(*task.pddl()) for _, task in strips_tasks(range(12))]
for files in lifted:
    plans += solve(*files, grounding="never").plan is not None
    strips = StripsTask(read_task(*[source_of(file, "task") for file in files]))
    for attempt in every_lifted_attempt(strips):
        plans += isinstance(alone(attempt), LiftedFound)
print(f"{plans} plans for {len(tasks) + len(lifted)} tasks")
