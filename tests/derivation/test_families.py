"""Optimal plans, however the task is written."""

from functools import cache

import pytest

import planner
from benchmarks.families import FAMILIES
from benchmarks.families.stacked import hanoi_more_pegs
from planner.engines.derivation.strategies.by_ranks import FEW_CALLS
from planner.engines.derivation.views.ranked import CALL_WORK
from planner.mph import Instance, wrong
from tests.helpers import assert_val_accepts, run, texts
from tests.runs import record_for, result_for
from translate import translate

EXACT = sorted(FAMILIES.keys() - {"hanoi-more-pegs"})


@cache
def instance_of(family, size, seed):
    return Instance(translate(*texts(*FAMILIES[family](size, seed)[:2])))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_stated_optimum_is_that_of_breadth_first_search(family):
    for seed in range(3):
        instance, length = instance_of(family, 4, seed), 0
        seen = layer = {instance.init}
        while all(wrong(instance, state) for state in layer):
            assert layer
            layer = {a.result(s) for s in layer for a in instance.actions_at(s)} - seen
            seen, length = seen | layer, length + 1
        assert length == FAMILIES[family](4, seed).optimum


@pytest.mark.parametrize("family", EXACT)
def test_derivation_alone_is_optimal(family):
    for seed in range(4):
        plan = result_for(instance_of(family, 9, seed).task, attempt="ranks").plan
        assert plan.length == FAMILIES[family](9, seed).optimum


@pytest.mark.parametrize("family", EXACT)
@pytest.mark.slow
def test_long_plans_are_optimal_and_can_be_checked(family, tmp_path):
    task = FAMILIES[family](20, 5)
    files = task.write(tmp_path)
    planner.solve(*files).plan.write(tmp_path / "plan", expand=False, format=2)
    assert planner.validate_plan(*files, planner.Plan.read(tmp_path / "plan")) == task.optimum


@pytest.mark.parametrize(
    "family",
    ["hanoi", "hanoi-hand", "hanoi-forall", "hanoi-implicit-source", "hanoi-robot", "counter"],
)
def test_val_accepts_the_expansion_of_format_2(family, tmp_path):
    files = FAMILIES[family](9, 1).write(tmp_path)
    assert run(tmp_path, "--plan-format", 2, *files).returncode == 0
    assert_val_accepts(*files, planner.Plan.read(tmp_path / "sas_plan"), tmp_path)


@pytest.mark.parametrize("family", ["gray-clock", "hanoi-alternating", "hanoi-robot"])
def test_moves_that_do_not_suit_the_task_take_little_work(family):
    for seed in range(4):
        record = record_for(translate(*texts(*FAMILIES[family](24, seed)[:2])), attempt="ranks")
        assert record.best.form.work() < 4 * FEW_CALLS * 24 * CALL_WORK


@pytest.mark.parametrize("family", ["counter", "counter-up-down", "gray-code", "gray-clock"])
def test_bits_that_the_goal_leaves_out_still_count(family):
    domain, problem, _ = FAMILIES[family](20, 0)
    problem = problem[: problem.index("(:goal")] + "(:goal (set b19)))"
    assert planner.solve(*texts(domain, problem)).plan.length == 2**19


@pytest.mark.parametrize("side_effect", ["", "(not (here ?p)) (away)"])
def test_a_free_variable_ends_as_the_goal_says(side_effect):
    domain, problem, optimum = FAMILIES["hanoi-robot"](20, 0)
    domain = domain.replace("(not (held ?d))", f"(not (held ?d)) {side_effect}")
    problem = problem.replace("(:goal (and", "(:goal (and (here p0)")
    assert planner.solve(*texts(domain, problem)).plan.length == optimum + 1


def test_a_variable_that_can_run_out_is_not_free():
    domain, problem, _ = FAMILIES["hanoi-battery"](9, 0)
    domain = domain[: domain.index("(:action charge")] + ")"
    assert planner.solve(*texts(domain, problem)).status == "unsolvable"


def test_the_largest_disc_moves_twice_where_that_is_shorter():
    domain, _, _ = FAMILIES["hanoi-forall"](2, 0)
    discs = [f"d{i}" for i in range(20)]
    less = [f"(less {a} {b})" for i, a in enumerate(discs) for b in discs[i + 1 :]]
    problem = f"""(define (problem p) (:domain family)
      (:objects {" ".join(discs)} - disc p0 p1 p2 - peg)
      (:init (at d19 p0) {" ".join([f"(at {x} p1)" for x in discs[:-1]] + less)})
      (:goal (and (at d19 p1) {" ".join(f"(at {x} p0)" for x in discs[:-1])})))"""
    assert planner.solve(*texts(domain, problem)).plan.length == 2**19 + 1


@pytest.mark.parametrize(("discs", "pegs"), [(16, 4), (14, 6)])
def test_more_pegs_are_used(discs, pegs):
    task = hanoi_more_pegs(discs, 1, pegs)
    assert planner.solve(*texts(*task[:2])).plan.length <= 1.5 * task.optimum


def test_the_searches_leave_shortening_its_share_of_the_polish():
    task = hanoi_more_pegs(20, 1, 8)
    assert planner.solve(*texts(*task[:2])).plan.length <= 1.05 * task.optimum


def test_a_move_that_exists_for_some_objects_only_is_not_assumed_for_others():
    """Renaming is a guess: here the smallest disc may not lie on two of the large ones."""
    task = FAMILIES["hanoi"](10, 0)
    problem = task.problem.replace("(less d0 d7)", "").replace("(less d0 d8)", "")
    result = planner.solve(*texts(task.domain, problem))
    assert result.status in ("solved", "unsolvable")
    assert not any(step.args[::2] in [("d0", "d7"), ("d0", "d8")] for step in result.plan or ())


def test_format_2_is_small(tmp_path):
    task = FAMILIES["hanoi"](32, 3)
    assert run(tmp_path, "--plan-format", 2, *task.write(tmp_path)).returncode == 0
    assert planner.Plan.read(tmp_path / "macros.sas_plan").length == task.optimum
    assert (tmp_path / "macros.sas_plan").stat().st_size < 10_000
