"""A damaged file gives a result or a clean error, and nothing else."""

import re
from contextlib import suppress
from random import Random

import pytest

import planner
from tests.helpers import DATA, bundled, texts
from tests.runs import result_for
from translate import InputError, read_sas, translate, write_sas

CASES = [
    "derived-recursive-and-negated",
    "costs-zero-and-function-valued",
    "either-typed-parameter",
]
CASES += ["conditional-effects-read-old-state", "quantifier-shadows-parameter"]
JUNK = [
    "(",
    ")",
    "()",
    "-",
    "?",
    "?x",
    "-1",
    "0",
    "1",
    "2",
    "99999999999",
    "and",
    "not",
    "=",
    ";",
    "é",
    "\n",
]
ROUNDS = 150


def mutants(text, seed):
    random = Random(seed)
    for _ in range(ROUNDS):
        pieces = re.findall(
            r"\([^()]*\)|\s+|[()]|[^\s()]+" if random.random() < 0.5 else r"\s+|[()]|[^\s()]+", text
        )
        solid = [index for index, piece in enumerate(pieces) if piece.strip()]
        for index in random.sample(solid, random.choice([1, 1, 2])):
            other = pieces[random.choice(solid)]
            choices = [
                "",
                other,
                f"({pieces[index]})",
                f"{other} {pieces[index]}",
                random.choice(JUNK),
            ]
            pieces[index] = random.choice(choices)
        yield "".join(pieces[: random.choice([None] * 20 + solid[-3:])])


def case(name):
    return [(DATA / "cases" / name / f"{part}.pddl").read_text() for part in ("domain", "problem")]


@pytest.mark.parametrize("name", CASES)
def test_pddl(name):
    domain, problem = case(name)
    pairs = [(x, problem) for x in mutants(domain, name)] + [
        (domain, x) for x in mutants(problem, name)
    ]
    results = 0
    for pair in pairs:
        try:
            results += bool(planner.solve(*texts(*pair)))
        except InputError as error:
            assert error.file
    assert 0 < results < len(pairs)


@pytest.mark.parametrize("name", ["temporal-continuous-drain", "temporal-conditional-effect"])
def test_pddl_with_time(name):
    """A mutant may have no plan and no end of states."""
    domain, problem = case(name)
    pairs = [(x, problem) for x in mutants(domain, name)]
    pairs += [(domain, x) for x in mutants(problem, name)]
    results = 0
    for pair in pairs:
        try:
            results += bool(planner.solve(*texts(*pair), time_limit=0.1))
        except InputError as error:
            assert error.file
    assert 0 < results < len(pairs)


@pytest.mark.parametrize("name", ["hanoi-5.plan", "hanoi-5.macros", "hanoi-30.macros"])
def test_timed_plans(name):
    problem = bundled("hanoi", int(re.search(r"\d+", name)[0]))[1]
    task, accepted = (bundled("hanoi-timed", 0)[0], problem), 0
    for text in mutants((DATA / "format-3" / name).read_text(), 0):
        with suppress(InputError, planner.InvalidPlan):
            damaged = planner.Plan.parse(text)
            assert planner.validate_plan(*task, damaged) >= 5 * damaged.length
            accepted += 1
    assert 0 < accepted < ROUNDS / 2


@pytest.mark.parametrize("name", CASES)
def test_sas(name, tmp_path):
    path = tmp_path / "output.sas"
    write_sas(translate(*texts(*case(name))), path)
    results = 0
    for text in mutants(path.read_text(), name):
        path.write_text(text)
        try:
            results += bool(result_for(read_sas(path)))
        except InputError as error:
            assert error.line
    assert 0 < results < ROUNDS


@pytest.mark.parametrize("expand", [False, True])
def test_plans(expand, tmp_path):
    task, path = bundled("hanoi", 5), tmp_path / "plan"
    plan = planner.solve(*task).plan
    plan.write(path, expand=expand)
    accepted = 0
    for text in mutants(path.read_text(), 0):
        path.write_text(text)
        with suppress(InputError, planner.InvalidPlan):
            damaged = planner.Plan.read(path)
            planner.validate_plan(*task, damaged)
            assert list(damaged) == list(plan)
            accepted += 1
    assert 0 < accepted < ROUNDS / 2
