"""The simulator, against brute force and VAL; and what an invalid plan tells."""

import json
import pickle
from itertools import product
from random import Random

import pytest

import planner
from benchmarks.workbench import val_accepts, walk
from planner import InvalidPlan, Macro, Plan, Simulator, Step, validate_plan
from tests.helpers import DATA, bundled, needs_val, run, texts
from tests.reference import numeric
from tests.reference.adl import small_tasks


def as_step(text):
    name, *args = text.split()
    return Step(name, tuple(args))


@pytest.mark.parametrize("adl", [False, True])
def test_states_agree_with_brute_force_in_any_order(adl):
    random, steps = Random(0), 0
    for task in small_tasks(range(60), adl):
        simulator = Simulator(*texts(*task.pddl()))
        states = [simulator.initial]
        for _ in range(25):
            state = random.choice(states)
            moves = task.graph[state.atoms]
            assert simulator.is_goal(state) == task.is_goal(state.atoms)
            for name, x, y in product(task.actions, "ad", "bc"):
                assert bool(simulator.unmet(state, (name, x, y))) != (f"{name} {x} {y}" in moves)
            assert simulator.applicable(state) == sorted(map(as_step, moves))
            for move in random.sample(sorted(moves), min(2, len(moves))):
                states.append(simulator.apply(state, move))
                spent = states[-1].values["total-cost",] - state.values["total-cost",]
                assert (states[-1].atoms, spent) == (moves[move], task.actions[move.split()[0]][3])
                steps += 1
    assert steps > 1000


def test_numbers_agree_with_brute_force():
    random, steps = Random(0), 0
    for task in map(numeric.Task, range(150)):
        try:
            simulator = Simulator(*texts(*task.pddl()))
        except planner.InputError:
            continue
        pairs = [(simulator.initial, task.init)]
        for _ in range(12):
            ours, theirs = random.choice(pairs)
            moves = product(task.actions, numeric.OBJECTS)
            after = {Step(name, (x,)): task.successor(theirs, name, x) for name, x in moves}
            assert simulator.applicable(ours) == [step for step in after if after[step]]
            assert simulator.is_goal(ours) == numeric.holds(task.goal, theirs)
            for step in simulator.applicable(ours)[:2]:
                state = simulator.apply(ours, step)
                unset = dict.fromkeys(task.counters(), 0)
                assert unset | dict.fromkeys(state.atoms, True) | dict(state.values) == after[step]
                pairs.append((state, after[step]))
                steps += 1
    assert steps > 1000


def test_a_value_is_gone_again_in_an_earlier_state():
    domain = """(define (domain tank) (:predicates (used)) (:functions (level))
      (:action fill :effect (assign (level) 1))
      (:action use :precondition (> (level) 0) :effect (used)))"""
    problem = "(define (problem p) (:domain tank) (:init) (:goal (used)))"
    simulator = Simulator(*texts(domain, problem))
    filled = simulator.apply(simulator.initial, "(fill)")
    assert simulator.applicable(filled) == [as_step("fill"), as_step("use")]
    assert simulator.applicable(simulator.initial) == [as_step("fill")]


@needs_val
@pytest.mark.parametrize(
    "name",
    ["costs-zero-and-function-valued", "derived-recursive-and-negated", "numeric-battery"],
)
def test_val_accepts_random_walks(name, tmp_path):
    domain, problem = DATA / "cases" / name / "domain.pddl", DATA / "cases" / name / "problem.pddl"
    simulator = Simulator(domain, problem)
    for seed in range(5):
        steps = walk(simulator, Random(seed), 30)
        assert steps and val_accepts(domain, simulator, steps, tmp_path)


def test_states_are_values():
    simulator = Simulator(*bundled("hanoi", 3))
    seen, queue = {simulator.initial}, [simulator.initial]
    for state in queue:
        new = {simulator.apply(state, step) for step in simulator.applicable(state)} - seen
        seen |= new
        queue += new
    assert len(seen) == 27 and pickle.loads(pickle.dumps(queue[5])) == queue[5]
    assert Simulator(*bundled("hanoi", 3)).applicable(queue[5]) == simulator.applicable(queue[5])
    with pytest.raises(AttributeError):
        queue[5].atoms = frozenset()
    with pytest.raises(TypeError):
        queue[5].values["x",] = 1
    with pytest.raises(ValueError, match="another task"):
        Simulator(*bundled("hanoi", 4)).is_goal(queue[5])


