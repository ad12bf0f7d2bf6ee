"""Profit, preferences and constraints, as users meet them."""

import json
from fractions import Fraction
from itertools import product

import pytest

import planner
from planner import InputError, InvalidPlan, Macro, Plan, Simulator, Status, Step, UnsupportedError
from tests.helpers import DATA, assert_val_accepts, bundled, run, texts, write_pddl
from translate import PDDLText

OUTING, WORKSHOP = bundled("outing", 7), bundled("workshop", 1)


def edited(files, *changes):
    pair = [path.read_text() for path in files]
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert sum(text.count(old) for text in pair) == 1, old
        pair = [text.replace(old, new) for text in pair]
    return texts(*pair)


def test_the_workshop_earns_what_enumeration_does(tmp_path):
    best = max(
        20 * chairs + 55 * tables + 24 * shelves + 90 * beds
        for chairs, tables, shelves, beds in product(range(4, 31), range(11), range(16), range(6))
        if 2 * chairs + 5 * tables + 3 * shelves + 9 * beds <= 120
        and 3 * chairs + 8 * tables + 2 * shelves + 11 * beds <= 140
    )
    result = planner.solve(*WORKSHOP)
    assert (result.plan.cost, result.best_cost, result.upper_bound) == (best, best, best)
    assert result.optimal and result.maximises and result.lower_bound is None
    values = [value for _, value in result.history]
    assert values == sorted(values) and planner.validate_plan(*WORKSHOP, result.plan) == best
    assert_val_accepts(*WORKSHOP, result.plan, tmp_path)


def test_a_workshop_of_millions_gets_its_best_mix_as_loops():
    result = planner.solve(*bundled("workshop", 10**6), optimal=True)
    assert result.optimal and result.plan.length > 10**7 and len(result.plan.macros) < 100
    # An hour is worth 32/14 and timber 76/14, at which no product but a table is worth more.
    ceiling = Fraction(120 * 32 + 140 * 76, 14) * 10**6
    assert 1153 * 10**6 < result.plan.cost < 1.2 * ceiling
    more = planner.solve(*bundled("workshop", 10**6), cost_bound=result.plan.cost + 1)
    assert more.status == Status.OVER_BOUND


def test_under_maximize_a_bound_means_at_least(tmp_path):
    met = json.loads(run(tmp_path, "--json", "--cost-bound", 1150, *WORKSHOP).stdout)
    assert met["cost"] >= 1150 and met["maximises"]
    done = run(tmp_path, "--cost-bound", 1154, *WORKSHOP)
    assert done.returncode == 13 and "Upper bound on the metric: 1153" in done.stdout


@pytest.mark.parametrize(
    ("name", "words", "cost"),
    [("anytime-ignores-profit", ["--anytime"], -130), ("bound-never-met", ["--cost-bound", 2], 2)],
)
def test_a_better_plan_may_pass_through_a_goal_state(name, words, cost, tmp_path):
    files = [DATA / "faults" / name / f"{file}.pddl" for file in ("domain", "problem")]
    outcome = json.loads(run(tmp_path, "--json", *words, *files).stdout)
    assert (outcome["cost"], outcome["optimal"]) == (cost, True)


@pytest.mark.parametrize("options", [{"optimal": True}, {"anytime": True}, {"cost_bound": 10**9}])
def test_a_loop_that_gains_for_ever_ends_the_run(options):
    files = [
        DATA / "cases" / "soft-maximize-unbounded" / f"{x}.pddl" for x in ("domain", "problem")
    ]
    result = planner.solve(*files, **options)
    assert result.plan.cost == result.plan.length >= options.get("cost_bound", 2)
    assert result.unbounded.startswith("(tap) can be repeated") and not result.optimal


def test_a_loop_that_gains_in_a_dead_end_does_not_stand_in_the_way_of_a_proof():
    domain = """(define (domain d) (:predicates (honest)) (:functions (wealth))
      (:action steal :effect (and (not (honest)) (increase (wealth) 5))))"""
    problem = """(define (problem p) (:domain d) (:init (honest) (= (wealth) 1))
      (:goal (honest)) (:metric maximize (wealth)))"""
    assert planner.solve(*texts(domain, problem), cost_bound=2).status == Status.OVER_BOUND


def test_the_output_says_what_each_preference_cost(tmp_path):
    done = run(tmp_path, *OUTING)
    lines = ["Preferences kept: coffee.", "Preference sights is broken, for falls, which costs 30."]
    assert "\n".join(lines) in done.stdout and "walk home market (10)" in done.stdout
    assert "\n".join(lines) in run(tmp_path, *OUTING, "sas_plan", module="planner.validate").stdout
    sights, coffee = json.loads(run(tmp_path, "--json", *OUTING).stdout)["preferences"]
    assert sights == {"name": "sights", "violations": 1, "penalty": 30, "objects": [["falls"]]}
    assert (coffee["violations"], coffee["penalty"]) == (0, 0)
    assert_val_accepts(*OUTING, Plan.read(tmp_path / "sas_plan"), tmp_path)


