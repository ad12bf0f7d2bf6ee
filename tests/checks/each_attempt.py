"""Runs every attempt and the shortening on a few tasks, for valgrind to watch."""

from itertools import product
from unittest.mock import patch

from benchmarks.counting.families import FAMILIES
from benchmarks.puzzles import PUZZLES
from planner import solve
from tests.helpers import bundled, generated, texts
from tests.reference.random_sas import random_task
from tests.reference.strips import strips_tasks
from tests.reference.timed import as_pddl, hard_task
from tests.reference.wishes import FEATURES, WishfulTask
from tests.runs import attempts, result_for
from tests.search.test_pushing import pushing
from translate import translate
from translate.reading.source import from_text
from translate.sas.reader import parse_sas

tasks = [translate(*generated(name, 5)) for name in ("hanoi", "logistics", "blocksworld", "rings")]
tasks += [parse_sas(from_text("task", random_task(seed).text)) for seed in range(12)]
results = [
    result_for(task, attempt=attempt, closure_limit=1)
    for task in tasks
    for attempt in [None, *attempts("ground")]
]
with patch("planner.engines.search.attempts.FIRST_RESTART", 0):  # so that it swaps objects at once
    results += [result_for(pushing(seed), attempt="batches") for seed in range(4)]
for task in [translate(*generated("gripper", 7)), *tasks[4:]]:
    results += [result_for(task, optimal=True), result_for(task, anytime=True)]
lifted = [generated(name, 9) for name in ("hanoi", "logistics", "blocksworld", "gripper")]
lifted += [texts(*task.pddl()) for _, task in strips_tasks(range(12))]
for files in lifted:
    results += [solve(*files, grounding="never", attempt=x) for x in [None, *attempts("lifted")]]
for kind, made in (("puzzle", PUZZLES["tiles"].make(3, 1)), ("numeric", FAMILIES["shuttle"](20))):
    results += [solve(*texts(*made[:2]), attempt=x) for x in attempts(kind)]
for seed, feature in product(range(3), FEATURES):
    results.append(solve(*texts(*WishfulTask(seed, feature).pddl()), anytime=True, time_limit=20))
for files in (bundled("fleet", 3), texts(*as_pddl(hard_task(0)[0]))):
    results += [solve(*files, attempt=x, time_limit=60) for x in [None, *attempts("moves")]]
print(f"{sum(x.plan is not None for x in results)} plans for {len(tasks) + len(lifted)} tasks")
