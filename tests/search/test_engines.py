"""Every way to look for a plan, against brute force on random tasks."""

from functools import cache

import pytest

import planner
from planner import Status
from planner.attempts import Attempts, Found
from planner.counters import Counters
from planner.mph import Instance
from planner.options import Options
from planner.plans.naming import name_plan
from planner.search import h2
from tests.helpers import texts
from tests.reference.adl import small_tasks
from translate import translate
from translate.trampoline import finish


@cache
def tasks(adl):
    return small_tasks(range(1000, 1100), adl)


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.parametrize("engine", ["auto", "search", "mph", "exact"])
def test_plans_are_valid_and_proofs_are_true(engine, adl):
    seen = set()
    for task in tasks(adl):
        result = planner.solve(*texts(*task.pddl()), engine=engine, closure_limit=20)
        seen.add(result.status)
        if result.status == Status.SOLVED:
            assert task.cost_of(result.plan) == result.plan.cost
        elif result.status == Status.UNSOLVABLE:
            assert not task.solvable()
        else:
            assert engine in ("mph", "exact")
    assert {Status.SOLVED, Status.UNSOLVABLE} <= seen


ATTEMPTS = {
    "plain": lambda attempts: attempts.search(),
    "lookahead": lambda attempts: attempts.search(lookahead=True),
    "costs": lambda attempts: attempts.search(use_costs=True),
    "width": lambda attempts: attempts.width_search(),
    "pruned": lambda attempts: attempts.pruned_search(),
}


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.parametrize("name", ATTEMPTS)
def test_each_search_alone(name, adl):
    for task in tasks(adl):
        sas = translate(*texts(*task.pddl()))
        outcome = finish(ATTEMPTS[name](Attempts(Instance(sas), Options(), Counters())))
        if isinstance(outcome, Found):
            assert task.cost_of(name_plan(sas, outcome.plan, "")) is not None
        elif outcome.status == Status.UNSOLVABLE:
            assert not task.solvable()
        else:
            assert name in ("width", "pruned")


def test_h2_keeps_every_operator_that_is_on_a_path_to_the_goal():
    pruned = 0
    for task in tasks(False):
        instance = Instance(translate(*texts(*task.pddl())))
        if not h2.suits(instance.space):
            continue
        pruning = h2.PairPruning(instance.space)
        assert pruning.run(10**12)
        edges, queue = [], [instance.init]
        for state in queue:
            for action in instance.actions_at(state):
                edges.append((state, action.operator, action.result(state)))
                queue += [edges[-1][2]] * (edges[-1][2] not in queue)
        alive = {state for state in queue if state & instance.goal == instance.goal}
        while new := {s for s, _, t in edges if t in alive} - alive:
            alive |= new
        assert all(pruning.usable()[operator] for _, operator, t in edges if t in alive)
        pruned += pruning.usable().count(0)
    assert pruned
