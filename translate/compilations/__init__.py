"""Rewritings of a task into a simpler one, each with a way back (see `model.way_back`).

    action_costs   numbers that only the metric reads become the costs of actions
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
from translate.model.task import LiftedTask
from translate.model.way_back import Compiled

FOR_EVERY_TASK = [with_action_costs]


def simplified(task: LiftedTask) -> Compiled:
    """The task that the engines get. A compilation that does not suit a task leaves it as it is."""
    compiled = Compiled(task)
    for compilation in FOR_EVERY_TASK:
        compiled = compiled.then(compilation)
    return compiled
