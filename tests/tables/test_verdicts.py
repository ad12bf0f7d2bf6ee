"""Each attempt on a puzzle, against exhaustive search."""

import os
from collections import Counter

import pytest

import planner
from planner import Status
from tests.helpers import texts
from tests.reference import random_puzzles
from tests.runs import cue, out_of_time

TASKS = int(os.environ.get("TASKS", 1000))
BATCHES = [
    pytest.param(range(x, x + 100), marks=[pytest.mark.slow] * (x > 0), id=str(x))
    for x in range(0, TASKS, 100)
]


def alone(files, attempt, checkpoints=400):
    """Some go on for ever where there is no plan."""
    left = iter(range(checkpoints))
    with cue(lambda record: next(left, None) is None, out_of_time):
        return planner.solve(*texts(*files), attempt=attempt).status


@pytest.mark.parametrize("seeds", BATCHES)
def test_permutation_tasks(seeds):
    seen = Counter()
    for seed in seeds:
        *files, solvable, flaw = random_puzzles.permuting(seed)
        refuted = alone(files, "membership") == Status.UNSOLVABLE
        assert not (solvable and refuted), seed
        solved = solvable and alone(files, "short-words") == Status.SOLVED
        assert solvable or alone(files, "meeting") != Status.SOLVED
        seen["refuted"] += refuted
        seen["solved"] += solved
        # What the relaxation refutes, or has no goal left, is the translator's business.
        if flaw is None and files[1].split(":goal")[1].count("(at") > 1 and not (solved or refuted):
            result = planner.solve(*texts(*files), attempt="breadth-first")
            assert result.statistics.generated == 0, seed
    assert seen["refuted"] and seen["solved"] >= 15


@pytest.mark.parametrize("seeds", BATCHES)
def test_sliding_tasks(seeds):
    seen = Counter()
    for seed in seeds:
        *files, solvable, flaw = random_puzzles.sliding(seed)
        refuted = alone(files, "membership") == Status.UNSOLVABLE
        assert not (solvable and refuted), seed
        seen["refuted"] += refuted
        if solvable:
            solved = [alone(files, x) == Status.SOLVED for x in ("projection", "short-words")]
            seen["solved"] += any(solved)
            several = files[1].split(":goal")[1].count("(at") > 1
            seen["missed"] += flaw is None and several and not any(solved)
    assert seen["refuted"] and seen["solved"] >= 15 and seen["missed"] <= 5
