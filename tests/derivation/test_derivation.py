import re
from random import Random

import pytest

import planner
from benchmarks.generate import DOMAINS, GENERATORS, as_pddl, write_task
from planner import Status
from tests.helpers import assert_val_accepts, bundled, generated, texts


def disguised(name, size, seed, extra=()):
    """Other names, another order of objects and facts, and the arguments of `on` swapped."""
    random = Random(seed)
    problem = GENERATORS[name](size, random)
    problem.init.extend(extra)
    for items in (problem.init, problem.goal, *problem.objects.values()):
        random.shuffle(items)
    old = [item for items in problem.objects.values() for item in items]
    new = {
        item: f"x{number}"
        for item, number in zip(old, random.sample(range(999), len(old)), strict=True)
    }
    both = [(DOMAINS / name / "domain.pddl").read_text(), as_pddl(name, size, problem)]
    both[1] = re.sub(r"\b\w\d+\b", lambda match: new.get(match[0], match[0]), both[1])
    if seed % 2:
        both = [text.replace("(on ?disc - disc ?place - place)", "(on ?p ?d)") for text in both]
        both = [re.sub(r"\(on (\S+) ([^\s)]+)\)", r"(on \2 \1)", text) for text in both]
    return texts(*both)


@pytest.mark.parametrize("engine", ["mph", "auto"])
@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 16, 23])
@pytest.mark.slow
def test_hanoi_is_optimal_in_any_disguise(size, engine):
    for seed in range(4):
        onto_itself = [f"(fits d{i} d{i})" for i in range(1, size)] if seed > 1 else []
        result = planner.solve(*disguised("hanoi", size, seed, onto_itself), engine=engine)
        assert result.plan.length == 2**size - 1


@pytest.mark.parametrize("size", [1, 2, 5, 17, 60])
def test_rings_are_optimal_in_any_disguise(size):
    for seed in range(3):
        assert planner.solve(*disguised("rings", size, seed)).plan.length == 2 ** (size + 1) // 3


@pytest.mark.parametrize("seed", range(4))
def test_blocks_move_at_most_twice(seed):
    result = planner.solve(*disguised("blocksworld", 40, seed), engine="mph")
    assert result.plan.length <= 4 * 40


@pytest.mark.parametrize("engine", ["mph", "search", "auto"])
@pytest.mark.parametrize("name", GENERATORS)
def test_val_accepts_the_plans(name, engine, tmp_path):
    task = write_task(name, 7, tmp_path)
    result = planner.solve(*task, engine=engine)
    assert result.engine == engine or engine == "auto"
    assert_val_accepts(*task, result.plan, tmp_path)


@pytest.mark.parametrize(
    ("name", "size", "width"), [("hanoi", 20, 7), ("blocksworld", 14, 10), ("gripper", 9, 4)]
)
def test_a_width_is_kept(name, size, width):
    result = planner.solve(*generated(name, size), engine="mph", width=width)
    assert result.status == Status.SOLVED and result.statistics.width <= width


def test_too_narrow_a_width_is_no_proof():
    result = planner.solve(*bundled("hanoi", 4), engine="mph", width=2)
    assert result.status == Status.UNKNOWN and "Hamming distance 2" in result.message


def test_a_long_chain_needs_no_recursion():
    size = 3000
    domain = """(define (domain chain) (:predicates (lit ?x) (next ?x ?y))
      (:action pass :parameters (?x ?y)
        :precondition (and (lit ?x) (next ?x ?y)) :effect (lit ?y)))"""
    problem = f"""(define (problem p) (:domain chain)
      (:objects {" ".join(f"o{i}" for i in range(size + 1))})
      (:init (lit o0) {" ".join(f"(next o{i} o{i + 1})" for i in range(size))})
      (:goal (lit o{size})))"""
    assert planner.solve(*texts(domain, problem), engine="mph").plan.length == size


FUSE = """(define (domain fuse) (:predicates (whole) (lit) (far) (near) (done))
  (:action flash :precondition (whole) :effect (and (lit) (not (whole))))
  (:action approach :effect (near)) (:action go :precondition (near) :effect (far))
  (:action finish :precondition (and (far) (whole)) :effect (done)))"""


def test_a_goal_that_would_be_a_dead_end_waits():
    problem = "(define (problem p) (:domain fuse) (:init (whole)) (:goal (and (lit) (done))))"
    assert planner.solve(*texts(FUSE, problem), engine="mph").plan[-1].name == "flash"
