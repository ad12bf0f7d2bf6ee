"""Every way to look for a plan, against brute force on random tasks."""

import re
from functools import cache

import pytest

import planner
from benchmarks.generate import write_task
from planner import Status
from planner.engines.derivation.choices.agenda import Agenda
from planner.engines.derivation.moves.mutexes import Mutexes
from planner.engines.derivation.strategies import by_search
from planner.engines.search import h2
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from planner.engines.search.heuristics.resources import consumption
from planner.mph import Instance
from tests.helpers import generated, run, texts
from tests.reference.adl import small_tasks
from translate import Operator, SASTask, read_sas, translate


@cache
def tasks(adl):
    return small_tasks(range(1000, 1100), adl)


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.parametrize("engine", ["auto", "search", "mph", "exact"])
@pytest.mark.slow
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


@pytest.mark.parametrize("name", ["logistics", "blocksworld"])
def test_the_searches_repeat_their_plans(name, tmp_path):
    """In processes that differ in their hashes and in what fresh memory holds."""
    task, plans = write_task(name, 14, tmp_path), set()
    for seed in "123":
        environment = {"PYTHONHASHSEED": seed, "MALLOC_PERTURB_": seed * 2}
        done = run(tmp_path, "--engine", "search", *task, environment=environment)
        counts = re.findall(r"(?:Evaluated|Generated) \d+", done.stdout)
        plans.add(((tmp_path / "sas_plan").read_text(), *counts))
    assert len(plans) == 1 and counts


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


def test_ff_sees_what_makes_a_derived_variable_false(tmp_path):
    """`dirty` holds while any of 30 switches is on, and the goal is that it does not."""
    size = 30
    lines = ["begin_version 3 end_version begin_metric 0 end_metric", size + 1]
    lines += [
        f"begin_variable v{i} {(i == size) - 1} 2 off on end_variable" for i in range(size + 1)
    ]
    lines += ["0 begin_state", "1 " * size, "0 end_state begin_goal 1", f"{size}_0 end_goal", size]
    lines += [f"begin_operator off{i} 0 1 0_{i}_1_0 1 end_operator" for i in range(size)]
    lines += [size, *[f"begin_rule 1 {i}_1 {size}_0_1 end_rule" for i in range(size)]]
    words = " ".join(map(str, lines)).split()
    text = "".join(f"{x if x[0].isalpha() else x.replace('_', ' ')}\n" for x in words)
    (tmp_path / "output.sas").write_text(text)
    space = Instance(read_sas(tmp_path / "output.sas")).space
    ff = FFHeuristic(RelaxedGraph(space))
    assert ff.distances(space.derived(space.task.init), space.task.goal) == [size]


@pytest.mark.parametrize("size", [165, 1200])
def test_both_hands_are_used(size):
    assert planner.solve(*generated("gripper", size)).plan.length == 3 * size - 1 + size % 2


def test_a_long_relaxed_plan_takes_few_evaluations():
    for attempt in ("lookahead", "lifted-greedy"):
        result = planner.solve(*generated("gripper", 1200), attempt=attempt)
        assert result.plan and result.statistics.evaluated < 10


def test_what_is_used_up_is_found():
    tank = [
        Operator(f"burn {n} of {level}", {"fuel": str(level)}, {"fuel": str(level - n)})
        for level in range(12)
        for n in (1, 3)
        if n <= level
    ]
    levels = {"fuel": list(map(str, range(12))), "done": "ny"}
    end = Operator("end", {}, {"done": "y"})
    for more, expected in ([], {0, 1, 3}), ([Operator("fill", {"fuel": "0"}, {"fuel": "11"})], {0}):
        task = SASTask.build(
            levels, {"fuel": "11", "done": "n"}, {"done": "y"}, [*tank, end, *more]
        )
        assert set(consumption(Instance(task).space)) == expected


def test_the_vehicle_is_parked_last():
    roads = [Operator(x + y, {"van": x}, {"van": y}) for x, y in ("ab", "ba")]
    roads.append(Operator("post", {"van": "a"}, {"letter": "y"}))
    variables, goal = {"van": "ab", "letter": "ny"}, {"van": "b", "letter": "y"}
    task = SASTask.build(variables, {"van": "a", "letter": "n"}, goal, roads)
    instance = Instance(task)
    agenda = Agenda(instance, Mutexes(task), FFHeuristic(RelaxedGraph(instance.space)))
    assert instance.assignment(agenda.ready(0)) == {"letter": "y"}


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.slow
def test_parts_of_a_task_give_plans_of_the_whole(adl, monkeypatch):
    monkeypatch.setattr(by_search, "LARGE", 0)
    solved = 0
    for task in tasks(adl):
        result = planner.solve(*texts(*task.pddl()), attempt="nearest-goal")
        assert result.plan is None or task.cost_of(result.plan) == result.plan.cost
        solved += result.plan is not None
    assert solved > 0.8 * sum(task.solvable() for task in tasks(adl))
