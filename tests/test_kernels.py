"""What compiled code must not do: crash on a bad argument, or read dead memory."""

import re

import pytest

from planner import mph
from planner.engines.search.greedy import GreedySearch
from planner.engines.search.heuristics.ff import FFHeuristic
from planner.engines.search.heuristics.relaxed_graph import RelaxedGraph
from planner.engines.search.width import WidthSearch
from planner.plans.shortening.elimination import eliminate
from planner.plans.shortening.neighbourhood import Neighbourhood
from tests.helpers import ROOT, bundled
from tests.test_architecture import KERNELS
from translate import translate, write_sas
from translate.tables.rows import Rows


def dangling(code):
    """Cython holds a C++ reference in a `FakeReference`. That is sound for what `at` returns, but
    a conditional expression binds it to a temporary."""
    found = []
    for function in code.split("\n}\n"):
        for name in re.findall(r"__Pyx_FakeReference<.*> (__pyx_t_\d+);", function):
            values = re.findall(rf"\b{name} = (.*);", function)
            found += [value for value in values if ".at(" not in value]
    return found


def test_the_scan_finds_a_reference_to_a_temporary():
    assert dangling("__Pyx_FakeReference<int> __pyx_t_4;\n  __pyx_t_4 = 0;\n}\n") == ["0"]


@pytest.mark.parametrize("name", KERNELS)
def test_no_reference_to_a_temporary(name):
    path = ROOT / "build" / "cython" / f"{name.replace('.', '/')}.cpp"
    assert dangling(path.read_text()) == []


def heuristic(instance):
    return FFHeuristic(RelaxedGraph(instance.space))


MISUSES = [
    lambda i: i.actions_at(0),
    lambda i: i.actions_at(-1),
    lambda i: i.actions_at(i.goal),
    lambda i: i.actions_at(i.basic),
    lambda i: i.actions_at(i.init | 1 << 999),
    lambda i: i.space.derived([]),
    lambda i: i.space.applicable_operators(i.task.init[::-1]),
    lambda i: i.space.result(i.task.init, [10**6]),
    lambda i: heuristic(i).out_of_reach(i.task.init, [10**6], []),
    lambda i: heuristic(i).distances([0], i.task.goal),
    lambda i: RelaxedGraph(i.space, b"\1"),
    lambda i: GreedySearch(heuristic(i), [], i.task.goal),
    lambda i: GreedySearch(heuristic(i), i.task.init, [-1]),
    lambda i: WidthSearch(heuristic(i), [], True),
    lambda i: eliminate(i.space, i.task.init, [-1], [], 1000),
    lambda i: Neighbourhood(i.space, i.task.init, [], i.task.goal),
    lambda i: mph.ActionGraph(-1),
    lambda i: mph.ActionGraph(99).label(1, 2),
    lambda i: mph.apply(mph.ActionGraph(99), [], i.actions()[0], i.init),
    lambda i: Rows([[5]]).transposed(5),
]


@pytest.mark.parametrize("misuse", MISUSES)
def test_a_bad_argument_raises(misuse):
    with pytest.raises(ValueError):
        misuse(mph.Instance(translate(*bundled("hanoi", 3))))


@pytest.mark.parametrize(
    "damage",
    [
        lambda task: task.init.pop(),
        lambda task: task.goal.append(10**6),
        lambda task: task.mutexes.append([-1]),
        lambda task: task.variables.pop(),
        lambda task: task.operators.append([10**6], [(0, [])]),
        lambda task: task.operators.append([], [(0, [])], 1, 10**6),
        lambda task: task.axioms.append([], [(0, [])]),
    ],
)
def test_a_damaged_task_raises(damage, tmp_path):
    task = translate(*bundled("hanoi", 3))
    damage(task)
    with pytest.raises(ValueError):
        mph.Instance(task)
    with pytest.raises(ValueError):
        write_sas(task, tmp_path / "output.sas")