@pytest.mark.parametrize("task", [("hanoi", 30), ("shuttle", 10**9), ("counter", 40)])
def test_a_long_plan_is_applied_unexpanded(task):
    simulator, plan = Simulator(*bundled(*task)), planner.solve(*bundled(*task)).plan
    end = simulator.apply(simulator.initial, plan)
    assert simulator.is_goal(end) and not simulator.is_goal(simulator.initial)
    state = simulator.initial
    for part in plan.body.parts:
        state = simulator.apply(state, part)
    assert state == end


@pytest.mark.parametrize("task", [("logistics", 3), ("shuttle", 10), ("rings", 5)])
def test_a_problem_starts_in_any_state(task):
    domain, problem = bundled(*task)
    simulator, plan = Simulator(domain, problem), planner.solve(domain, problem).plan
    state = simulator.apply(simulator.initial, plan[:4])
    rest = simulator.problem(state)
    assert Simulator(domain, rest).initial == state
    assert validate_plan(domain, rest, plan[4:]) == plan.length - 4


def test_a_task_need_not_be_grounded():
    domain = """(define (domain d) (:predicates (at ?x) (next ?x ?y) (mark ?a ?b ?c ?d ?e))
      (:action go :parameters (?x ?y) :precondition (and (at ?x) (next ?x ?y))
        :effect (and (at ?y) (not (at ?x))))
      (:action stamp :parameters (?a ?b ?c ?d ?e)
        :precondition (and (at ?a) (at ?b) (at ?c) (at ?d) (at ?e))
        :effect (mark ?a ?b ?c ?d ?e)))"""
    chain = " ".join(f"(next o{i} o{i + 1})" for i in range(999))
    objects = " ".join(f"o{i}" for i in range(1000))
    problem = f"(define (problem p) (:objects {objects}) (:init (at o0) {chain}) (:goal (at o9)))"
    assert len(walk(Simulator(*texts(domain, problem)), Random(0))) == 200


def test_all_unmet_conditions_are_given(tmp_path):
    task = bundled("hanoi", 3)
    simulator, steps = Simulator(*task), ["(move d1 d2 p2)", "(MOVE d3 p3 p2)"]
    state = simulator.apply(simulator.initial, steps[0])
    unmet = ["(clear d3)", "(on d3 p3)", "(clear p2)"]
    assert simulator.unmet(state, steps[1]) == unmet
    assert "no action 'mvoe'" in simulator.unmet(state, "(mvoe d1 d2 p2)")[0]
    for plan in (steps, Plan.parse("\n".join(steps)), (step[1:-1].split() for step in steps)):
        with pytest.raises(InvalidPlan) as caught:
            validate_plan(*task, plan)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.step, list(error.unmet), error.state) == (2, unmet, state)

    (tmp_path / "plan").write_text("\n".join(steps))
    done = run(tmp_path, "validate", "--json", *task, "plan")
    verdict = json.loads(done.stdout)
    assert (done.returncode, verdict["valid"], verdict["step"], verdict["line"]) == (1, False, 2, 2)
    assert verdict["unmet"] == unmet and "(on d1 p2)" in verdict["state"]["atoms"]
    assert "(clear p2) does not hold either" in run(tmp_path, "validate", *task, "plan").stdout


@pytest.mark.parametrize("task", [("hanoi", 30), ("shuttle", 10**9)])
def test_the_state_of_a_failure_deep_in_a_long_plan(task):
    plan, simulator = planner.solve(*bundled(*task)).plan, Simulator(*bundled(*task))
    twice = Plan([Macro("m0", [plan.body, plan.body])])
    for attempt in (
        lambda: validate_plan(*bundled(*task), twice),
        lambda: simulator.apply(simulator.initial, twice),
    ):
        with pytest.raises(InvalidPlan) as caught:
            attempt()
        error = caught.value
        assert error.step > plan.length
        assert simulator.unmet(error.state, twice[error.step - 1]) == list(error.unmet) != []


def test_a_plan_in_a_string():
    assert list(Plan.parse("; m1 = (a x) (b)\n; plan = m1 m1")) == [("a", ("x",)), ("b", ())] * 2
    with pytest.raises(planner.InputError, match="<plan>:2:1"):
        Plan.parse("(a)\nb")
    with pytest.raises(TypeError, match=r"Plan\.parse"):
        validate_plan(*bundled("hanoi", 3), "(move d1 d2 p2)")
