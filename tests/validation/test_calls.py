"""Macros with parameters are checked as their expansions would be."""

import re
from random import Random

import pytest

import planner
from benchmarks.families import FAMILIES
from planner import InvalidPlan, Macro, Plan, Step, validate_plan
from planner.plans.macro_plan import arguments_of
from planner.plans.validation.execution import execute
from planner.plans.validation.pddl_world import PDDLWorld
from tests.helpers import run, texts, write_pddl
from tests.reference.adl import small_tasks
from translate.compilations.action_costs import with_action_costs
from translate.reading.source import from_text
from translate.reading.task import read_task


def abstracted(parts, name, random):
    """A definition with some of the objects as parameters, and the call that gives the parts."""
    words = sorted({x for part in parts for x in arguments_of(part)})
    loose = random.sample(words, random.randint(0, len(words)))

    def lifted(args):
        return [f"?{x}" if x in loose and random.random() < 0.9 else x for x in args]

    body = [
        Step(x.name, tuple(lifted(x.args))) if isinstance(x, Step) else x.call(lifted(x.arguments))
        for x in parts
    ]
    return Macro(name, body, [f"?{x}" for x in loose]).call(loose)


def walk(task, random):
    """Calls are repeated with random arguments, which often coincide."""
    state, parts, calls = task.init, [], []
    for _ in range(random.randint(1, 12)):
        if calls and random.random() < 0.5:
            options = [random.choice(calls)]
            options += [x.call(random.choices("abcd", k=len(x.arguments))) for x in calls * 6]
            fitting = [x for x in options[::-1] if after(task, state, x) is not None]
            parts.append((fitting * (random.random() < 0.9) + options[::-1])[0])
        elif task.graph[state]:
            name, *args = random.choice(sorted(task.graph[state])).split()
            parts.append(Step(name, tuple(args)))
        else:
            break
        if (state := after(task, state, parts[-1])) is None:
            return parts, False
        if random.random() < 0.6:
            calls.append(abstracted(parts[-2:], f"m{len(calls)}", random))
            parts[-2:] = calls[-1:]
    return parts, True


def after(task, state, part):
    for step in Plan([part]):
        if (state := task.graph[state].get(str(step)[1:-1])) is None:
            break
    return state


@pytest.mark.parametrize("repetitive", [0, 10**9])
@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.slow
def test_verdicts_agree_with_brute_force(adl, repetitive, monkeypatch):
    monkeypatch.setattr("planner.plans.validation.execution.REPETITIVE", repetitive)
    random, verdicts = Random(0), set()
    for task in small_tasks(range(3000, 3060), adl):
        lifted = read_task(*[from_text("task", text) for text in task.pddl()])
        for _ in range(25):
            parts, runs = walk(task, random)
            plan = Plan(parts)
            try:
                verdict = execute(plan, PDDLWorld(with_action_costs(lifted).task)), True
            except InvalidPlan as error:
                verdict = None, error.step is None
            assert verdict == (task.cost_of(plan), runs)
            verdicts.add((verdict[0] is None, runs))
    assert len(verdicts) == 3


SWITCHES = """(define (domain switches) (:constants main) (:predicates (up ?x) (wired ?x ?y))
  (:action raise :parameters (?x) :precondition (not (up ?x)) :effect (up ?x))
  (:action lower :parameters (?x) :precondition (up ?x) :effect (not (up ?x)))
  (:action test :parameters (?x ?y) :precondition (and (wired ?x ?y) (not (= ?x ?y))) :effect (and))
  (:action trip :parameters () :precondition (not (up main)) :effect (up main)))"""


@pytest.mark.parametrize(
    ("body", "calls", "step"),
    [
        ("(raise ?x) (raise ?y)", "m1[a b]", None),
        ("(raise ?x) (raise ?y)", "m1[a a]", 2),
        ("(raise ?x) (raise a)", "m1[b b] (lower a) (lower b) m1[a b]", 6),
        ("(raise ?x) (trip) (raise a)", "m1[main b]", 2),
        ("(raise ?x) (lower ?y) (raise ?y)", "m1[a a]", None),
        ("(raise a) (lower a) (test ?x ?y)", "m1[a b] m1[b a]", 6),
        ("(raise a) (lower a) (test ?x ?y)", "m1[a b] m1[a a]", 6),
        ("(raise ?x) (lower ?x)", "m1[a b] m1[nobody b]", 3),
    ],
)
def test_arguments_that_coincide(body, calls, step, tmp_path):
    problem = """(define (problem p) (:domain switches) (:objects a b)
      (:init (wired a b) (wired a a)) (:goal (up a)))"""
    (tmp_path / "plan").write_text(f"; m1[?x ?y] = {body}\n; plan = {calls}")
    plan = Plan.read(tmp_path / "plan")
    if step is None:
        assert validate_plan(*texts(SWITCHES, problem), plan) == plan.length
    else:
        with pytest.raises(InvalidPlan) as caught:
            validate_plan(*texts(SWITCHES, problem), plan)
        assert (caught.value.step, caught.value.macros) == (step, ("m1",))


@pytest.mark.parametrize("family", ["hanoi", "hanoi-hand", "hanoi-derived", "counter", "gray-code"])
@pytest.mark.slow
def test_corruption_deep_inside_a_macro_is_found(family, tmp_path):
    files, path = FAMILIES[family](24, 0).write(tmp_path), tmp_path / "plan"
    planner.solve(*files).plan.write(path, expand=False, format=2)
    lines = path.read_text().splitlines()
    for index in (1, 5, 15):
        step = (re.search(r"\(.*?\)", lines[index]) or re.search(r" m\d+\[[^]]*]$", lines[index]))[
            0
        ]
        for corrupt in (lines[index].replace(step, "", 1), lines[index].replace(step, step * 2, 1)):
            path.write_text("\n".join([*lines[:index], corrupt, *lines[index + 1 :]]))
            try:
                with pytest.raises(InvalidPlan):
                    validate_plan(*files, Plan.read(path))
            except planner.UnsupportedError:
                assert family == "counter"  # Every step is allowed, and the macros are out of step.


@pytest.mark.slow
def test_a_plan_that_is_too_hard_to_check_is_refused(tmp_path):
    """A Fibonacci number of ticks never meets the same bits twice."""
    task = write_pddl(tmp_path, *FAMILIES["counter-derived"](60, 0)[:2])
    lines = ["; m0 = (tick)", "; m1 = (tick)"]
    lines += [f"; m{i} = m{i - 1} m{i - 2}" for i in range(2, 80)]
    (tmp_path / "plan").write_text("\n".join([*lines, "; plan = m79"]))
    done = run(tmp_path, *task, "plan", module="planner.validate")
    assert done.returncode == 34 and done.stderr.startswith(
        "plan: error: the plan cannot be checked"
    )


def test_a_call_needs_its_negative_preconditions():
    domain = """(define (domain d) (:predicates (used ?x))
      (:action use :parameters (?x) :precondition (not (used ?x)) :effect (used ?x)))"""
    task = texts(domain, "(define (problem p) (:objects a b) (:init (used b)) (:goal ()))")
    macro = Macro("m1", [Step("use", ("?x",))], ["?x"])
    assert validate_plan(*task, Plan([macro.call("a")])) == 1
    with pytest.raises(InvalidPlan, match=r"not \(used b"):
        validate_plan(*task, Plan([macro.call("b")]))