def test_the_cheapest_plans_count_their_preferences():
    plans = planner.cheapest_plans(*OUTING, cost_bound=80)
    assert [result.plan.cost for result in plans] == [70, 75, 75, 80]


def test_the_step_that_breaks_a_constraint_is_named():
    with pytest.raises(InvalidPlan, match=r"step 1, .* \(always \(not \(at ford\)\)\) is broken"):
        planner.validate_plan(*OUTING, ["(walk home ford)", "(walk ford station)"])
    simulator = Simulator(*OUTING)
    assert simulator.applicable(simulator.initial) == [Step("walk", ("home", "market"))]


def test_a_constraint_that_leaves_no_plan_is_blamed():
    files = edited(
        OUTING, "(always (not (at ford)))", "(sometime (at ford)) (always (not (at station)))"
    )
    result = planner.solve(*files)
    assert result.status == Status.UNSOLVABLE
    assert result.explanation == (
        "There is a plan without the constraint (always (not (at station))).",
    )


def test_an_invariant_is_checked_on_a_billion_steps():
    domain, problem = bundled("shuttle", 10**9)
    head, keyword, rest = problem.read_text().partition("(:goal")
    plan = planner.solve(domain, problem).plan

    def with_rule(limit):
        return PDDLText(f"{head} (:constraints (always (<= (aboard) {limit}))) {keyword}{rest}")

    assert planner.validate_plan(domain, with_rule(7), plan) == plan.cost
    with pytest.raises(InvalidPlan):
        planner.validate_plan(domain, with_rule(6), plan)
    assert planner.solve(domain, with_rule(5)).plan.length > plan.length


def test_hidden_steps_are_left_out_of_macros():
    domain, problem = bundled("hanoi", 5)
    text = problem.read_text().replace("(:goal", "(:constraints (sometime (on d5 p2))) (:goal")
    plan = planner.solve(domain, PDDLText(text), optimal=True).plan
    parts = [part for macro in (*plan.macros, plan.body) for part in macro.parts]
    assert {part.name for part in parts if not isinstance(part, Macro)} == {"move"}
    assert plan.cost == plan.length == 47


@pytest.mark.parametrize(
    ("old", "new", "kind", "cause"),
    [
        ("(always (not", "(alway (not", InputError, "did you mean 'always'"),
        ("(always (not (at ford)))", "(not (at ford))", InputError, "expected a constraint"),
        ("(not (at ford)))", "(sometime (at ford)))", InputError, "not within another"),
        ("(at castle) (at cafe)", "(at castle)", InputError, "takes 2 argument"),
        (
            "(:goal (at station))",
            "(:goal (or (preference p (at home))))",
            InputError,
            "under 'and'",
        ),
        ("(:goal (at station))", "(:goal (> (is-violated coffee) 0))", InputError, "in :metric"),
        ("(always (not", "(always-within 3 (at home) (not", UnsupportedError, "'always-within'"),
    ],
)
def test_mistakes_are_named(old, new, kind, cause):
    with pytest.raises(InputError, match=cause) as caught:
        planner.solve(*edited(OUTING, old, new))
    assert type(caught.value) is kind and len(caught.value.diagnostics) == 1


def test_a_misspelt_preference_is_warned_of():
    found = planner.check_task(*edited(OUTING, "(is-violated coffee)", "(is-violated cofee)"))
    assert [each.code for each in found] == ["idle-preference", "unknown-preference"]
    assert "did you mean 'coffee'" in found[1].message


def test_a_sas_file_does_not_lose_preferences_in_silence(tmp_path):
    done = run(tmp_path, *OUTING, module="translate")
    assert done.returncode == 34 and "p7.pddl:" in done.stderr and not list(tmp_path.iterdir())


def test_thousands_of_preferences_are_left_to_the_local_search(tmp_path):
    """Lamps that are next to each other are not both to be lit."""
    size = 25
    domain = """(define (domain lamps) (:requirements :adl :preferences)
      (:predicates (lit ?x) (next ?x ?y))
      (:action light :parameters (?x) :precondition (not (lit ?x)) :effect (lit ?x)))"""
    problem = f"""(define (problem row) (:domain lamps)
      (:objects {" ".join(f"l{x}" for x in range(size))})
      (:init {" ".join(f"(next l{x} l{x + 1})" for x in range(size - 1))})
      (:goal (and (forall (?x) (preference bright (lit ?x)))
        (forall (?x ?y) (preference apart (not (and (next ?x ?y) (lit ?x) (lit ?y)))))))
      (:metric minimize (+ (is-violated bright) (* 3 (is-violated apart)))))"""
    files = write_pddl(tmp_path, domain, problem)
    assert 0 < planner.solve(*files).plan.cost < 20
    assert_val_accepts(*files, planner.solve(*files, cost_bound=size // 2).plan, tmp_path)
    in_two = planner.solve(*files, cost_bound=size // 2, jobs=2)
    assert in_two.plan.cost == size // 2 and not in_two.warnings
