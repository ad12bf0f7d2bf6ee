import re

import pytest

import planner
from benchmarks.counting.families import FAMILIES
from planner import InvalidPlan, Macro, Plan, Step
from tests.helpers import assert_val_accepts, bundled, run, texts


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("n", [20, pytest.param(1234, marks=pytest.mark.slow), 10**12])
def test_the_families_get_short_plans(name, n, tmp_path):
    made = FAMILIES[name](n)
    files = made.write(tmp_path)
    plan = planner.solve(*files).plan
    assert plan.length <= made.optimum * 11 // 10 + 5 and len(plan.macros) < 5000
    if plan.length < 9000:
        assert_val_accepts(*files, plan, tmp_path)


def doubled(part, times):
    doubles = [Macro("m0", [part])]
    while len(doubles) < times.bit_length():
        doubles.append(Macro(f"m{len(doubles)}", doubles[-1:] * 2))
    return [x for i, x in enumerate(doubles) if times >> i & 1]


def test_the_step_that_fails_is_named_however_late():
    domain, problem = (x.read_text() for x in bundled("shuttle", 10**9))
    problem = problem.replace("(stock depot) 1000000000", "(stock depot) 100000000003")
    load, unload = Step("load", ("depot",)), Step("unload", ("shop",))
    there, back = Step("drive", ("depot", "shop")), Step("drive", ("shop", "depot"))
    trip = Macro("trip", [*[load] * 7, there, *[unload] * 7, back, Step("refuel", ("depot",))])
    with pytest.raises(
        InvalidPlan, match=re.escape("(>= (stock depot) 1) does not hold")
    ) as caught:
        planner.validate_plan(*texts(domain, problem), Plan(doubled(trip, 10**12)))
    trips, rest = divmod(100_000_000_003, 7)
    assert caught.value.step == 17 * trips + rest + 1


def test_a_loop_that_is_corrupted_inside_is_refused(tmp_path):
    files = bundled("shuttle", 10**9)
    assert run(tmp_path, *files, "--validate").returncode == 0
    text = (tmp_path / "macros.sas_plan").read_text()
    assert text.startswith("; MPH plan format 1") and len(text) < 5000
    for step in ("(refuel depot)", "(load depot)", "(drive shop depot)"):
        (tmp_path / "bad").write_text(text.replace(f" {step}", "", 1))
        assert run(tmp_path, *files, "bad", module="planner.validate").returncode == 1


def test_squaring_does_not_run_away():
    domain = "(define (domain d) (:functions (x)) (:action square :effect (scale-up (x) (x))))"
    problem = "(define (problem p) (:domain d) (:init (= (x) 3)) (:goal (= (x) 10)))"
    assert planner.solve(*texts(domain, problem), attempt="loops").status == planner.Status.UNKNOWN


def test_a_number_that_grows_too_large_is_refused():
    domain = "(define (domain d) (:functions (x)) (:action grow :effect (scale-up (x) 3)))"
    problem = "(define (problem p) (:domain d) (:init (= (x) 1)) (:goal (> (x) 5)))"
    assert planner.validate_plan(*texts(domain, problem), Plan(doubled(Step("grow"), 999))) == 999
    with pytest.raises(planner.UnsupportedError, match="100,000 bits"):
        planner.validate_plan(*texts(domain, problem), Plan(doubled(Step("grow"), 10**12)))
