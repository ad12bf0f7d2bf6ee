"""The way back from a plan of a compressed task to a timed plan, which is yet to be checked."""

from collections.abc import Iterator
from contextlib import suppress

from planner.plans.macro_plan import Macro, Step
from planner.plans.plan import MAX_FORMAT_1, Plan
from planner.plans.scheduling.interference import Way
from planner.plans.scheduling.schedule import Activity, Event, Scheduler
from planner.plans.timed import TimedMacro
from planner.plans.validation.execution import Unmet
from planner.plans.validation.numeric_world import NumericWorld
from translate.compilations.compression import Compressed, Kind, Move, name_of
from translate.model.expressions import Atom, Number, terms_in, value_of
from translate.model.task import Appointment, LiftedTask
from translate.model.way_back import Words

PLACES = 7  # to which the rough times of a search are trusted


class Drafts:
    def __init__(self, task: LiftedTask, epsilon: Number) -> None:
        self.task, self._epsilon, self._scheduler = task, epsilon, Scheduler(task, epsilon)
        self._changed = task.changed_functions()
        self.sources = self._scheduler.sources

    def scheduled(
        self, form: Compressed, moves: list[Words], spans: list[tuple[float, float]] | None = None
    ) -> Iterator[Plan]:
        """The scheduler is stricter than a search, so it does best with events in order of time."""
        with suppress(Unmet):
            events = self._events(form, moves)
            orders = [[event for some in events for event in some]]
            if spans is not None:
                orders.insert(0, self._by_time(events, spans))
            yield from (plan for plan in map(self.in_order, orders) if plan is not None)

    def in_order(self, events: list[Event]) -> Plan | None:
        steps = self._scheduler.schedule(events)
        return None if steps is None else self.with_macros(steps)

    def with_macros(self, steps: list[Step]) -> Plan:
        """A macro ends with each step that is the last to touch a goal: an improvement."""
        wanted = self._scheduler.interference.read_by(self.task.goal)
        last: dict[Atom, int] = {}
        for index, step in enumerate(steps):
            for footprint in self._scheduler.footprints(
                Activity(self.sources[step.name], step.args)
            ):
                written = [atom for atom, way in footprint.marks if way >= Way.ADD]
                last.update(dict.fromkeys(wanted.intersection(written), index + 1))
        parts: list[tuple[Number, Step | Macro]] = []
        macros: list[Macro] = []
        cuts = sorted({0, *last.values(), len(steps)})
        for piece in [steps[cuts[at] : cuts[at + 1]] for at in range(len(cuts) - 1)]:
            start, name = piece[0].time or 0, f"m{len(macros) + 1}"
            if len(piece) > 1:
                macros.append(TimedMacro(name, [((x.time or 0) - start, x) for x in piece]))
            parts.append((start, macros[-1] if len(piece) > 1 else piece[0]))
        return Plan.timed(TimedMacro("plan", parts), macros)

    def serial(self, form: Compressed, plan: Plan) -> Plan | None:
        """With the same macros, and each part after the one before it. They have parameters only
        if no duration depends on those. None if one depends on the state."""
        plan.parameter_names = {step.name: list(step.parameters) for step in form.task.actions}
        with suppress(Unmet):
            return self._one_by_one(form, plan.general())
        with suppress(Unmet):
            return self._one_by_one(form, plan.ground(MAX_FORMAT_1))
        return None

    def _one_by_one(self, form: Compressed, plan: Plan) -> Plan:
        """Raises Unmet."""
        timed: dict[Macro, TimedMacro] = {}
        for macro in (*plan.macros, plan.body):
            time: Number = 0
            parts = []
            for part in macro.parts:
                if isinstance(part, Macro):
                    part = timed[part.definition].call(part.arguments)
                else:
                    part = self._lasting(form.moves[part.name], part.args)
                parts.append((time, part))
                time += (part.duration or 0) + self._epsilon
            timed[macro] = TimedMacro(macro.name, parts, macro.parameters)
        return Plan.timed(timed.pop(plan.body), timed.values())

    def _lasting(self, move: Move, arguments: tuple[str, ...]) -> Step:
        if move.kind == Kind.APPOINTMENT or self._varies(move):
            raise Unmet("its time depends on where it stands")
        activity = _activity(move, arguments, self.task.values)
        return activity.step(0, activity.least)

    def _varies(self, move: Move) -> bool:
        terms = [term for limit in (move.least, *move.most) for term in terms_in(limit)]
        return any(term[0] in self._changed for term in terms)

    def _events(self, form: Compressed, moves: list[Words]) -> list[list[Event]]:
        """Those of each move. Raises Unmet."""
        varying = any(map(self._varies, form.moves.values()))
        world = NumericWorld(form.task) if varying else None
        values = world.values if world else self.task.values
        running: dict[tuple, Activity] = {}
        events = []
        for name, *words in moves:
            move, arguments = form.moves[name], tuple(words)
            if move.kind == Kind.END:
                events.append([Event(running.pop((id(move.source), arguments)), is_end=True)])
            else:
                activity = running[id(move.source), arguments] = _activity(move, arguments, values)
                ends = [Event(activity, is_end=True)] if move.kind == Kind.WHOLE else []
                events.append([Event(activity), *ends])
            if world:
                world.take(Step(name, arguments))
        return events

    def _by_time(self, events: list[list[Event]], spans: list[tuple[float, float]]) -> list[Event]:
        timed = []
        for some, span in zip(events, spans, strict=True):
            timed += [(round(span[event.is_end], PLACES), event) for event in some]
        taken = {id(event.activity.source) for _, event in timed}
        for each in self.task.appointments:
            if id(each) not in taken:
                timed.append((round(float(each.time), PLACES), Event(Activity(each))))
        return [event for _, event in sorted(timed, key=lambda pair: pair[0])]


