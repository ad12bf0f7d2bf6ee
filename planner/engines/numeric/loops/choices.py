"""What to try loops on: which variables to take as control, and which conditions to reach."""

from math import inf

from planner.engines.numeric.intervals import Ranges
from translate.model.numeric.arithmetic import fixed, variables_in
from translate.model.numeric.task import NumericTask

FEW_VALUES = 100  # of a fluent that is tried as control first, whatever the goal says of it
MAX_STAGES = 200


def controls(task: NumericTask, ranges: Ranges) -> list[set[int]]:
    """Sets of variables to try, the most promising first.

    A fluent is `needed` in the control if it is assigned, or decides what an effect does. One that
    is `bounded` can be there without making the graph infinite. One that the goal `aims` at is
    better left out, as only the others can be counted up by the linear program.
    """
    effects, everything = task.effects(), set(range(len(task.init)))
    changed = {effect.variable for effect in effects}
    bounded = {variable for variable in changed if ranges.width(variable) < inf}
    few = {
        variable
        for variable in bounded
        if ranges.width(variable) <= FEW_VALUES * (ranges.strides[variable] or 1)
    }
    needed = {effect.variable for effect in effects if not effect.additive}
    needed |= {variable for effect in effects for variable in variables_in(effect.amount)}
    needed |= task.conditions.variables({effect.condition for effect in effects})
    aims = task.conditions.variables([task.goal])
    always = set(range(task.atoms)) | (everything - changed)
    choices = [
        few | (needed & bounded),
        (bounded - aims) | (needed & bounded),
        (needed & bounded) - aims,
        needed & bounded,
        everything - aims,
        needed,
        needed - aims,
    ]
    distinct = dict.fromkeys(frozenset(always | choice) for choice in choices)
    return [set(control) for control in distinct]


def stages(task: NumericTask, ranges: Ranges) -> list[int]:
    """The operators that the goal's atoms need and that test fluents, each after those it needs."""
    conditions, achievers = task.conditions, _achievers(task, ranges)
    order: list[int] = []
    seen = set()
    stack = [(part, False) for part in reversed(conditions.conjuncts(task.goal))]
    while stack and len(order) < MAX_STAGES:
        part, has_its_needs = stack.pop()
        number = achievers.get(part)
        if number is None:
            continue
        if has_its_needs:
            order.append(number)
        elif number not in seen and not conditions.holds(part, task.init):
            seen.add(number)
            stack.append((part, True))
            needs = conditions.conjuncts(task.operators[number].precondition)
            stack += [(need, False) for need in reversed(needs)]

    def tests_fluents(number: int) -> bool:
        tested = conditions.variables([task.operators[number].precondition])
        return max(tested, default=0) >= task.atoms

    return list(filter(tests_fluents, order))


def _achievers(task: NumericTask, ranges: Ranges) -> dict[int, int]:
    """For each literal, the first operator that may apply and makes it true."""
    found: dict[int, int] = {}
    for number, operator in enumerate(task.operators):
        if ranges.possible[operator.precondition]:
            for effect in operator.effects:
                if effect.variable < task.atoms:
                    literal = task.conditions.literal(effect.variable, fixed(effect.amount) == 1)
                    found.setdefault(literal, number)
    return found
