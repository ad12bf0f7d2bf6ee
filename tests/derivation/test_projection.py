"""Moves without their free variables, against brute force."""

from random import Random

from planner.derivation.moves import Moves
from planner.derivation.projection import without_free_variables
from planner.derivation.ranked_view import RankedView, Ranking
from planner.mph import Instance, wrong
from tests.reference.random_sas import RandomSAS
from translate.reading.source import from_text
from translate.sas.reader import parse_sas
from translate.support.bits import bitset


def finish(work):
    while True:
        try:
            next(work)
        except StopIteration as stop:
            return stop.value


def test_each_move_can_be_set_up_and_no_plan_is_lost():
    random, verdicts = Random(0), []
    for _ in range(1500):
        task = RandomSAS(random)
        instance = Instance(parse_sas(from_text("task", task.text)))
        operators = instance.task.operators
        if instance.has_axioms or operators.has_conditions():
            continue
        moves = finish(without_free_variables(instance, Moves(operators)))
        if moves.routes is None:
            continue
        table = moves.table
        view = RankedView(instance, Ranking(moves, [0] * len(table), [0] * instance.task.first[-1]))
        states = [instance.init]
        for state in states:
            for move in range(len(table)):
                if not bitset(table.pre[move]) & ~state:
                    after = state
                    for step in view.steps(state, move):
                        assert step.applicable(after)
                        after = step.result(after)
                    assert not bitset(table.effects[move]) & ~after
                    states += [after] * (after not in states)
        verdicts.append(task.solvable)
        assert any(not wrong(instance, state) for state in states) == task.solvable
    assert min(verdicts.count(True), verdicts.count(False)) >= 5
