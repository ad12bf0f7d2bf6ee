"""Keeps the steps that change nothing, for a list of all plans.

An operator without an effect is dropped when the task is grounded. So each action gets one more
effect, which nothing reads.
"""

from translate.model.formulas import Literal
from translate.model.task import Effect, LiftedTask
from translate.model.way_back import Compiled

BEGUN = Literal("(begun)", ())  # No PDDL name holds parentheses.


def with_every_step(task: LiftedTask) -> Compiled:
    mark = Effect.plain([BEGUN])
    actions = [action._replace(effects=[*action.effects, mark]) for action in task.actions]
    return Compiled(task._replace(actions=actions))
