"""The monitor, and states from sensors."""

from random import Random

import pytest

import planner
from planner import InputError, Monitor, Simulator, Step
from planner.plans.macro_plan import first_steps
from tests.acting.test_order import SEEDS, long_winded_plan
from tests.helpers import bundled, texts
from tests.reference.strips import adl_tasks, strips_tasks

LOGISTICS = bundled("logistics", 3)


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("tasks", [strips_tasks, adl_tasks])
def test_it_finds_a_tail_that_works_if_there_is_one(tasks, seeds):
    verdicts = set()
    for seed, task in tasks(seeds):
        files, random = texts(*task.pddl()), Random(seed)
        if not (plan := long_winded_plan(files, random)):
            continue
        monitor = Monitor(*files, plan)
        for atoms in random.sample(list(task.graph), min(len(task.graph), 6)):
            task.init = atoms
            working = [at for at in range(len(plan) + 1) if task.cost_of(plan[at:]) is not None]
            values = Simulator(*files).initial.values
            place = monitor.locate(planner.make_state(*files, atoms, values))
            assert place.step in working or (not working and place.missing), seed
            verdicts.add(place.step is None)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    "files", [LOGISTICS, bundled("shuttle", 10), bundled("workshop", 1), bundled("outing", 7)]
)
def test_with_no_disturbance_it_is_at_the_next_step(files):
    plan, simulator = planner.solve(*files).plan, Simulator(*files)
    monitor, state = Monitor(*files, plan), simulator.initial
    for position, step in enumerate(plan):
        assert monitor.locate(state) == (position, position, ())
        state = simulator.apply(state, step)
    assert monitor.locate(state).step == plan.length


@pytest.mark.parametrize("files", [bundled("hanoi", 30), bundled("shuttle", 10**9)])
def test_it_finds_its_place_among_a_billion_steps(files):
    plan, simulator = planner.solve(*files).plan, Simulator(*files)
    monitor, random = Monitor(*files, plan), Random(1)
    for position in (0, 1, *random.sample(range(plan.length), 4), plan.length - 1, plan.length):
        state = simulator.apply(simulator.initial, first_steps(plan.body, position))
        assert monitor.locate(state).step == position


def test_it_says_what_is_missing_in_a_billion_steps():
    files = bundled("hanoi", 30)
    plan, simulator = planner.solve(*files).plan, Simulator(*files)
    state = simulator.apply(simulator.initial, first_steps(plan.body, 2**29))
    (wrong,) = {x for x in simulator.applicable(state) if x.args[0] == "d1"} - {plan[2**29]}
    place = Monitor(*files, plan).locate(simulator.apply(state, wrong))
    assert place.step is None and abs(place.nearest - 2**29) <= 2 and place.missing


def test_it_says_what_is_missing():
    plan, simulator = planner.solve(*LOGISTICS).plan, Simulator(*LOGISTICS)
    atoms = simulator.initial.atoms - {("at", "parcel2", "depot1"), ("part-of", "port2", "city2")}
    place = Monitor(*LOGISTICS, plan).locate(planner.make_state(*LOGISTICS, atoms))
    assert (place.step, place.nearest) == (None, 0)
    assert set(place.missing) == {"(at parcel2 depot1)", "(part-of port2 city2)"}


def test_a_state_is_made_of_what_sensors_say():
    files = bundled("shuttle", 10)
    simulator = Simulator(*files)
    start = simulator.initial
    assert planner.make_state(*files, start.atoms, start.values) == start
    moving = [f"({' '.join(atom).upper()})" for atom in start.atoms if atom[0] == "at"]
    values = {f"({' '.join(x)})": float(y) for x, y in start.values.items() if x != ("room",)}
    assert planner.make_state(*files, moving, values, keep_static=True) == start


def test_the_simulator_follows_a_change_in_what_no_action_changes():
    simulator, drive = Simulator(*LOGISTICS), Step("drive", ("truck2", "depot2", "port2", "city2"))
    closed = planner.make_state(
        *LOGISTICS, simulator.initial.atoms - {("part-of", "port2", "city2")}
    )
    assert drive in simulator.applicable(simulator.initial)
    assert drive not in simulator.applicable(closed)
    later = simulator.apply(closed, "(load parcel1 truck2 depot2)")
    assert simulator.unmet(later, drive) == ["(part-of port2 city2)"]
    assert not simulator.unmet(simulator.initial, drive)


@pytest.mark.parametrize(
    ("atom", "cause"),
    [
        (("at", "truck1", "depott1"), "undeclared object 'depott1'; did you mean 'depot1'"),
        ("(abord parcel1 truck1)", "undeclared predicate 'abord'; did you mean 'aboard'"),
        ("(at truck1)", "takes 2 argument"),
    ],
)
def test_an_unknown_name_gets_the_readers_error(atom, cause):
    with pytest.raises(InputError, match=cause) as caught:
        planner.make_state(*LOGISTICS, ["(at plane1 port1)", atom])
    assert (caught.value.file, caught.value.line) == ("<state>", 2)
