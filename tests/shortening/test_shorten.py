from itertools import permutations, product
from random import Random

import pytest

from benchmarks.families import FAMILIES
from planner.mph import Instance, combine, wrong
from planner.plans.shortening import inside
from planner.plans.shortening import shorten as module
from planner.plans.shortening.reinsertion import Reinsertion
from planner.plans.shortening.shorten import shorten
from planner.plans.shortening.stretch import cost
from tests.helpers import texts
from tests.runs import record_for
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


def delivery(random):
    """Two vans that hold two parcels each, on a ring road with tolls."""
    places, parcels, vans = "abcde", "pqr", "uv"
    operators = [
        Operator(f"{van} {x} {y}", {van: x}, {van: y}, random.randint(0, 5))
        for van in vans
        for i, x in enumerate(places)
        for y in (places[i - 1], places[i - 4])
    ]
    for van, parcel, x, (less, more) in product(vans, parcels, places, ("01", "12")):
        outside, inside = {parcel: x, f"{van}#": less}, {parcel: van, f"{van}#": more}
        operators.append(Operator(f"{van}+{parcel} {x}{less}", {van: x} | outside, inside))
        operators.append(Operator(f"{van}-{parcel} {x}{less}", {van: x} | inside, outside))
    variables = dict.fromkeys(vans, places) | dict.fromkeys(parcels, places + vans)
    variables |= {"u#": "012", "v#": "012"}
    init = {x: random.choice(places) for x in vans + parcels} | {"u#": "0", "v#": "0"}
    goal = {x: random.choice(places) for x in parcels + "v"}
    return SASTask.build(variables, init, goal, operators)


def test_reinsertion_makes_random_deliveries_nearly_optimal():
    before = after = least = 0
    for seed in range(25):
        task = delivery(Random(seed))
        instance, price = (
            Instance(task),
            lambda plan, task=task: sum(map(task.operators.cost, plan)),
        )
        first = record_for(task, attempt="nearest-goal").best.steps
        first = [operator for action in first for operator in action.operators()]
        better = Reinsertion(instance.space)(instance.space, task.init, first, task.goal, 10**8)
        state = instance.init
        for operator in better:
            assert instance.allows(operator, state), seed
            state = instance.action(operator, state).result(state)
        assert not wrong(instance, state) and price(better) <= price(first), seed
        before, after = before + price(first), after + price(better)
        least += record_for(task, attempt="astar-lmcut", optimal=True).best.cost
    assert after - least < (before - least) / 3
