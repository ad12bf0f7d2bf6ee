"""Several plans, against brute force on small random tasks. TASKS=2000 runs more."""

import json
import os
from itertools import islice

import pytest

import planner
from planner import Plan
from tests.helpers import assert_val_accepts, bundled, generated, run, texts, write_pddl
from tests.reference.strips import adl_tasks, strips_tasks
from tests.runs import cue, out_of_time, run_until

BATCH, MOST = 20, 25


def walks(task, bound, longest):
    """All plans within the cost bound and so many steps; or None if there are too many paths."""
    found, layer = [], [(task.init, 0, ())]
    goals = set(filter(task.is_goal, task.graph))
    for _ in range(longest + 1):
        found += [(cost, steps) for state, cost, steps in layer if state in goals]
        layer = [
            (after, cost + price, (*steps, f"({name})"))
            for state, cost, steps in layer
            for name, after in task.graph[state].items()
            if cost + (price := task.actions[name.split()[0]][3]) <= bound
        ]
        if len(layer) > 20_000:
            return None
    return found


@pytest.mark.parametrize("unordered", [False, True])
@pytest.mark.parametrize("tasks", [strips_tasks, adl_tasks])
@pytest.mark.parametrize("first", range(0, int(os.environ.get("TASKS", BATCH)), BATCH))
def test_the_list_is_the_cheapest_plans(first, tasks, unordered):
    """The tasks have free cycles, steps that do nothing, and goals that a plan may pass through."""
    several = 0
    for seed, task in tasks(range(first, first + BATCH)):
        results = planner.cheapest_plans(*texts(*task.pddl()), cost_bound=3, unordered=unordered)
        plans = [x.plan for x in islice(results, MOST) if x.plan is not None]
        key = (lambda steps: tuple(sorted(steps))) if unordered else tuple
        ours = {key(map(str, plan)): plan.cost for plan in plans}
        assert len(ours) == len(plans) and list(ours.values()) == sorted(ours.values()), seed
        assert all(task.cost_of(plan) == plan.cost <= 3 for plan in plans), seed
        last = plans[-1].cost if len(plans) == MOST else 4
        known = walks(task, 3, 4) or walks(task, 3, 2) or []
        assert [x for cost, x in known if cost < last and key(x) not in ours] == [], seed
        several += len(plans) > 1
    assert several


@pytest.mark.parametrize(("flags", "number"), [([], 384), (["--unordered"], 6)])
def test_all_of_grippers_shortest_plans(flags, number, tmp_path):
    files = bundled("gripper", 4)
    done = run(tmp_path, "--plans", "1000", "--cost-bound", "11", "--validate", *flags, *files)
    assert f"{number} plan(s) written, cheapest first. No more exist within" in done.stdout
    plans = [Plan.read(tmp_path / f"sas_plan.{i}") for i in range(1, number + 1)]
    assert len({tuple(plan) for plan in plans}) == len(list(tmp_path.glob("sas_plan*"))) == number
    assert done.returncode == 0 and {plan.cost for plan in plans} == {11}
    assert_val_accepts(*files, plans[-1], tmp_path)


def test_steps_that_differ_only_in_a_witness_are_distinct():
    domain = """(define (domain d) (:predicates (p ?x) (done))
      (:action end :parameters (?a ?b ?c) :precondition (and (p ?a) (p ?b) (p ?c) (not (done)))
        :effect (done)))"""
    names = [f"o{i}" for i in range(30)]
    init = " ".join(f"(p {x})" for x in names)
    problem = f"(define (problem p) (:objects {' '.join(names)}) (:init {init}) (:goal (done)))"
    results = list(islice(planner.cheapest_plans(*texts(domain, problem)), 40))
    assert len({x.plan[0] for x in results}) == 40


def test_the_json_lists_them(tmp_path):
    outcome = json.loads(run(tmp_path, "--json", "--plans", "3", *bundled("hanoi", 3)).stdout)
    assert [(x["file"], x["cost"]) for x in outcome["plans"]] == [
        ("sas_plan.1", 7),
        ("sas_plan.2", 8),
        ("sas_plan.3", 8),
    ]
    assert outcome["plans_complete"] and outcome["optimal"] and outcome["cost"] == 7


def test_a_limit_keeps_those_that_were_found(tmp_path):
    args = "--plans", "5000", *bundled("gripper", 4)
    done = run_until(tmp_path, "len(record.listed) > 4", *args)
    assert done.returncode == 0 and "The list is cut short: the time limit" in done.stdout
    assert Plan.read(tmp_path / "sas_plan.5").cost == 11
    with cue(lambda record: len(record.listed) > 4, out_of_time):
        *found, last = planner.cheapest_plans(*generated("gripper", 4))
    assert len(found) > 4 and (last.status, last.plan) == ("timeout", None)


def test_without_a_plan_the_verdict_is_as_ever(tmp_path):
    assert run(tmp_path, "--plans", "2", "--cost-bound", "6", *bundled("hanoi", 3)).returncode == 13
    domain = bundled("hanoi", 3)[0].read_text()
    problem = bundled("hanoi", 3)[1].read_text().replace("(on d3 p3)", "(on d3 p3) (on d2 p2)")
    assert run(tmp_path, "--plans", "2", *write_pddl(tmp_path, domain, problem)).returncode == 11
    assert not list(tmp_path.glob("sas_plan*"))


@pytest.mark.parametrize(
    "flags",
    [
        "--anytime",
        "--alias lama",
        "--engine mph",
        "--jobs 2",
        "--grounding never",
        "--macro-file m",
    ],
)
def test_flags_that_cannot_go_with_it(flags, tmp_path):
    done = run(tmp_path, "--plans", "2", *flags.split(), *bundled("hanoi", 3))
    assert done.returncode == 36 and "Traceback" not in done.stderr


@pytest.mark.parametrize("flags", ["--plans 0", "--unordered"])
def test_a_list_needs_a_length(flags, tmp_path):
    assert run(tmp_path, *flags.split(), *bundled("hanoi", 3)).returncode == 36
