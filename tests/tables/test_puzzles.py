"""The puzzles in their spellings, and what the user gets to see."""

from collections import Counter
from math import factorial

import pytest

import planner
from benchmarks.generate import DOMAINS
from benchmarks.puzzles import IMPOSSIBLE, PUZZLES, permuting, shapes, sliding
from planner import Macro, Status
from planner.engines.tables.analysis.readings import readings
from planner.engines.tables.groups.chain import Chain
from tests.helpers import assert_val_accepts, run, texts
from translate.reading.inputs import source_of
from translate.reading.task import read_task


def read(domain, problem):
    return read_task(source_of(domain, "domain"), source_of(problem, "problem"))


@pytest.mark.parametrize("name", PUZZLES)
def test_each_spelling_is_solved_from_a_table(name, tmp_path):
    made = PUZZLES[name].make(PUZZLES[name].small, 2)
    files = made.write(tmp_path)
    slides = ":action slide" in made.domain or "tiles" in name
    attempt = "projection" if slides and name != "tower" else "short-words"
    result = planner.solve(*files, attempt=attempt)
    assert (result.status, result.engine) == (Status.SOLVED, "mph")
    assert_val_accepts(*files, result.plan, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "documented"),
    [
        ("tiles", 5630),
        ("warehouse", 4088),
        ("pocket-cube", 10.8),
        ("cube", 32.3),
        ("big-cube", 105.5),
        ("torus", 225),
        ("top-spin", 111),
        ("pancakes", 90),
        ("lights-out", 113),
    ],
)
def test_plans_are_short_at_full_size(name, documented):
    """The lengths are those of docs/benchmarks.md. Another scramble may take a fifth more."""
    made = PUZZLES[name].make(PUZZLES[name].size, 3)
    assert planner.solve(*texts(*made[:2])).plan.length <= 1.2 * documented


@pytest.mark.parametrize("name", IMPOSSIBLE)
def test_parity_is_given_as_the_reason(name, tmp_path):
    done = run(
        tmp_path,
        "--engine",
        "mph",
        *IMPOSSIBLE[name].make(IMPOSSIBLE[name].small, 1).write(tmp_path),
    )
    assert done.returncode == 11 and "and the goal needs an odd one" in done.stdout


def test_a_twisted_corner_is_refuted_by_the_chain(tmp_path):
    shape = shapes.cube(2)
    corner = [0, 8, 16]
    twisted = list(shape.tokens)
    for a, b in shapes.cycles(24, [corner]).moves[0].items():
        twisted[b] = shape.tokens[a]
    start, goal = (permuting.by_actions(x, 1) for x in (shape._replace(tokens=twisted), shape))
    problem = start.problem.split("(:goal")[0] + "(:goal" + goal.problem.split("(:goal")[1]
    result = planner.solve(*texts(goal.domain, problem), engine="mph")
    assert result.status == Status.UNSOLVABLE and "88,179,840 permutations" in result.message


@pytest.mark.parametrize(
    ("shape", "order"),
    [
        (shapes.cube(3), 43_252_003_274_489_856_000),
        (shapes.pancakes(20), factorial(20)),
        (shapes.torus(5), factorial(25) // 2),
    ],
)
def test_the_chain_finds_the_known_orders(shape, order):
    places = list(range(len(shape.tokens)))
    chain = Chain([[move.get(x, x) for x in places] for move in shape.moves], places)
    assert chain.build(10**12) and chain.count() == order


def test_moves_that_recur_are_one_macro():
    made = sliding.on_graph(shapes.grid(8), 1, 1)
    plan = planner.solve(*texts(*made[:2])).plan.compact
    calls = Counter(
        y.definition for x in [*plan.macros, plan.body] for y in x.parts if isinstance(y, Macro)
    )
    shared = [macro for macro, uses in calls.items() if uses > 1]
    assert len(shared) >= 3 and all(macro.parameters for macro in shared)


@pytest.mark.slow
def test_anytime_goes_on_improving():
    """With a first plan of 37 moves. Near 30, the beam has little left to find."""
    made = PUZZLES["cube"].make(3, 3)
    results = planner.solve_anytime(*texts(*made[:2]), engine="mph", time_limit=120)
    first, second = next(results), next(results)
    assert second.best_cost < first.best_cost <= 38


def test_costs_count():
    made = permuting.by_actions(shapes.pancakes(9), 1)
    domain = made.domain.replace("(:action turn0", "(:functions (total-cost)) (:action turn0")
    domain = domain.replace(":effect (forall", ":effect (and (increase (total-cost) 0.5) (forall")
    domain = domain.replace("))))\n", ")))))\n")
    problem = made.problem.rstrip()[:-1] + "(:metric minimize (total-cost)))"
    plan = planner.solve(*texts(domain, problem), attempt="short-words").plan
    assert 2 * plan.cost == plan.length > 0


@pytest.mark.parametrize("name", ["blocksworld", "gripper", "hanoi", "logistics", "hanoi-by-peg"])
def test_ordinary_domains_are_turned_away_by_their_schemas(name):
    problem = next((DOMAINS / name).glob("p*.pddl"))
    assert list(readings(read(DOMAINS / name / "domain.pddl", problem))) == []
