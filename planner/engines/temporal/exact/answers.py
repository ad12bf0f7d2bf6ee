"""What the exact search has found, for others: a path as a plan, and why there is none."""

import re
from collections.abc import Iterator
from fractions import Fraction
from math import inf

from planner.engines.temporal.exact.earliest import Earliest, Miss, Time
from planner.engines.temporal.exact.events import Events
from planner.engines.temporal.exact.moments import Moment, Taken
from planner.engines.temporal.exact.symbolic import Value, at, minimum
from planner.engines.temporal.plans import Drafts
from planner.plans.macro_plan import Step
from planner.plans.plan import Plan
from planner.plans.scheduling.schedule import Activity, Event
from planner.plans.writer import rounded
from translate.model.expressions import Number, show_atom, whole
from translate.model.numeric.arithmetic import variables_in
from translate.model.numeric.task import Operator
from translate.model.task import Appointment


def plans_for(end: Moment, objective: Value, drafts: Drafts, epsilon: Number) -> Iterator[Plan]:
    """First with gaps only where events interfere, if times decide nothing else; and then with a
    gap between any two times."""
    if not end.is_symbolic and (plan := drafts.in_order(_events(end.path, drafts))) is not None:
        yield plan
    solution = minimum(objective, end.constraints, epsilon).values
    if solution is not None:
        steps = []
        for event, time, run, is_end in end.path:
            if event.time is None and not is_end:
                duration = None if run is None else at(run.duration, solution)
                steps.append(_step(event.operator).at(at(time, solution), duration))
        yield drafts.with_macros(steps)


def _events(path: tuple[Taken, ...], drafts: Drafts) -> list[Event]:
    appointments = iter(drafts.task.appointments)
    found, running = [], dict[int, Activity]()
    for event, _, run, is_end in path:
        name, arguments = _step(event.operator)
        if event.time is not None:
            found.append(Event(Activity(next(appointments))))
        elif run is None:
            found.append(Event(Activity(drafts.sources[name], arguments)))
        else:
            least = whole(Fraction(-run.least[0]))
            most = None if run.most[0] == inf else whole(Fraction(run.most[0]))
            fresh = Activity(drafts.sources[name], arguments, least, most)
            found.append(Event(running.setdefault(id(run), fresh), is_end))
    return found


def _step(operator: Operator) -> Step:
    name, *arguments = operator.words
    return Step(re.sub(r"^\((start|end)0\)", "", name), tuple(arguments))


def missed_deadline(events: Events, earliest: Earliest) -> str:
    """If the relaxation shows that the goal is out of reach, but only for a deadline."""
    if earliest.estimate(events.init, 0, (), 0).time < inf:
        return ""
    misses = earliest.estimate(events.init, 0, (), 0, punctual=False).misses
    return _told(events, min(misses, key=lambda miss: miss.earliest)) if misses else ""


def _told(events: Events, miss: Miss) -> str:
    verb = "end" if miss.operator.words[0].startswith("(end") else "start"
    ((_, test),) = events.tests([miss.condition])
    atom = events.task.names[variables_in(test.formula)[0]]
    late = f"{_step(miss.operator)} cannot {verb} before {rounded(miss.earliest)}"
    return f"{late}, and the deadline that {atom} sets is {rounded(miss.deadline)}"


def too_soon(deadlines: list[Appointment], makespan: Time) -> str:
    """If the last deadline is before the least makespan that a plan without them has."""
    last = max(deadlines, key=lambda each: each.time)
    if not last.time <= makespan < inf:
        return ""
    due = f"the deadline that {show_atom(last.target)} sets is {rounded(last.time)}"
    return f"the last step cannot end before {rounded(makespan)}, and {due}"
