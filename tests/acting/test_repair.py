"""Repair, against brute force and VAL."""

import json
from collections import Counter
from random import Random

import pytest

import planner
from planner import PDDLText, Plan, Simulator, Status
from planner.plans.macro_plan import first_steps
from tests.acting.test_order import SEEDS, long_winded_plan
from tests.best.test_product import edited
from tests.helpers import assert_val_accepts, bundled, generated, run, texts, write_pddl
from tests.reference.strips import adl_tasks, strips_tasks
from tests.reference.wishes import WishfulTask

LOGISTICS = bundled("logistics", 3)


def assert_accounted_for(old, result):
    assert Counter(result.kept) + Counter(result.dropped) == Counter(old)
    assert Counter(result.kept) + Counter(result.added) == Counter(result.plan)


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("tasks", [strips_tasks, adl_tasks])
def test_it_finds_a_plan_wherever_there_is_one(tasks, seeds):
    outcomes = Counter()
    for seed, task in tasks(seeds):
        files, random = texts(*task.pddl()), Random(seed)
        old, values = long_winded_plan(files, random), Simulator(*files).initial.values
        task.init = random.choice(list(task.graph))
        del task.graph
        result = planner.repair(*files, old, state=planner.make_state(*files, task.init, values))
        assert result.status == (Status.SOLVED if task.solvable() else Status.UNSOLVABLE), seed
        if result.plan is not None:
            assert task.cost_of(result.plan) is not None, seed
            assert_accounted_for(old, result)
            outcomes[bool(result.added)] += 1
    assert len(outcomes) == 2


@pytest.mark.parametrize("seeds", SEEDS)
def test_any_steps_are_made_a_plan_that_keeps_the_rules(seeds):
    repaired = 0
    for seed in seeds:
        task, random = WishfulTask(seed, "hard rules"), Random(seed)
        if task.optimum() not in (None, float("inf")):
            old = [(random.choice(list(task.actions)), random.choice("abz")) for _ in range(4)]
            result = planner.repair(*texts(*task.pddl()), old)
            assert task.execute(list(result.plan)) == result.plan.cost, seed
            repaired += result.engine == "repair"
    assert repaired >= 5


@pytest.mark.parametrize(
    "files", [generated("logistics", 8), bundled("shuttle", 10), bundled("workshop", 1)]
)
def test_with_no_disturbance_it_is_the_rest_of_the_plan(files):
    plan, simulator = planner.solve(*files).plan, Simulator(*files)
    for done in range(0, plan.length + 1, 3):
        result = planner.repair(*files, plan, state=simulator.apply(simulator.initial, plan[:done]))
        assert list(result.plan) == list(result.kept) == plan[done:] and not result.added


def test_after_slips_most_steps_are_kept():
    files = generated("logistics", 20)
    plan, simulator = planner.solve(*files).plan, Simulator(*files)
    done, random = plan.length // 3, Random(0)
    for _ in range(5):
        state = simulator.apply(simulator.initial, plan[:done])
        for _ in range(3):
            state = simulator.apply(state, random.choice(simulator.applicable(state)))
        for result in (
            planner.repair(*files, plan, state=state),
            planner.repair(files[0], simulator.problem(state), plan),
        ):
            assert simulator.is_goal(simulator.apply(state, result.plan))
            assert len(result.kept) >= 0.9 * (plan.length - done) and len(result.added) <= 6


def test_the_tail_of_a_billion_steps_keeps_its_macros():
    files = bundled("hanoi", 30)
    plan, simulator = planner.solve(*files).plan, Simulator(*files)
    state = simulator.apply(simulator.initial, first_steps(plan.body, 123_456_789))
    result = planner.repair(*files, plan, state=state)
    assert (result.engine, result.plan.length) == ("repair", plan.length - 123_456_789)
    assert (result.dropped.length, result.plan[0]) == (123_456_789, plan[123_456_789])


