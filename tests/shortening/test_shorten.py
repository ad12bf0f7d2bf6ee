from itertools import permutations

import pytest

from benchmarks.families import FAMILIES
from planner.mph import Instance, combine, wrong
from planner.shortening import inside
from planner.shortening import shorten as module
from planner.shortening.shorten import shorten
from planner.shortening.stretch import cost
from tests.helpers import texts
from translate import Operator, SASTask, translate

ROADS = {"ab": 1, "ba": 1, "bc": 1, "ac": 5, "cd": 1, "dc": 1, "de": 0, "ce": 3}


@pytest.fixture
def instance():
    operators = [
        Operator(road, {"at": road[0]}, {"at": road[1]}, price) for road, price in ROADS.items()
    ]
    operators.append(Operator("honk", {}, {"horn": "on"}, 2))
    variables = {"at": "abcde", "horn": ["off", "on"]}
    return Instance(SASTask.build(variables, {"at": "a", "horn": "off"}, {"at": "e"}, operators))


def actions(instance, names):
    return instance.follow(instance.init, [[*ROADS, "honk"].index(name) for name in names.split()])


def names(instance, plan):
    return " ".join(instance.task.operator_name(o) for action in plan for o in action.operators())


def test_detours_go_and_cheaper_stretches_come_even_if_longer(instance):
    versions = list(shorten(instance, actions(instance, "ab honk ba ac cd dc ce"), 10**7))
    assert names(instance, versions[-1]) == "ab bc cd de"
    assert [cost(plan) for plan in versions] == sorted(map(cost, versions), reverse=True)
    assert not any(wrong(instance, combine(*plan).result(instance.init)) for plan in versions)


def test_nothing_is_done_without_a_budget(instance):
    assert not list(shorten(instance, actions(instance, "ab ba ac ce"), 0))


def test_a_saving_inside_a_macro_counts_each_time():
    """Hanoi, where each move of the smallest disc goes by way of the third peg."""
    instance = Instance(translate(*texts(*FAMILIES["hanoi-forall"](20, 0)[:2])))
    number = {instance.task.operator_name(i): i for i in range(len(instance.task.operators))}

    def move(disc, a, b):
        return instance.action(number[f"move d{disc} p{a} p{b}"], instance.init)

    pairs = list(permutations(range(3), 2))
    tower = {(a, b): combine(move(0, a, 3 - a - b), move(0, 3 - a - b, b)) for a, b in pairs}
    for disc in range(1, 20):
        tower = {
            (a, b): combine(tower[a, 3 - a - b], move(disc, a, b), tower[3 - a - b, b])
            for a, b in pairs
        }
    *_, plan = shorten(instance, [tower[0, 2]], 10**7)
    assert cost([tower[0, 2]])[0] == 3 * 2**19 - 1 and cost(plan)[0] == 2**20 - 1
    assert not wrong(instance, combine(*plan).result(instance.init))


def test_stretches_beside_a_long_macro_are_shortened(instance, monkeypatch):
    monkeypatch.setattr(module, "MAX_STEPS", 3)
    monkeypatch.setattr(inside, "MAX_STEPS", 3)
    steps = actions(instance, "ac cd dc cd dc ce")
    *_, last = shorten(instance, [steps[0], combine(*steps[1:5]), steps[5]], 10**7)
    assert names(instance, last) == "ab bc cd dc cd dc cd de"


def test_a_shortcut_is_not_used_where_it_would_end_elsewhere():
    """With the light on, the macro leaves it on, and its shortcut does not touch it."""
    operators = [
        Operator("light", {}, {"light": "on"}),
        Operator("dark", {}, {"light": "off"}),
        *[Operator(f"to{b}", {"at": a}, {"at": b}) for a, b in ("ab", "ba")],
    ]
    variables = {"at": "ab", "light": ["off", "on"]}
    init, goal = {"at": "a", "light": "on"}, {"at": "b", "light": "on"}
    instance = Instance(SASTask.build(variables, init, goal, operators))
    light, dark, there, back = instance.actions()
    macro = combine(light, there)
    plan = [macro, combine(back, dark), macro]
    shorter = inside.shorten_inside(instance, plan, 10**8)
    assert cost(shorter) < cost(plan)
    assert not wrong(instance, combine(*shorter).result(instance.init))
