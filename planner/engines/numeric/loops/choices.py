"""What to try loops on: which variables to take as control, and which conditions to reach."""

from math import inf

from planner.engines.numeric.intervals import Ranges
from translate.model.numeric.arithmetic import fixed, variables_in
from translate.model.numeric.task import NumericTask

FEW_VALUES = 100  # of a fluent that is tried as control first, whatever the goal says of it
MAX_STAGES = 200


def controls(task: NumericTask, ranges: Ranges) -> list[set[int]]:
    """What is assigned, or says how much another fluent changes, cannot be merely shifted.
    What is bounded need not be."""
    intervals = ranges.intervals
    effects = [y for x in task.operators for y in x.effects]
    changed = {x.variable for x in effects}
    bounded = {x for x in changed if intervals[x][1] - intervals[x][0] < inf}
    needed = {x.variable for x in effects if not x.additive}
    needed |= {y for x in effects for y in variables_in(x.amount)}
    needed |= task.conditions.variables({x.condition for x in effects})
    base = set(range(task.atoms)) | set(range(len(task.init))) - changed
    aims = task.conditions.variables([task.goal])
    strides = ranges.strides
    few = {
        x for x in bounded if intervals[x][1] - intervals[x][0] <= FEW_VALUES * (strides[x] or 1)
    }
    choices = [
        base | few | needed & bounded,
        base | bounded - aims | needed & bounded,
        base | needed & bounded - aims,
        base | needed & bounded,
        set(range(len(task.init))) - aims | base,
        base | needed,
        base | needed - aims,
    ]
    return [set(x) for x in dict.fromkeys(map(frozenset, choices))]


def stages(task: NumericTask, ranges: Ranges) -> list[tuple[int, int]]:
    """Operators that the goal's atoms need and that test fluents, with their preconditions."""
    conditions = task.conditions
    achievers: dict[int, int] = {}
    for number, operator in enumerate(task.operators):
        for effect in operator.effects if ranges.possible[operator.precondition] else ():
            if effect.variable < task.atoms:
                achievers.setdefault(
                    conditions.literal(effect.variable, fixed(effect.amount) == 1), number
                )
    order, seen = list[tuple[int, int]](), set()
    stack = [(x, False) for x in reversed(conditions.conjuncts(task.goal))]
    while stack and len(order) < MAX_STAGES:
        part, done = stack.pop()
        number = achievers.get(part, -1)
        if done:
            order.append((task.operators[number].precondition, number))
        elif number >= 0 and number not in seen and not conditions.holds(part, task.init):
            seen.add(number)
            needs = conditions.conjuncts(task.operators[number].precondition)
            stack += [(part, True)] + [(x, False) for x in reversed(needs)]
    return [x for x in order if max(conditions.variables([x[0]]), default=0) >= task.atoms]
