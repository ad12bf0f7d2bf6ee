"""Rewritings of a task into a simpler one, each with a way back (see `model.way_back`).

    action_costs   numbers that only the metric reads become the costs of actions
    monitors       rules about the course of a plan become atoms that remember it
    soft_goals     preferences about the end become the costs of hidden last steps
    timed_rules    the same two, for a task with time
    every_step     steps without an effect get one, so that no plan is lost to pruning
    witnesses      parameters that no effect uses get one choice of objects
    splitting      an action with too many instances becomes a chain of narrow ones
    whole_costs    fractions are scaled to whole numbers
    finite         numeric fluents with few values become SAS+ variables
    compression    a durative action becomes one step, by way of `succession`
    events         a durative action becomes its start and its end

Those that every run needs are listed in `simplified`. The others are applied by the stage of
translation that finds a need for them. The last two have no plain way back, as the steps of a
plan must be given their times; the temporal engine applies them.
"""

from translate.compilations.action_costs import with_action_costs
from translate.compilations.monitors import with_monitors
from translate.compilations.soft_goals import (
    has_linear_metric,
    has_preferences,
    with_choices,
    with_reckoning,
    without_preferences,
)
from translate.compilations.timed_rules import with_timed_rules
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled


def _without_rules(task: LiftedTask) -> Compiled:
    """Preferences stay as costs if that makes the task classical. Otherwise the engines find a
    first plan without them, and better ones on the `scored` task."""
    if task.is_timed:
        return with_timed_rules(task)
    if not has_preferences(task):
        return with_monitors(task)
    chosen = with_monitors(task).then(with_choices).then(with_action_costs)
    return without_preferences(task).then(with_monitors) if chosen.task.is_numeric else chosen


FOR_EVERY_TASK = [_without_rules, with_action_costs]


def simplified(task: LiftedTask) -> Compiled:
    """The task that the engines get. A compilation that does not suit a task leaves it as it is."""
    compiled = Compiled(task)
    for compilation in FOR_EVERY_TASK:
        compiled = compiled.then(compilation)
    return compiled


def needs_scoring(task: LiftedTask) -> bool:
    """Whether the engines cannot see in the `simplified` task what makes a plan good."""
    if task.is_timed or not task.is_numeric:
        return False
    return has_preferences(task) or not has_linear_metric(task)


def scored(task: LiftedTask) -> Compiled:
    """A numeric task with a linear metric, in which a step's cost may depend on the state."""
    return with_monitors(task).then(with_reckoning)
