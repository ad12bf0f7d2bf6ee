"""A timed task with each action as one step, for a look at what is within reach.

A step has all the effects of its action, and only the conditions that surely come before those. So
what is out of reach here, with deletes ignored, is out of reach in the timed task. Its plans mean
nothing.
"""

from translate.model.expressions import DURATION
from translate.model.formulas import Formula, Literal, conjunction, operands
from translate.model.task import Action, Durative, LiftedTask


def outline(task: LiftedTask) -> LiftedTask:
    """Its plain actions come first, and then its durative ones."""
    changing = task.changing()
    steps = [_as_one_step(action, changing) for action in task.durative]
    steps += [each.action(f"(at {each.time})") for each in task.appointments]
    values = task.values | {DURATION: 1}
    return task.with_actions(task.actions + steps)._replace(values=values)


def _as_one_step(action: Durative, changing: set[str]) -> Action:
    _, start, during, end = action
    needs = operands(start.precondition)
    # What the start brings about may help others to meet the later conditions.
    helps_others = bool(start.changes()) or any(result.positive for result in start.results())

    def comes_first(condition: Formula) -> bool:
        if not isinstance(condition, Literal):
            return False
        if condition.predicate not in changing:
            return True
        return condition.positive and not helps_others and condition.negated() not in needs

    later = operands(conjunction(during.precondition, end.precondition))
    precondition = conjunction(*needs, *filter(comes_first, later))
    effects = start.effects + during.effects + end.effects
    step = Action(action.name, action.parameters, precondition, effects)
    return step.without_memories(recalled=True)
