import pytest
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import ValidationResultStatus
from unified_planning.io import PDDLReader
from unified_planning.shortcuts import OneshotPlanner, PlanValidator
from unified_planning.test.examples import get_example_problems

from planner.up import MPHEngine, register
from tests.helpers import bundled, endless_task

register()
EXAMPLES = {
    name: example
    for name, example in get_example_problems().items()
    if MPHEngine.supports(example.problem.kind)
}


def solve(problem, params=None, **options):
    with OneshotPlanner(name="mph", params=params) as engine:
        return engine.solve(problem, **options)


def test_the_examples_cover_classical_planning():
    assert {"basic", "basic_conditional", "robot_loader_adv", "basic_with_costs"} <= EXAMPLES.keys()
    assert "matchcellar" not in EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    problem = EXAMPLES[name].problem
    result = solve(problem)
    if not EXAMPLES[name].solvable:
        assert result.status == Status.UNSOLVABLE_PROVEN
        return
    assert result.status == Status.SOLVED_SATISFICING
    with PlanValidator(name="sequential_plan_validator") as validator:
        assert validator.validate(problem, result.plan).status == ValidationResultStatus.VALID


def test_statuses_without_a_plan():
    few, many = (PDDLReader().parse_problem_string(*endless_task(size)) for size in (3, 20))
    assert solve(few).status == Status.UNSOLVABLE_PROVEN
    assert solve(few, {"engine": "mph"}).status == Status.UNSOLVABLE_INCOMPLETELY
    assert solve(many, timeout=0.5).status == Status.TIMEOUT
    assert (
        solve(PDDLReader().parse_problem(*map(str, bundled("hanoi", 30)))).status == Status.MEMOUT
    )
