from fractions import Fraction
from random import Random

import pytest
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines import UPSequentialSimulator, ValidationResultStatus
from unified_planning.io import PDDLReader
from unified_planning.model.fluent import get_all_fluent_exp
from unified_planning.plans import ActionInstance, SequentialPlan, TimeTriggeredPlan
from unified_planning.shortcuts import (
    GE,
    Always,
    And,
    AnytimePlanner,
    Fluent,
    Forall,
    InstantaneousAction,
    IntType,
    MaximizeExpressionOnFinalState,
    MinimizeActionCosts,
    MinimizeSequentialPlanLength,
    Not,
    Object,
    OneshotPlanner,
    Or,
    Oversubscription,
    PlanRepairer,
    PlanValidator,
    Problem,
    RealType,
    SequentialSimulator,
    Sometime,
    SometimeBefore,
    UserType,
    Variable,
)
from unified_planning.test.examples import get_example_problems

from planner.up import MPHEngine, register
from tests.helpers import DATA, bundled, endless_task

register()
EXAMPLES = {
    name: example
    for name, example in get_example_problems().items()
    if MPHEngine.supports(example.problem.kind)
}
SEQUENTIAL = [
    name
    for name, example in EXAMPLES.items()
    if not example.problem.kind.has_continuous_time()
    and not example.problem.kind.has_undefined_initial_symbolic()  # The library cannot simulate
    and not example.problem.kind.has_unbounded_int_action_parameters()  # either of these.
]


def solve(problem, params=None, **options):
    with OneshotPlanner(name="mph", params=params) as engine:
        return engine.solve(problem, **options)


def test_only_hierarchies_scheduling_and_processes_are_left_out():
    beyond = {"HIERARCHICAL", "SCHEDULING", "PROCESSES", "NON_LINEAR_CONTINUOUS_EFFECTS"}
    for name, example in get_example_problems().items():
        assert (name in EXAMPLES) == beyond.isdisjoint(example.problem.kind.features), name


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.slow
def test_example(name):
    problem = EXAMPLES[name].problem
    result = solve(problem)
    if not EXAMPLES[name].solvable:
        assert result.status == Status.UNSOLVABLE_PROVEN
        return
    proved = problem.quality_metrics and result.status == Status.SOLVED_OPTIMALLY
    assert result.status == Status.SOLVED_SATISFICING or proved
    # The library's own validators, but for continuous change, which they do not follow.
    with PlanValidator(problem_kind=problem.kind, plan_kind=result.plan.kind) as validator:
        assert validator.validate(problem, result.plan).status == ValidationResultStatus.VALID


def corridor():
    """Five cells by their numbers, and a jump that passes one over."""
    problem, at = Problem("corridor"), Fluent("at", cell=IntType(0, 4))
    problem.add_fluent(at, default_initial_value=False)
    problem.set_initial_value(at(0), True)
    for name, length in (("step", 1), ("jump", 2)):
        action = InstantaneousAction(name, cell=IntType(0, 4))
        action.add_precondition(at(action.cell))
        action.add_effect(at(action.cell), False)
        action.add_effect(at(action.cell + length), True)
        problem.add_action(action)
    return problem, at


@pytest.mark.parametrize(
    ("rule", "steps"),
    [
        (lambda at: Always(Not(at(2))), "step(0) jump(1) step(3)"),
        (lambda at: And(Sometime(at(1)), Sometime(at(2))), "step(0) step(1) jump(2)"),
        (
            lambda at: And(SometimeBefore(at(4), at(3)), Always(Not(at(1)))),
            "jump(0) step(2) step(3)",
        ),
    ],
)
def test_trajectory_constraints(rule, steps):
    problem, at = corridor()
    problem.add_goal(at(4))
    problem.add_trajectory_constraint(rule(at))
    with OneshotPlanner(name="mph-opt") as engine, PlanValidator(name="mph") as validator:
        plan = engine.solve(problem).plan
        assert " ".join(map(str, plan.actions)) == steps
        assert validator.validate(problem, plan).status == ValidationResultStatus.VALID
        jumps = SequentialPlan([problem.action("jump")(0), problem.action("jump")(2)])
        assert validator.validate(problem, jumps).status == ValidationResultStatus.INVALID


