"""Folded walks and swapped objects, against brute force on tasks that have both."""

from collections import Counter
from functools import cache
from random import Random

from planner import Status
from planner.engines.ground import Ground
from planner.engines.search import attempts
from planner.engines.search.greedy import GreedySearch
from planner.engines.search.moves import Moves
from planner.engines.search.symmetry import Symmetries
from planner.engines.search.walker import walker_for
from planner.mph import Instance
from planner.options import Options
from planner.run.record import Record
from tests.helpers import texts
from tests.runs import result_for
from translate import translate

PUSHING = """(define (domain d) (:predicates (in ?x) (free ?x) (at ?b ?x) (home ?b) (way ?x ?y)
    (line ?x ?y ?z) (spot ?x) (plain ?x))
  (:action go :parameters (?x ?y) :precondition (and (in ?x) (way ?x ?y) (free ?y))
    :effect (and (not (in ?x)) (in ?y) (free ?x) (not (free ?y))))
  (:action push :parameters (?b ?x ?y ?z)
    :precondition (and (in ?x) (at ?b ?y) (line ?x ?y ?z) (free ?z) (plain ?z))
    :effect (and (not (in ?x)) (in ?y) (not (at ?b ?y)) (at ?b ?z) (free ?x) (not (free ?z))
      (not (home ?b))))
  (:action park :parameters (?b ?x ?y ?z)
    :precondition (and (in ?x) (at ?b ?y) (line ?x ?y ?z) (free ?z) (spot ?z))
    :effect (and (not (in ?x)) (in ?y) (not (at ?b ?y)) (at ?b ?z) (free ?x) (not (free ?z))
      (home ?b))))"""


@cache
def pushing(seed):
    """Two like boxes on a floor where the agent blocks its own cell. It may have to go back."""
    random = Random(seed)
    names = {(x, y): f"c{x}{y}" for x in range(5) for y in range(5)}
    for wall in random.sample(sorted(names), 2 + seed % 5):
        del names[wall]
    inner = [name for (x, y), name in names.items() if 0 < x < 4 and 0 < y < 4]
    agent, one, other = random.sample(inner, 3)
    spots = random.sample(sorted(names.values()), 2)
    init = [f"(in {agent}) (at a {one}) (at b {other})"]
    for (x, y), name in names.items():
        init += [f"(spot {name})" if name in spots else f"(plain {name})"]
        init += [f"(free {name})"] if name not in (agent, one, other) else []
        for right, up in (0, 1), (1, 0), (0, -1), (-1, 0):
            near, far = names.get((x + right, y + up)), names.get((x + 2 * right, y + 2 * up))
            init += [f"(way {name} {near})"] if near else []
            init += [f"(line {name} {near} {far})"] if near and far else []
    goal = f"(home a) (home b) (in {agent})" if seed % 2 else "(home a) (home b)"
    problem = f"""(define (problem p) (:objects a b {" ".join(names.values())})
      (:init {" ".join(init)}) (:goal (and {goal})))"""
    return translate(*texts(PUSHING, problem))


def distance(task):
    """By breadth-first search without any pruning."""
    space = Instance(task).space
    steps, queue = {tuple(task.init): 0}, [task.init]
    for state in queue:
        if set(task.goal) <= set(state):
            return steps[tuple(state)]
        for operator in space.applicable_operators(state):
            if tuple(successor := space.result(state, [operator])) not in steps:
                steps[tuple(successor)] = steps[tuple(state)] + 1
                queue.append(successor)
    return None


@cache
def solvable_tasks():
    return [task for task in map(pushing, range(20)) if distance(task)]


def test_folded_walks_and_swaps_lose_no_plan(monkeypatch):
    monkeypatch.setattr(attempts, "FIRST_RESTART", 0)
    seen = Counter()
    for task in map(pushing, range(20)):
        shortest = distance(task)
        result = result_for(task, attempt="batches")
        assert result.status == (Status.UNSOLVABLE if shortest is None else Status.SOLVED)
        for attempt in "astar-pdbs", "astar-lmcut":
            plan = result_for(task, optimal=True, attempt=attempt).plan
            assert (plan and plan.length) == shortest
        seen[result.status] += 1
    assert min(seen[Status.SOLVED], seen[Status.UNSOLVABLE]) > 2


def test_a_beam_that_drops_states_proves_nothing(monkeypatch):
    monkeypatch.setattr(attempts, "FIRST_BREADTH", 1)
    solvable = solvable_tasks()
    assert all(result_for(task, attempt="beam").plan for task in solvable)
    monkeypatch.setattr(attempts, "LAST_BREADTH", 1)
    statuses = {result_for(task, attempt="beam").status for task in solvable}
    assert Status.UNKNOWN in statuses and Status.UNSOLVABLE not in statuses


def test_a_walk_that_frees_and_blocks_cells_is_folded():
    solvable = solvable_tasks()
    for task in solvable:
        ground = Ground(Record(Options()), task)
        walker = walker_for(ground.graph, Moves(ground.instance.space))
        search = GreedySearch(ground.ff, task.init, task.goal, walker=walker)
        path = search.run(10**9)
        assert walker and set(task.goal) <= set(ground.instance.space.result(task.init, path))
        assert search.progress().evaluated < 25 * 25  # no more than there are layouts of the boxes
    assert solvable


def test_boxes_that_start_apart_are_alike():
    task = solvable_tasks()[0]
    assert len(Symmetries(Instance(task).space)) == 1
