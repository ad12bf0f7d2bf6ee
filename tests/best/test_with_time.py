"""Constraints and preferences on timed tasks, against VAL."""

from collections import Counter
from random import Random

import pytest

import planner
from planner import InvalidPlan, Plan, UnsupportedError
from tests.helpers import DATA, assert_val_accepts, bundled, needs_val, texts, write_pddl
from tests.numeric.test_against_brute_force import limited
from tests.reference.timed import ATOMS, as_pddl, random_plan, random_task
from tests.temporal.test_against_references import val_values

KITCHEN = [DATA / "cases" / "soft-within-deadline" / f"{x}.pddl" for x in ("domain", "problem")]


class Ruled:
    """A random timed task with three preferences, and at times a hard constraint."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.task = random_task(seed)._replace(goal=(), appointments=())

    def rule(self):
        atoms = self.random.sample(ATOMS, 2)
        one, other = (self.random.choice([f"({x})", f"(not ({x}))"]) for x in atoms)
        forms = [f"{form} {one}" for form in ("always", "sometime", "at end", "at-most-once")]
        forms += [f"sometime-{form} {one} {other}" for form in ("before", "after")]
        return f"({self.random.choice([*forms, f'within 2.5 {one}', f'within 4.5 {one}'])})"

    def pddl(self):
        domain, problem = as_pddl(self.task)
        rules = [f"(preference w{x} {self.rule()})" for x in range(3)]
        rules += [self.rule()] * (self.random.random() < 0.3)
        metric = "(+ (is-violated w0) (+ (* 2 (is-violated w1)) (* 4 (is-violated w2))))"
        tail = f"(:constraints (and {' '.join(rules)})) (:metric minimize {metric})"
        domain = domain.replace(":adl", ":adl :preferences :constraints")
        return domain, problem.replace("(:metric minimize (total-time))", tail)


@needs_val
def test_val_gives_the_same_scores(tmp_path):
    values = Counter()
    for seed in range(60):
        ruled = Ruled(seed)
        files = write_pddl(tmp_path, *ruled.pddl())
        plans = [tmp_path / f"plan{number}" for number in range(25)]
        for path in plans:
            path.write_text(random_plan(ruled.task, ruled.random))
        for path, value in zip(plans, val_values(*files, plans), strict=True):
            try:
                ours = planner.validate_plan(*files, Plan.read(path))
            except InvalidPlan as error:
                ours = value if "both touch" in str(error) else None
            assert ours == value, (seed, path.read_text())
            values[value] += 1
    assert len(values) > 6


@pytest.mark.slow
def test_the_planner_does_no_worse_than_random_plans():
    compared = worse = 0
    for seed in range(40):
        ruled = Ruled(seed)
        pddl = ruled.pddl()
        ruled.pddl = lambda pddl=pddl: pddl
        values = []
        for _ in range(30):
            try:
                plan = Plan.parse(random_plan(ruled.task, ruled.random))
                values.append(planner.validate_plan(*texts(*pddl), plan))
            except InvalidPlan:
                continue
        if values:
            result = limited(ruled, 5_000)
            compared += 1
            worse += result.plan is None or result.plan.cost > min(values)
    assert compared > 20 and worse <= compared // 10


def test_a_hard_deadline_decides_the_order(tmp_path):
    domain, problem = (path.read_text() for path in KITCHEN)
    hard = problem.replace("(preference e (within 3 (ready egg)))", "(within 2 (ready egg))")
    files = write_pddl(tmp_path, domain, hard.replace("(is-violated e)", "0"))
    result = planner.solve(*files)
    assert [step.args for step in result.plan] == [("egg",), ("stew",)]
    assert [tuple(score) for score in result.preferences] == [("s", 1, 4, ())]
    assert_val_accepts(*files, result.plan, tmp_path)
    with pytest.raises(UnsupportedError, match="proved optimal under constraints"):
        planner.solve(*files, optimal=True)


def test_a_preference_of_a_durative_action_counts_each_step(tmp_path):
    domain, problem = (path.read_text() for path in KITCHEN)
    wishes = "(preference e (at start (exists (?x - dish) (ready ?x)))) (at start (free))"
    domain = domain.replace("(and (at start (free)))", f"(and {wishes})")
    files = write_pddl(tmp_path, domain, problem)
    plan = planner.solve(*files).plan
    assert plan.cost == 2
    assert_val_accepts(*files, plan, tmp_path)


def test_a_timed_metric_may_be_maximised(tmp_path):
    domain, problem = (path.read_text() for path in bundled("fleet", 3))
    problem = problem.replace("minimize (total-time)", "maximize (- 100 (total-time))")
    files = write_pddl(tmp_path, domain, problem)
    result = planner.solve(*files, cost_bound=80)
    assert 80 <= result.plan.cost == 100 - result.plan.makespan
    assert_val_accepts(*files, result.plan, tmp_path)