def test_oversubscription_is_solved_optimally():
    problem, at = corridor()
    metric = Oversubscription({at(0): 1, at(3): Fraction(7, 2), Or(at(3), at(4)): -1, at(4): 3})
    problem.add_quality_metric(metric)
    with OneshotPlanner(name="mph-opt") as engine, PlanValidator(name="mph") as validator:
        result = engine.solve(problem)
        assert result.status == Status.SOLVED_OPTIMALLY
        assert validator.validate(problem, result.plan).metric_evaluations == {metric: 2.5}


def test_the_repairer_keeps_what_it_can():
    problem = PDDLReader().parse_problem(*map(str, bundled("gripper", 4)))
    plan = solve(problem).plan
    with PlanRepairer(name="mph") as engine, PlanValidator(name="sequential_plan_validator") as up:
        mended = engine.repair(problem, SequentialPlan(plan.actions[1:])).plan
        assert up.validate(problem, mended).status == ValidationResultStatus.VALID
    assert list(map(str, mended.actions[1:])) == list(map(str, plan.actions[1:]))


def test_a_partial_order_plan_on_request():
    problem = PDDLReader().parse_problem(*map(str, bundled("gripper", 4)))
    orders = list(solve(problem, {"partial_order": True}).plan.all_sequential_plans())
    assert len(orders) == 2**4  # The two picks of a trip may change places, and so may the drops.
    with PlanValidator(name="sequential_plan_validator") as up:
        assert {up.validate(problem, x).status for x in orders} == {ValidationResultStatus.VALID}


def test_timed_plans_go_in_and_come_out():
    problem = PDDLReader().parse_problem(*map(str, bundled("fleet", 3)))
    plan = solve(problem).plan
    hasty = TimeTriggeredPlan([(time / 2, step, lasts) for time, step, lasts in plan.timed_actions])
    with PlanValidator(name="mph") as validator:
        (makespan,) = validator.validate(problem, plan).metric_evaluations.values()
        assert makespan == max(time + lasts for time, _, lasts in plan.timed_actions) < 20
        assert validator.validate(problem, hasty).status == ValidationResultStatus.INVALID
    with AnytimePlanner(name="mph") as engine:
        first = next(engine.get_solutions(problem, warm_start_plan=plan))
    assert len(first.plan.timed_actions) <= len(plan.timed_actions)


def test_an_action_overlaps_itself_only_if_the_problem_lets_it():
    case = DATA / "cases" / "temporal-action-overlaps-itself"
    problem = PDDLReader().parse_problem(str(case / "domain.pddl"), str(case / "problem.pddl"))
    problem.self_overlapping = True
    assert solve(problem).plan
    problem.self_overlapping = False
    assert solve(problem).status == Status.UNSOLVABLE_PROVEN


def test_statuses_without_a_plan():
    few, many = (PDDLReader().parse_problem_string(*endless_task(size)) for size in (3, 20))
    assert solve(few).status == Status.UNSOLVABLE_PROVEN
    assert solve(few, {"engine": "mph"}).status == Status.UNSOLVABLE_INCOMPLETELY
    assert solve(many, timeout=0.5).status == Status.TIMEOUT
    assert (
        solve(PDDLReader().parse_problem(*map(str, bundled("hanoi", 30)))).status == Status.MEMOUT
    )


def test_the_optimal_engine():
    problem = EXAMPLES["basic_with_costs"].problem
    with OneshotPlanner(name="mph-opt") as engine:
        assert engine.solve(problem).status == Status.SOLVED_OPTIMALLY


def test_the_anytime_engine_starts_from_the_plan_that_it_is_given():
    problem = PDDLReader().parse_problem(*map(str, bundled("hanoi", 3)))
    plan = solve(problem).plan
    first = plan.actions[0]
    disc, source, target = first.actual_parameters
    back = ActionInstance(first.action, (disc, target, source))
    longer = SequentialPlan([first, back, *plan.actions])
    with AnytimePlanner(name="mph") as engine:
        *_, last = engine.get_solutions(problem, warm_start_plan=longer)
        assert len(last.plan.actions) == 7 and last.metrics["engine"] == "warm start"
        with pytest.warns(UserWarning, match="no plan for this problem"):
            *_, last = engine.get_solutions(problem, warm_start_plan=SequentialPlan([back]))
        assert len(last.plan.actions) == 7 and last.metrics["engine"] != "warm start"