def _activity(move: Move, arguments: tuple[str, ...], values: dict[Atom, Number]) -> Activity:
    """Raises Unmet."""
    if isinstance(move.source, Appointment):
        return Activity(move.source)
    binding = dict(zip(move.source.parameters, arguments, strict=True))
    try:
        least, *limits = [value_of(each, values, binding) for each in (move.least, *move.most)]
    except (KeyError, ZeroDivisionError):
        raise Unmet("its duration has no value") from None
    return Activity(move.source, arguments, least, min(limits, default=None))


def without_hidden(plan: Plan, hidden: frozenset[str]) -> Plan:
    """The other steps keep their times."""
    if not hidden:
        return plan
    new: dict[Macro, TimedMacro] = {}
    for macro in (*plan.macros, plan.body):
        parts: list[tuple[Number, Step | Macro]] = []
        for offset, part in zip(macro.offsets or (), macro.parts, strict=True):
            if isinstance(part, Macro) and new[part.definition].length:
                parts.append((offset, new[part.definition].call(part.arguments)))
            elif isinstance(part, Step) and part.name not in hidden:
                parts.append((offset, part))
        new[macro] = TimedMacro(macro.name, parts, macro.parameters)
    body = new.pop(plan.body)
    return Plan.timed(body, [macro for macro in new.values() if macro.length])


def as_moves(task: LiftedTask, plan: Plan) -> list[Words]:
    """The starts and ends of any timed plan, and the appointments, in the order of their times."""
    durative = {action.name: action for action in task.durative}
    timed: list[tuple[Number, Words]] = []
    timed += [(each.time, (f"(at){number}",)) for number, each in enumerate(task.appointments)]
    for step in plan:
        start = step.time or 0
        if action := durative.get(step.name):
            timed.append((start, (name_of(action, Kind.START, 0), *step.args)))
            timed.append((start + (step.duration or 0), (name_of(action, Kind.END, 0), *step.args)))
        else:
            timed.append((start, (step.name, *step.args)))
    return [words for _, words in sorted(timed, key=lambda pair: pair[0])]
