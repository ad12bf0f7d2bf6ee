"""The partial order, against VAL and the interpreters of the random tasks."""

from random import Random

import networkx
import pytest

import planner
from planner import InvalidPlan, Plan, Simulator, UnsupportedError
from tests.helpers import assert_val_accepts, bundled, texts
from tests.reference.strips import adl_tasks, strips_tasks
from tests.reference.wishes import WishfulTask

SEEDS = [range(60), pytest.param(range(60, 300), marks=pytest.mark.slow)]


def some_order(graph, random):
    ranks = {node: random.random() for node in graph}
    order = networkx.lexicographical_topological_sort(graph, ranks.get)
    return [graph.nodes[node]["step"] for node in order]


def long_winded_plan(files, random):
    """A random walk up to its last goal state."""
    simulator = Simulator(*files)
    state, steps, length = simulator.initial, [], 0
    while len(steps) < 10 and (choices := simulator.applicable(state)):
        steps.append(random.choice(choices))
        state = simulator.apply(state, steps[-1])
        length = len(steps) if simulator.is_goal(state) else length
    return steps[:length]


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("kind", ["strips", "adl", "numbers and rules"])
def test_each_order_is_a_plan_of_the_same_cost(kind, seeds):
    makers = {"strips": strips_tasks, "adl": adl_tasks}
    wishful = [(seed, WishfulTask(seed, "everything")) for seed in seeds if kind not in makers]
    reordered = 0
    for seed, task in wishful or makers[kind](seeds):
        files, random = texts(*task.pddl()), Random(seed)
        judge = task.execute if wishful else task.cost_of
        if plan := long_winded_plan(files, random):
            graph = planner.partial_order(*files, plan)
            assert set(graph.edges) == set(networkx.transitive_reduction(graph).edges)
            for _ in range(8):
                order = some_order(graph, random)
                assert judge(order) == judge(plan) is not None, seed
                reordered += order != plan
    assert reordered >= 3


@pytest.mark.parametrize(
    "files", [bundled("logistics", 3), bundled("blocksworld-forall", 12), bundled("shuttle", 10)]
)
def test_val_accepts_random_orders(files, tmp_path):
    plan, random = planner.solve(*files).plan, Random(0)
    graph = planner.partial_order(*files, plan)
    for _ in range(5):
        assert_val_accepts(*files, Plan(some_order(graph, random), cost=plan.cost), tmp_path)


def test_each_edge_names_its_cause():
    domain, problem = bundled("logistics", 3)
    plan = planner.solve(domain, problem).plan
    graph = planner.partial_order(domain, problem, plan)
    assert networkx.dag_longest_path_length(graph) + 1 < plan.length
    for earlier, later, cause in graph.edges(data="cause"):
        objects = set(cause[1:-1].split()[1:])
        assert earlier < later and objects <= set(plan[earlier].args) & set(plan[later].args)


def test_what_has_no_partial_order_is_refused():
    with pytest.raises(UnsupportedError, match="over 10,000 steps"):
        planner.partial_order(*bundled("hanoi", 30), planner.solve(*bundled("hanoi", 30)).plan)
    with pytest.raises(InvalidPlan):
        planner.partial_order(*bundled("hanoi", 3), [])
    with pytest.raises(UnsupportedError, match="temporal"):
        planner.partial_order(*bundled("fleet", 3), [])