def lamps():
    problem, a, b = Problem("lamps"), Fluent("a"), Fluent("b")
    problem.add_fluent(a, default_initial_value=False)
    problem.add_fluent(b, default_initial_value=True)
    copy = InstantaneousAction("copy")
    copy.add_effect(a, b)
    problem.add_action(copy)
    problem.add_goal(a)
    return problem


def with_a_type_named_object(problem):
    thing, other = UserType("object"), UserType("other")
    held = Fluent("held", x=thing)
    problem.add_fluent(held, default_initial_value=False)
    problem.add_objects([Object("z", other), Object("o", thing)])
    take = InstantaneousAction("take", x=thing)
    take.add_effect(held(take.parameter("x")), True)
    problem.add_action(take)
    x = Variable("x", thing)
    problem.add_goal(Forall(held(x), x))


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (lambda p: None, Status.SOLVED_SATISFICING),
        (lambda p: p.add_goal(Or(p.fluent("b"), True)), Status.SOLVED_SATISFICING),
        (lambda p: p.add_goal(And(p.fluent("b"), False)), Status.UNSOLVABLE_PROVEN),
        (with_a_type_named_object, Status.SOLVED_SATISFICING),
        (lambda p: p.add_quality_metric(MinimizeActionCosts({})), Status.UNSUPPORTED_PROBLEM),
        (lambda p: p.add_quality_metric(MinimizeActionCosts({}, -1)), Status.SOLVED_SATISFICING),
        (
            lambda p: [p.add_quality_metric(MinimizeActionCosts({}, x)) for x in (1, 2)],
            Status.UNSUPPORTED_PROBLEM,
        ),
    ],
)
def test_a_result_and_no_exception(change, status):
    problem = lamps()
    change(problem)
    result = solve(problem)
    assert result.status == status
    if result.plan:
        with PlanValidator(name="sequential_plan_validator") as validator:
            assert validator.validate(problem, result.plan).status == ValidationResultStatus.VALID


def fault(name):
    folder = DATA / "faults" / name
    return PDDLReader().parse_problem(str(folder / "domain.pddl"), str(folder / "problem.pddl"))


@pytest.mark.parametrize("by_fluent", [False, True])
@pytest.mark.parametrize(
    ("jump", "step", "length"),
    [
        ("30000000010.5", "10000000004.5", 1),
        ("0.99999999995", "1/3", 1),
        ("1.00000000001", "1/3", 3),
    ],
)
def test_costs_are_exact(jump, step, length, by_fluent):
    problem = fault("two-ways")
    costs = {x: Fraction(jump if x.name == "jump" else step) for x in problem.actions}
    if by_fluent:
        for action, cost in costs.items():
            costs[action] = problem.add_fluent(f"toll_{action.name}", RealType())
            problem.set_initial_value(costs[action], cost)
    problem.clear_quality_metrics()
    problem.add_quality_metric(MinimizeActionCosts(costs))
    with OneshotPlanner(name="mph-opt") as engine:
        result = engine.solve(problem)
    assert (result.status, len(result.plan.actions)) == (Status.SOLVED_OPTIMALLY, length)


def test_each_mode_follows_its_params():
    problem, params = fault("two-ways"), {"engine": "exact", "width": 0}
    assert solve(problem, params).status == Status.UNSOLVABLE_INCOMPLETELY
    with AnytimePlanner(name="mph", params=params) as engine:
        assert [x.status for x in engine.get_solutions(problem)] == [Status.UNSOLVABLE_INCOMPLETELY]
    with AnytimePlanner(name="mph", params={"engine": "search", "jobs": 2}) as engine:
        results = list(engine.get_solutions(problem))
    assert {x.metrics["engine"] for x in results} == {"search"}
    assert (results[-1].status, len(results[-1].plan.actions)) == (Status.SOLVED_OPTIMALLY, 3)
    with OneshotPlanner(name="mph-opt", params={"max_steps": 2, "jobs": 2}) as engine:
        assert engine.solve(problem).status == Status.MEMOUT


