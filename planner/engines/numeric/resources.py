"""The fluents of which more is never worse, as fuel, or less never is, as time used."""

from collections import defaultdict

from translate.model.numeric.arithmetic import Formula, linear, variables_in
from translate.model.numeric.conditions import TRUE
from translate.model.numeric.task import NumericTask

BOTH = {1, -1}


def resources(task: NumericTask, goal: int) -> dict[int, int]:
    """Each with 1 if more is better, and else with -1.

    All tests must pull it the same way, no price may pull it the other way, and no effect may
    depend on it. Then a plan from a state with less of it is a plan from one with more, too.
    """
    pulls: dict[int, set[int]] = defaultdict(set)

    def note(formula: Formula, direction: int) -> None:
        form = linear(formula)
        if form and direction:
            for index, weight in form.terms:
                pulls[index].add(direction if weight > 0 else -direction)
        else:
            for index in variables_in(formula):
                pulls[index] |= BOTH

    needs = {goal, *[operator.precondition for operator in task.operators]}
    for test in task.conditions.tests(needs):
        note(test.formula, 1)
    switches = {when for operator in task.operators for when in operator.conditions()} - {TRUE}
    for test in task.conditions.tests(switches):
        note(test.formula, 0)
    for amount in {effect.amount for effect in task.effects()}:
        note(amount, 0)
    for price in {price for operator in task.operators for _, price in operator.costs}:
        note(price, -1)
    changed = {effect.variable for effect in task.effects() if effect.variable >= task.atoms}
    return {index: min(pulls[index]) for index in sorted(changed) if len(pulls[index]) == 1}
