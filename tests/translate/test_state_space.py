"""The SAS+ file against a brute-force reading of the PDDL."""

import pytest

from tests.helpers import texts
from tests.reference.adl import small_tasks
from tests.reference.sas import SASFile, holds
from translate import read_sas, translate, write_sas
from translate.compilations import simplified
from translate.grounding import circuit
from translate.pipeline import translation
from translate.reading.source import from_text
from translate.reading.task import read_task
from translate.support.trampoline import finish


def translated(task, path, keep_irrelevant):
    lifted = read_task(*[from_text("task", text) for text in task.pddl()])
    sas = finish(translation(simplified(lifted), keep_irrelevant=keep_irrelevant))
    write_sas(sas, path)
    return sas, SASFile(path.read_text())


def assert_same_state_space(task, sas):
    known = sas.atoms()
    partner, queue = {task.init: sas.init}, [task.init]
    for state in queue:
        values = partner[state]
        assert sas.atoms(values) == state & known
        assert state - known == task.init - known
        assert holds(sas.goal, values) == task.is_goal(state)
        for group in sas.mutexes:
            assert sum(values[variable] == value for variable, value in group) <= 1
        moves = {name: t for name, t in sas.successors(values).items() if t != values}
        assert moves.keys() == {name for name, t in task.graph[state].items() if t != state}
        for name, successor in moves.items():
            if task.graph[state][name] not in partner:
                queue.append(task.graph[state][name])
            assert partner.setdefault(task.graph[state][name], successor) == successor


@pytest.mark.parametrize("batch", range(4))
@pytest.mark.parametrize(("adl", "split"), [(False, 16), (True, 16), (True, 1)])
@pytest.mark.slow
def test_state_spaces_are_equal(adl, split, batch, tmp_path, monkeypatch):
    monkeypatch.setattr(circuit, "MAX_SPLIT", split)
    multi_valued = 0
    for task in small_tasks(range(30 * batch, 30 * batch + 30), adl):
        ours, sas = translated(task, tmp_path / "output.sas", keep_irrelevant=True)
        if ours.unsolvable:
            assert not task.solvable()
        elif not ours.operators:
            assert all(map(task.is_goal, task.graph)) and len(task.graph) == 1
        else:
            assert_same_state_space(task, sas)
            multi_valued += any(len(values) > 2 for values in sas.values)
    assert multi_valued


@pytest.mark.parametrize("adl", [False, True])
def test_pruning_keeps_the_length_of_the_shortest_plan(adl, tmp_path):
    def shortest(init, successors, is_goal):
        depth, queue = {init: 0}, [init]
        for state in queue:
            if is_goal(state):
                return depth[state]
            for successor in successors(state).values():
                if successor not in depth:
                    depth[successor] = depth[state] + 1
                    queue.append(successor)
        return None

    for task in small_tasks(range(200, 270), adl):
        _, sas = translated(task, tmp_path / "output.sas", keep_irrelevant=False)
        assert sas.goal
        expected = shortest(task.init, task.graph.get, task.is_goal)
        assert (
            shortest(sas.init, sas.successors, lambda s, goal=sas.goal: holds(goal, s)) == expected
        )


def test_a_file_that_is_read_is_written_the_same(tmp_path):
    first, second = tmp_path / "first.sas", tmp_path / "second.sas"
    for task in small_tasks(range(40), adl=True):
        write_sas(translate(*texts(*task.pddl())), first)
        write_sas(read_sas(first), second)
        assert first.read_text() == second.read_text()