def counter(name="x", kind=None, goal=3):
    problem = Problem("counter")
    fluent = problem.add_fluent(name, kind or IntType(), default_initial_value=0)
    count = InstantaneousAction("count")
    count.add_increase_effect(fluent, 1)
    problem.add_action(count)
    problem.add_goal(GE(fluent, goal))
    return problem


def named_like_the_cost():
    problem = counter("total-cost", goal=4)
    problem.add_quality_metric(MinimizeSequentialPlanLength())
    return problem


def maximizing():
    problem = counter(kind=IntType(0, 5))
    problem.add_quality_metric(MaximizeExpressionOnFinalState(problem.fluent("x")))
    return problem


def with_equal_assignments():
    problem, thing = Problem("equal"), UserType("thing")
    level = problem.add_fluent("level", IntType(), default_initial_value=0, of=thing)
    both = InstantaneousAction("both", one=thing, other=thing)
    for parameter in both.parameters:
        both.add_effect(level(parameter), 1)
    problem.add_action(both)
    problem.add_goal(GE(level(problem.add_object("only", thing)), 1))
    return problem


@pytest.mark.parametrize("name", ["mph", "mph-opt"])
@pytest.mark.parametrize("make", [named_like_the_cost, maximizing, with_equal_assignments])
def test_what_is_supported_is_solved(make, name):
    problem = make()
    with OneshotPlanner(name=name) as engine:
        if not engine.supports(problem.kind):
            assert (name, make) == ("mph-opt", maximizing)
            return
        result = engine.solve(problem)
    with PlanValidator(name="sequential_plan_validator") as validator:
        assert validator.validate(problem, result.plan).status == ValidationResultStatus.VALID


def test_a_bounded_fluent_may_have_no_value():
    """That library's own validator raises an error on this problem."""
    problem = counter(kind=IntType(0, 3))
    problem.add_fluent("y", IntType(0, 5))
    assert MPHEngine.supports(problem.kind) and len(solve(problem).plan.actions) == 3


def test_no_plan_is_optimal_without_a_metric():
    with OneshotPlanner(name="mph-opt") as engine:
        assert engine.solve(counter()).status == Status.SOLVED_SATISFICING


def test_a_warm_start_is_used_with_bounded_types():
    problem = counter(kind=IntType(0, 9))
    plan = SequentialPlan([ActionInstance(problem.action("count")) for _ in range(3)])
    with AnytimePlanner(name="mph") as engine:
        first, *_ = engine.get_solutions(problem, warm_start_plan=plan)
    assert first.metrics["engine"] == "warm start"


@pytest.mark.parametrize("name", SEQUENTIAL)
def test_the_simulator_and_the_validator_agree_with_the_library(name):
    problem, random = EXAMPLES[name].problem, Random(0)
    if problem.kind.has_undefined_initial_numeric():
        problem = problem.clone()
        for fluent in problem.fluents:
            for term in get_all_fluent_exp(problem, fluent):
                if problem.initial_value(term) is None:
                    problem.set_initial_value(term, 1)
    ours, theirs = SequentialSimulator(problem, name="mph"), UPSequentialSimulator(problem)
    state, twin, steps = ours.get_initial_state(), theirs.get_initial_state(), []
    for _ in range(6):
        assert all(state.get_value(x) == twin.get_value(x) for x in problem.initial_values)
        choices = sorted(ours.get_applicable_actions(state), key=str)
        assert set(choices) == set(theirs.get_applicable_actions(twin))
        assert ours.is_goal(state) == theirs.is_goal(twin)
        if not choices:
            break
        steps.append(ActionInstance(*random.choice(choices)))
        state, twin = ours.apply(state, steps[-1]), theirs.apply(twin, steps[-1])
    plans = [SequentialPlan(steps), SequentialPlan(steps * 2), *EXAMPLES[name].valid_plans]
    with PlanValidator(name="mph") as mph, PlanValidator(name="sequential_plan_validator") as up:
        for plan in plans:
            one, other = mph.validate(problem, plan), up.validate(problem, plan)
            for field in ("status", "reason", "inapplicable_action", "metric_evaluations"):
                assert getattr(one, field) == getattr(other, field)
