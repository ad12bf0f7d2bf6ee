from random import Random

import pytest

import planner
from planner import InvalidPlan, Macro, Plan, Step, validate_plan
from planner.plans.validation.execution import execute
from planner.plans.validation.pddl_world import PDDLWorld
from tests.helpers import bundled, run, texts
from tests.reference.adl import small_tasks
from translate.compilations.action_costs import with_action_costs
from translate.reading.source import from_text
from translate.reading.task import read_task


def walk(task, random):
    """Mostly applicable steps, in macros that are reused where they may or may not work."""
    names = sorted({name for moves in task.graph.values() for name in moves})
    state, parts, macros = task.init, [], []
    for _ in range(random.randint(0, 10) if names else 0):
        if macros and random.random() < 0.4:
            parts.append(random.choice(macros))
        else:
            name, *args = random.choice(sorted(task.graph[state]) * 9 + names[:1]).split()
            parts.append(Step(name, tuple(args)))
        for step in Plan(parts[-1:]):
            state = task.graph[state].get(str(step)[1:-1], state)
        if random.random() < 0.4:
            macros.append(Macro(f"m{len(macros)}", parts[-2:]))
            parts[-2:] = macros[-1:]
    return Plan(parts, macros)


@pytest.mark.parametrize("adl", [False, True])
@pytest.mark.slow
def test_verdicts_agree_with_brute_force(adl):
    random, verdicts = Random(0), set()
    for task in small_tasks(range(2000, 2080), adl):
        lifted = read_task(*[from_text("task", text) for text in task.pddl()])
        for _ in range(25):
            plan = walk(task, random)
            try:
                cost = execute(plan, PDDLWorld(with_action_costs(lifted).task))
            except InvalidPlan:
                cost = None
            assert cost == task.cost_of(plan)
            verdicts.add(cost is None)
    assert verdicts == {True, False}


def test_macros_with_conditional_effects_are_not_expanded():
    domain = """(define (domain lamps) (:predicates (lit ?x) (wired ?x))
      (:action flip :effect (forall (?x) (and (when (and (wired ?x) (lit ?x)) (not (lit ?x)))
                                              (when (and (wired ?x) (not (lit ?x))) (lit ?x))))))"""
    problem = (
        "(define (problem p) (:domain lamps) (:objects a b) (:init (wired a)) (:goal (lit a)))"
    )
    odd = Step("flip")
    for index in range(60):
        odd = Macro(f"m{index}", [odd] * 3)
    assert validate_plan(*texts(domain, problem), Plan([odd])) == 3**60
    with pytest.raises(InvalidPlan, match=r"the goal \(lit a\)"):
        validate_plan(*texts(domain, problem), Plan([odd, odd]))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ("(move d2 d3 p2)", "the precondition (clear d2) does not hold"),
        ("(mvoe d1 d2 p2)", "did you mean 'move'"),
        ("(move d1 d2)", "takes 3 argument"),
        ("(move d1 d2 p9)", "no object 'p9'"),
        ("(move p1 d2 p2)", "not of type disc"),
        ("(move d1 d2 p2)", "the goal (on d1 d2) does not hold"),
    ],
)
def test_a_failure_names_its_line_and_cause(step, cause, tmp_path):
    (tmp_path / "plan").write_text(f"; comment\n{step}\n")
    done = run(tmp_path, *bundled("hanoi", 3), "plan", module="planner.validate")
    assert done.returncode == 1
    assert "plan:2: error:" in done.stdout and cause in done.stdout


def test_a_corrupt_macro_in_a_huge_plan_is_named(tmp_path):
    task, path = bundled("hanoi", 30), tmp_path / "plan"
    planner.solve(*task).plan.write(path)
    done = run(tmp_path, *task, path, module="planner.validate")
    assert done.returncode == 0 and f"Plan cost: {2**30 - 1}" in done.stdout

    lines = path.read_text().splitlines()
    lines[200] += " (move d30 p1 p2)"
    path.write_text("\n".join(lines))
    done = run(tmp_path, *task, path, module="planner.validate")
    assert done.returncode == 1
    assert "plan:201: error" in done.stdout and "m200: the precondition (clear d30)" in done.stdout


@pytest.mark.parametrize(
    "condition",
    [
        "(forall (?a ?b) (not (bad ?a ?b)))",
        "(not (exists (?a ?b) (risky ?a ?b)))",
        "(not (exists (?a ?b) (linked ?a ?b)))",
        "(forall (?a ?b) (imply (or (bad ?a ?b) (bad ?b ?a)) (at ?a)))",
    ],
    ids=range(4),
)
def test_a_quantifier_is_checked_by_a_join(condition):
    domain = f"""(define (domain walk)
      (:predicates (at ?x) (bad ?x ?y) (risky ?x ?y) (linked ?x ?y))
      (:derived (risky ?a ?b) (or (and (bad ?a ?b) (at ?a)) (bad ?b ?a)))
      (:derived (linked ?a ?b) (or (bad ?a ?b) (exists (?c) (and (bad ?a ?c) (linked ?c ?b)))))
      (:action spoil :parameters (?x ?y) :effect (bad ?x ?y))
      (:action go :parameters (?x) :precondition {condition} :effect (at ?x)))"""
    objects = " ".join(f"o{i}" for i in range(60))
    problem = f"(define (problem p) (:domain walk) (:objects {objects}) (:init) (:goal (at o1)))"
    world = PDDLWorld(read_task(from_text("domain", domain), from_text("problem", problem)))
    go, spoil = Step("go", ("o1",)), Step("spoil", ("o2", "o3"))
    assert execute(Plan([go]), world) == 1
    with pytest.raises(InvalidPlan, match="step 2"):
        execute(Plan([spoil, go]), world)
    assert world._evaluator.work < 60 * 60 / 4