@pytest.mark.parametrize(
    ("changes", "most_dropped"),
    [
        (("parcel3 - parcel", "parcel3 new - parcel", "(:init", "(:init (at new port1)",
          "(at parcel3 port2)", "(at parcel3 port2) (at new depot1)"), 0),
        (("(at parcel3 port2)", "(at parcel3 port1)"), 1),
        (("truck1 truck2 - truck", "truck1 van - truck",
          "(at truck2 depot2)", "(at van port2)"), 9),
    ],
)  # fmt: skip
def test_a_changed_goal_or_set_of_objects(changes, most_dropped, tmp_path):
    old = planner.solve(*LOGISTICS).plan
    files = write_pddl(tmp_path, *[each.text for each in edited(LOGISTICS, *changes)])
    result = planner.repair(*files, old)
    assert result.engine == "repair" and len(result.dropped) <= most_dropped
    assert_accounted_for(old, result)
    assert_val_accepts(*files, result.plan, tmp_path)


def test_a_closed_road_is_gone_round():
    files = edited(bundled("outing", 7), "(path cafe castle) (path castle cafe)", "")
    result = planner.repair(*files, planner.solve(*bundled("outing", 7)).plan)
    assert [str(step) for step in result.dropped] == ["(walk cafe castle)"]
    assert [str(step) for step in result.added] == ["(walk cafe market)", "(walk market castle)"]


def test_a_timed_plan_is_repaired(tmp_path):
    domain, problem = bundled("hanoi-timed", 0)[0], bundled("hanoi", 3)[1]
    plan, simulator = planner.solve(domain, problem).plan, Simulator(*bundled("hanoi", 3))
    state = simulator.apply(simulator.initial, [(x.name, *x.args) for x in plan[:3]])
    rest = planner.repair(
        domain, problem, plan, state=planner.make_state(domain, problem, state.atoms)
    )
    assert list(rest.plan) == plan[3:] and rest.plan[0].time == 0
    fleet = bundled("fleet", 3)
    old = planner.solve(*fleet).plan
    files = write_pddl(
        tmp_path,
        *[x.text for x in edited(fleet, "(at bob hall)", "(at bob lab)", "(at 25", "(at 45")],
    )
    result = planner.repair(*files, old)
    assert result.engine == "repair" and len(result.dropped) <= 1 and len(result.added) <= 2
    assert_val_accepts(*files, result.plan, tmp_path)


def test_the_command_repairs_a_plan_in_place(tmp_path):
    run(tmp_path, *LOGISTICS)
    old = Plan.read(tmp_path / "sas_plan")
    files = write_pddl(tmp_path, *[x.text for x in edited(LOGISTICS, "(at parcel1 depot2)", "")])
    assert run(tmp_path, "--repair", "sas_plan", *files).returncode == 11
    assert list(Plan.read(tmp_path / "sas_plan")) == list(old)
    moved = edited(LOGISTICS, "(at truck1 depot1)", "(at truck1 port1)")
    files = write_pddl(tmp_path, *[each.text for each in moved])
    changes = json.loads(run(tmp_path, "--repair", "sas_plan", "--json", *files).stdout)["repair"]
    assert changes["added"] == ["(drive truck1 port1 depot1 city1)"] and not changes["dropped"]
    log = run(tmp_path, "--repair", "sas_plan", "--report", "report.html", *files).stdout
    assert f"Of the old plan, {old.length + 1} step(s) are kept and 0 dropped; 0 are added." in log
    assert run(tmp_path, "--repair", "sas_plan", "--optimal", *files).returncode == 36
    assert "absent" in run(tmp_path, "--repair", "absent", *files).stderr


def test_the_time_limit_holds():
    domain, problem = LOGISTICS
    result = planner.repair(domain, PDDLText(problem.read_text()), [], time_limit=0)
    assert (result.status, result.plan, result.kept) == (Status.TIMEOUT, None, ())
