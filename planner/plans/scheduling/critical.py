"""The critical path of a timed plan: the chain of steps that its last one has waited for."""

from collections.abc import Sequence

from planner.plans.macro_plan import Step
from planner.plans.scheduling.interference import Slot
from planner.plans.scheduling.schedule import Activity, Scheduler
from translate.model.expressions import Number


def critical_path(steps: Sequence[Step], scheduler: Scheduler, epsilon: Number) -> set[int]:
    """By their indexes. An event has waited for another if at most a gap lies between them."""
    events = []
    for index, step in enumerate(steps):
        start = step.time or 0
        times = start, start + (step.duration or 0)
        footprints = scheduler.footprints(Activity(scheduler.sources[step.name], step.args))
        events += [(time, index, each) for time, each in zip(times, footprints, strict=False)]
    events.sort(key=lambda event: event[0])
    marked: dict[Slot, tuple[Number, int]] = {}
    causes: dict[int, int] = {}
    for time, index, (waits, marks) in events:
        earlier = [marked[slot] for slot in waits if slot in marked and marked[slot][1] != index]
        # The scheduler may have rounded a duration up, by far less than another gap.
        if earlier and time - max(earlier)[0] < 2 * epsilon:
            causes.setdefault(index, max(earlier)[1])
        marked.update(dict.fromkeys(marks, (time, index)))
    path: set[int] = set()
    last = events[-1][1] if events else None
    while last is not None and last not in path:
        path.add(last)
        last = causes.get(last)
    return path
