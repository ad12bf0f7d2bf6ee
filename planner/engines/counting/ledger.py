"""What counting needs to know of a task.

Everything is about numbered *conditions*. A *test* is one that holds where some quantity is high
enough, and a fact is a test of a quantity that is 0 or 1.
"""

from math import inf
from typing import NamedTuple

from planner.engines.numeric.gains import Gains
from planner.engines.numeric.intervals import Bound, Ranges, interval_of, least_price
from translate.compilations.soft_goals import CLOSE
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Linear
from translate.model.numeric.conditions import TRUE, Gate
from translate.model.numeric.task import NumericTask, Operator
from translate.sas.task import BASIC, SASTask
from translate.support.checkpoint import checkpoint


class Entry(NamedTuple):
    """Of an operator."""

    price: Number  # the least
    needs: list[int]
    gains: dict[int, Bound]  # the most that it adds to the quantity of each test
    fines: list[tuple[int, Number]]  # It costs so much more unless that condition holds.
    is_last: bool = False  # whether those conditions are judged in the plan's last state


class Lack(NamedTuple):
    """The quantity must rise by so much from the start; or by more, if that is `strict`."""

    amount: Number
    strict: bool = False
    lowest: Bound = -inf  # Its rise is never less, whether the test holds or not.

    @property
    def is_met(self) -> bool:
        return self.amount < 0 or (self.amount == 0 and not self.strict)


class Ledger(NamedTuple):
    """Nothing is known of a condition that is no test and no gate."""

    entries: list[Entry]
    tests: dict[int, Lack]
    gates: dict[int, Gate]
    goals: list[int]
    invariants: list[tuple[int, Lack]]  # what each of these tests' quantities never falls below
    judged_last: list[int]  # the conditions that spare the last step a fine, and all their parts


def of_ground(task: SASTask) -> Ledger:
    owner, init = task.variable_of, set(task.init)
    basic = [fact for fact in range(len(owner)) if task.variables[owner[fact]].axiom_layer == BASIC]
    entries = []
    for number, needs in enumerate(task.operators.pre):
        checkpoint()
        effects, before = task.operators.effects_of(number), {owner[fact]: fact for fact in needs}
        gains: dict[int, Bound] = {}
        for fact, condition in effects:
            if not condition and owner[fact] in before:
                gains[before[owner[fact]]] = -1
        for fact, _ in effects:
            gains[fact] = 0 if fact in needs else 1
        entries.append(Entry(task.operators.cost(number), needs, gains, []))
    tests = {fact: Lack(1 - (fact in init)) for fact in basic}
    return Ledger(entries, tests, {}, task.goal, [(x, Lack(-(x in init))) for x in basic], [])


def of_numeric(task: NumericTask, ranges: Ranges) -> Ledger | None:
    """None if a step may gain without any bound."""
    conditions = task.conditions
    fines = [_fines(task, operator, ranges) for operator in task.operators]
    limits = [conditions.test((form,), strict=False) for form in _limits(ranges)]
    limits = [limit for limit in limits if limit != TRUE]
    roots = [task.goal, *limits, *[operator.precondition for operator in task.operators]]
    used = conditions.below(roots + [spared for some in fines for spared, _ in some])
    linear = {node: test for node in used if (test := conditions.linear_test(node))}
    gains = Gains(task, ranges, {node: form for node, (form, _) in linear.items()})
    entries = []
    for operator, its_fines in zip(task.operators, fines, strict=True):
        checkpoint()
        if not ranges.possible[operator.precondition]:
            entries.append(Entry(0, [], {}, []))
            continue
        if isinstance(price := _price(task, operator, ranges), float):
            return None
        needs = list(conditions.conjuncts(operator.precondition))
        entries.append(
            Entry(price, needs, gains.of(operator), its_fines, operator.words[0] == CLOSE)
        )
    tests = {}
    for node, (form, strict) in linear.items():
        start, (low, _) = form.at(task.init), interval_of((form,), ranges.intervals)
        tests[node] = Lack(-start, strict, -inf if isinstance(low, float) else low - start)
    gates = {node: gate for node in used if isinstance(gate := conditions.nodes[node], Gate)}
    goals = list(conditions.conjuncts(task.goal))
    invariants = [(limit, tests[limit]) for limit in limits]
    last = [spared for entry in entries if entry.is_last for spared, _ in entry.fines]
    return Ledger(entries, tests, gates, goals, invariants, conditions.below(last))


def _limits(ranges: Ranges) -> list[Linear]:
    """The forms that are never below 0."""
    forms = []
    for index, (low, high) in enumerate(ranges.intervals):
        if low != high and not isinstance(low, float):
            forms.append(Linear(((index, 1),), -low))
        if low != high and not isinstance(high, float):
            forms.append(Linear(((index, -1),), high))
    return forms


def _price(task: NumericTask, operator: Operator, ranges: Ranges) -> Bound:
    """Without its fines. A gain under a condition is taken for granted."""
    total: Number = 0
    for condition, amount in operator.costs:
        least = least_price(task, operator, amount, ranges)
        if isinstance(least, float):
            return -inf
        total += least if condition == TRUE else min(least, 0)
    return total


def _fines(task: NumericTask, operator: Operator, ranges: Ranges) -> list[tuple[int, Number]]:
    found = []
    for condition, amount in operator.costs:
        least = least_price(task, operator, amount, ranges)
        if condition != TRUE and not isinstance(least, float) and least > 0:
            found.append((task.conditions.negation(condition), least))
    return found
