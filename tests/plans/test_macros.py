"""Macros with parameters, and what macros need and achieve."""

import pickle
import re
from random import Random

import pytest

import planner
from planner import Macro, Plan, Simulator, Step
from planner.plans.generalisation import generalised
from tests.helpers import bundled, texts
from tests.reference import numeric
from tests.reference.adl import small_tasks
from tests.reference.sentences import parsed

NAMES = {"a": ["?x", "?y"], "b": ["?x"], "c": ["?x-2", "?x", "?odd]"]}


def random_plan(random):
    macros = []

    def part(words):
        if macros and random.random() < 0.5:
            macro = random.choice(macros)
            return macro.call(random.choices(words, k=len(macro.parameters)))
        name = random.choice("aabbc")
        return Step(name, tuple(random.choices(words, k=len(NAMES[name]))))

    for number in range(random.randint(0, 12)):
        parameters = ["?p", "?q"][: random.choice([0, 0, 1, 2])]
        parts = [part(["u", "v", "w", *parameters]) for _ in range(random.choice([1, 2, 2, 3]))]
        macros.append(Macro(f"m{number}", parts, parameters))
    return Plan([part(["u", "v", "w"]) for _ in range(random.randint(0, 8))], macros)


def test_generalising_keeps_the_steps(tmp_path):
    parametrised = 0
    for seed in range(1000):
        plan = random_plan(Random(seed))
        general = Plan(*generalised(plan.body.parts, NAMES))
        general.write(tmp_path / "plan", format=2)
        assert list(general) == list(Plan.read(tmp_path / "plan")) == list(plan), seed
        assert len(general.body.parts) == len(plan.body.parts)
        parametrised += general.has_parameters()
    assert parametrised > 100


def definitions(task, folder):
    planner.solve(*bundled(*task)).plan.write(folder / "plan", format=2, expand=False)
    planner.validate_plan(*bundled(*task), Plan.read(folder / "plan"))
    return re.findall(r"^; (m\d.*)", (folder / "plan").read_text(), re.MULTILINE)


def test_hanoi_takes_one_definition_for_each_disc(tmp_path):
    small, large = definitions(("hanoi", 5), tmp_path), definitions(("hanoi", 30), tmp_path)
    assert (len(small), len(large)) == (4, 29) and small[:3] == large[:3]
    assert small[1].startswith("m2[?from ?to ?to-2] = m1[") and "(move d3 ?from ?to)" in small[1]


def test_one_macro_moves_many_blocks(tmp_path):
    lines = definitions(("blocksworld", 12), tmp_path)
    (move,) = [line for line in lines if "(unstack ?block ?below) (stack ?block" in line]
    assert (tmp_path / "plan").read_text().count(move.partition("[")[0] + "[b") >= 4


def uses(simulator, plan):
    """Each macro at its first use, with the states before and after."""
    seen, stack = set(), [(plan.body, simulator.initial)]
    while stack:
        macro, state = stack.pop()
        if macro not in seen:
            seen.add(macro)
            before, inner = state, []
            for part in macro.parts:
                inner += [(part, state)] * isinstance(part, Macro)
                state = simulator.apply(state, part)
            stack += reversed(inner)
            yield macro, before, state


def split(literals):
    formulas = [parsed(text) for text in literals]
    negated = {formula[1] for formula in formulas if formula[0] == "not"}
    return {formula for formula in formulas if formula[0] != "not"}, negated


@pytest.mark.parametrize("adl", [False, True])
def test_a_macro_does_what_it_says_wherever_its_precondition_holds(adl):
    checked = 0
    for task in small_tasks(range(400), adl):
        plan = planner.solve(*texts(*task.pddl())).plan
        if not plan or any(head == "low" for head, *_ in task.rules):
            continue
        for macro, before, after in uses(Simulator(*texts(*task.pddl())), plan):
            (true, false), (adds, deletes) = split(macro.precondition), split(macro.effect)
            assert true <= before.atoms and false.isdisjoint(before.atoms)
            assert before.atoms - deletes | adds == after.atoms
            for start in task.graph:
                if true <= start and false.isdisjoint(start):
                    state = start
                    for step in Plan([macro]):
                        state = task.graph[state][str(step)[1:-1]]
                    assert adds <= state and deletes.isdisjoint(state)
                    checked += 1
    assert checked > 200


def test_a_loop_says_what_it_does_to_numbers():
    task = bundled("shuttle", 10**9)
    for macro, before, after in uses(Simulator(*task), planner.solve(*task).plan):
        old = dict.fromkeys(before.atoms, True) | dict(before.values)
        assert all(numeric.holds(parsed(text), old) for text in macro.precondition)
        new = dict(before.values)
        for kind, *rest in map(parsed, macro.effect):
            if kind in numeric.CHANGES:
                operator = numeric.CHANGES[kind]
                new[rest[0]] = numeric.value((operator, *rest) if operator else rest[1], old)
        assert new == after.values


def test_a_meaning_travels_with_its_plan(tmp_path):
    plan = planner.solve(*bundled("hanoi", 3), jobs=2).plan
    effect = ("(clear p1)", "(on d3 p3)", "(not (clear p3))", "(not (on d3 p1))")
    assert plan.body.effect == pickle.loads(pickle.dumps(plan)).body.effect == effect
    plan.write(tmp_path / "plan")
    assert Plan.read(tmp_path / "plan").macros[0].precondition is None
