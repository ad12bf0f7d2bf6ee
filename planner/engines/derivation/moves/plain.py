"""A task's operators as plain STRIPS moves, however the task is written.

A move is one case of an operator, with its conditional effects and derived conditions decided;
or several operators that must follow each other (see `transactions`).
"""

from functools import reduce
from operator import and_
from typing import NamedTuple

from planner.engines.derivation.moves.conditions import Conditions
from planner.engines.derivation.moves.routes import Routes, Twin
from planner.mph.instance import Instance
from planner.run.progress import Work
from translate.support.bits import bitset, members
from translate.tables.operators import Operators

MOVE_WORK, FACT_WORK = 10_000, 60  # ticks for a move that is made in Python, and each fact in it

Steps = tuple[list[Twin], ...]


class Moves(NamedTuple):
    table: Operators
    operators: list[Steps] | None = None  # of each move, unless move i is operator i
    merged: bool = False  # whether a move stands for several cases, and so may fail once set up
    may_overshoot: bool = False  # whether the goal may hold halfway through a move
    routes: Routes | None = None  # if free variables were taken out

    def steps(self, move: int) -> Steps:
        return ([Twin(move)],) if self.operators is None else self.operators[move]


def plain_moves(instance: Instance, conditions: Conditions, split: bool) -> Work[Moves]:
    """Unless told to `split`, it keeps only what the cases of a disjunction have in common.

    Raises TooManyCases.
    """
    task, source = instance.task, instance.task.operators
    if not instance.has_axioms and not source.has_conditions() and not source.has_runs():
        return Moves(source)
    negative = bitset([f for f in range(task.first[-1]) if task.value_name(f)[:7] == "Negated"])
    table, merged = Operators(), False
    operators: list[Steps] = []
    run = range(0)
    while run.stop < len(source):
        operator, run = run.stop, source.run_from(run.stop)
        written = source.effects_of(operator)
        if any(source.effects_of(other) != written for other in run[1:]):
            run = run[:1]
        effects = [(fact, bitset(condition)) for fact, condition in written]
        distinct = dict.fromkeys([condition for _, condition in effects if condition] or [0])
        guards: set[int] = set()
        for condition in sorted(distinct, key=lambda x: (not x & ~negative, x.bit_count())):
            if condition in guards:
                continue
            cases = [x for o in run for x in conditions.cases(source.pre[o] + members(condition))]
            if len(cases) > 1 and not split:
                cases, merged = [reduce(and_, cases)], True
            for pre in cases:
                expected = _expected(instance, effects, pre | condition, negative)
                guards.update(x for _, x in expected if x & ~(pre | condition))
                post = {task.variable_of[fact]: (fact, ()) for fact, _ in expected}
                table.append(members(pre), post.values(), source.cost(operator))
                operators.append(([Twin(operator)],))
                instance.space.work += MOVE_WORK + FACT_WORK * (pre.bit_count() + len(effects))
                yield None
    return Moves(table, operators, merged)


def _expected(
    instance: Instance, effects: list[tuple[int, int]], true: int, negative: int
) -> list[tuple[int, int]]:
    """The effects that surely fire, and those that only ask for some other atoms to be false.

    Such a guard is how a delete gives way to an add, and it rarely fails.
    """
    ruled_out = ~(true | negative & ~instance.scope(members(true)))
    return [
        (fact, condition)
        for fact, condition in effects
        if not condition & ruled_out and not condition & ~true & instance.scope([fact])
    ]
