"""Wherever a limit strikes, what the result claims is true."""

from fractions import Fraction
from itertools import count
from math import inf
from unittest.mock import patch

import pytest

from planner import Status
from planner.engines.ground import Ground
from planner.options import Options
from planner.run import call, roster
from tests.helpers import DATA, texts
from tests.reference.adl import RandomTask
from tests.reference.random_sas import cheapest
from tests.runs import cue, out_of_time

MODES = {
    "first": {},
    "lifted": {"grounding": "never"},
    "optimal": {"optimal": True},
    "anytime": {"anytime": True},
    "within": {"cost_bound": 0},  # on top of the cheapest cost
    "beyond": {"cost_bound": Fraction(-1, 2)},
    "optimal within": {"optimal": True, "cost_bound": 1},
    "shortest": {"optimal": True, "cost_type": "one"},
    "shortest within": {"optimal": True, "cost_type": "one", "cost_bound": 0},
}


def out_of_memory():
    raise MemoryError


def at_each_checkpoint(files, options, blow):
    """The results of a run that is struck at its first checkpoint, at its second, and so on."""
    request = call.Request(*files, roster.checked(options), inf, None, options.anytime)
    for last in count():
        seen = count()
        with cue(lambda record, seen=seen, last=last: next(seen) == last, blow):
            yield list(call.results(request))
        if next(seen) <= last:
            return


def assert_true(results, options, best, shortest):
    for result in results:
        assert (result.status == Status.UNSOLVABLE) <= (best is None)
        assert (result.status == Status.OVER_BOUND) <= (best is None or not options.admits(best))
        assert best is None or (result.lower_bound or 0) <= best <= (result.best_cost or best)
        about_the_model = ("<domain>:", "warning: the goal holds at the start")
        assert all(warning.startswith(about_the_model) for warning in result.warnings)
        if result.plan is not None:
            assert options.admits(result.plan.cost)
            if result.optimal or (options.optimal and options.cost_type == "normal"):
                assert result.plan.cost == best and result.optimal
            assert options.cost_type == "normal" or result.plan.length == shortest


def options_for(mode, best):
    options = Options(**MODES[mode])
    if options.cost_bound is None:
        return options
    return options._replace(cost_bound=max((best or 0) + options.cost_bound, 0))


@pytest.mark.parametrize("blow", [out_of_time, out_of_memory])
@pytest.mark.parametrize("mode", MODES)
@pytest.mark.slow
def test_a_dear_plan_and_a_cheap_one(mode, blow):
    files = [DATA / "faults" / "two-ways" / name for name in ("domain.pddl", "problem.pddl")]
    options, statuses = options_for(mode, 6), set()
    for results in at_each_checkpoint(files, options, blow):
        assert_true(results, options, 6, 1 if options.admits(10) else 3)
        statuses.add(results[-1].status)
    assert len(statuses) > 1


@pytest.mark.parametrize("mode", [mode for mode in MODES if mode != "shortest within"])
@pytest.mark.parametrize(
    "seed", [3, *[pytest.param(x, marks=pytest.mark.slow) for x in range(4, 16)]]
)
@pytest.mark.slow
def test_random_tasks(seed, mode):
    task = next(x for x in (RandomTask(100 * seed + i, False) for i in count()) if x.graph)
    best, shortest = (
        cheapest(task.graph, price, task.is_goal)[task.init]
        for price in (lambda name: task.actions[name.split()[0]][3], lambda name: 1)
    )
    options = options_for(mode, best)
    for results in at_each_checkpoint(texts(*task.pddl()), options, out_of_time):
        assert_true(results, options, best, shortest)
        assert all(x.plan is None or task.cost_of(x.plan) == x.plan.cost for x in results)


def test_a_limit_just_as_the_search_ends():
    """The first plan costs 1,000,000, and the limit strikes while the cheapest is being built."""
    files = [DATA / "faults" / "counter" / name for name in ("domain.pddl", "problem.pddl")]
    options, build = Options(optimal=True), Ground.found

    def struck(ground, operators):
        return build(ground, operators) if len(operators) < 32768 else out_of_time()

    with patch.object(Ground, "found", struck):
        results = list(call.results(call.Request(*files, options, inf, None, False)))
    assert_true(results, options, 32768, 1)
    assert [(x.status, x.best_cost) for x in results] == [(Status.TIMEOUT, 1_000_000)]
