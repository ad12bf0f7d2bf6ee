"""The successors of a moment in a timed plan: one more event at this very time, or a wait.

Events at one time must not interfere, and a wait takes more than no time, however little. The
invariants are needed only while it waits. So these are exactly the plans of PDDL 2.1, for any gap.

An action may overlap itself any number of times, so that the moments have no end. Only a few runs
of one kind are therefore *tracked*, and later ones join a *crowd*, which forgets how many they are
and when they began. Once the tracked runs are over, the crowd may end one of its own at any time.
That loses no plan, but a path through a crowd need not be one.
"""

from collections.abc import Iterator

from planner.engines.temporal.exact.events import Events, Truth, Values, interfere
from planner.engines.temporal.exact.moments import FIRST_RUN, Moment, Run, Taken, run_within
from planner.engines.temporal.exact.symbolic import (
    Constraint,
    NotLinear,
    Value,
    as_form,
    plus,
    unknown,
    value_of,
)
from planner.engines.temporal.exact.zones import NOW, ORIGIN, SAME, Zone
from translate.model.expressions import Number
from translate.model.numeric.arithmetic import Linear
from translate.model.numeric.task import Operator

PRICE = -1  # in the place of a variable


class Space:
    """It stays `complete` until it meets something that it cannot follow. `tight` says whether a
    duration has ruled an event out. So many runs of one kind are `tracked`."""

    def __init__(self, events: Events) -> None:
        self._events, self.complete, self.tight, self.tracked = events, True, False, 1

    def first(self) -> Moment | None:
        return self._in_time(Moment(self._events.init))

    def successors(self, moment: Moment) -> Iterator[Moment]:
        events = self._events
        ways = [self._end(moment, index) for index in range(len(moment.runs))]
        ways += [self._leave(moment, crowd) for crowd in moment.lone_crowds()]
        ways += [self._begin(moment, number) for number in range(len(events.actions))]
        ways += [self._appointment(moment), self._wait(moment)]
        for way in ways:
            try:
                yield from way
            except NotLinear:
                self.complete = False

    def finished(self, moment: Moment) -> Iterator[Moment]:
        """If no more actions follow, the ways in which the goal holds after all appointments."""
        events, values = self._events, moment.values
        if moment.runs or moment.crowds:
            return
        for appointment in events.appointments[moment.appointed :]:
            for truth, _ in events.cases(appointment.operator, values):
                values = events.outcome(appointment.operator, values, truth).values
        try:
            for _, constraints in events.cases_of(events.task.goal, (), values):
                yield moment.given(constraints)
        except NotLinear:
            self.complete = False

    def _taking(
        self, moment: Moment, operator: Operator, truth: Truth, taken: Taken
    ) -> Moment | None:
        values, price, touched = self._events.outcome(operator, moment.values, truth)
        if interfere(touched, moment.touched):
            return None
        return moment._replace(
            values=values,
            touched=moment.touched | touched,
            may_wait=True,
            price=plus(moment.price, price),
            path=(*moment.path, taken),
        )

    def _instant(self, moment: Moment, operator: Operator, taken: Taken) -> Iterator[Moment]:
        for truth, constraints in self._events.cases(operator, moment.values):
            if after := self._taking(moment, operator, truth, taken):
                yield after.given(constraints)

    def _appointment(self, moment: Moment) -> Iterator[Moment]:
        for event in self._events.appointments[moment.appointed :][:1]:
            time = event.time or 0
            if zone := moment.zone.where(ORIGIN, NOW, (-time, True)):
                constraints = (*moment.constraints, Constraint(moment.now.plus(Linear((), -time))))
                moment = moment._replace(zone=zone, constraints=constraints)
                moment = moment._replace(appointed=moment.appointed + 1)
                yield from self._instant(moment, event.operator, Taken(event, moment.now))

    def _begin(self, moment: Moment, number: int) -> Iterator[Moment]:
        events, event = self._events, self._events.actions[number]
        if event.end is None:
            yield from self._instant(moment, event.operator, Taken(event, moment.now))
            return
        duration = unknown(moment.unknowns)
        values = events.with_duration(moment.values, duration)
        for truth, constraints in events.cases(event.operator, values):
            bounds = [each for each in constraints if each.form.variables() == [moment.unknowns]]
            run = run_within(number, bounds, duration, moment.now)
            if run is None:
                continue
            others = [each for each in constraints if each not in bounds]
            if not isinstance(run.duration, Linear):
                others = [
                    Constraint(_fixing(x, duration, run.duration), strict) for x, strict in others
                ]
                bounds = []
            before = moment._replace(values=events.with_duration(values, run.duration))
            if after := self._taking(before, event.operator, truth, Taken(event, moment.now, run)):
                after = after._replace(constraints=(*after.constraints, *bounds))
                after = self._running(after._replace(unknowns=after.unknowns + 1), run)
                if self._may_last(after):
                    yield after.given(others)

    def _may_last(self, moment: Moment) -> bool:
        """Events at one time commute, so the starts may as well come last. After a start, only
        another start can therefore bring about what an invariant still lacks."""
        lasting = [run.action for run in (*moment.runs, *moment.crowds) if run.least < SAME]
        return all(self._events.may_last(action, moment.values) for action in lasting)

    def _running(self, moment: Moment, run: Run) -> Moment:
        """Runs of one fixed duration end in the order of their starts, so they can form a crowd."""
        if any(crowd.kind == run.kind for crowd in moment.crowds):
            return moment
        events, event = self._events, self._events.actions[run.action]
        if events.remembers(event):  # Two runs would share their memories.
            self.complete &= all(other.action != run.action for other in moment.runs)
        elif not (isinstance(run.duration, Linear) or events.counts(event)):
            if sum(other.kind == run.kind for other in moment.runs) == self.tracked:
                crowds = sorted([*moment.crowds, run], key=lambda crowd: crowd.kind)
                return moment._replace(crowds=tuple(crowds), was_crowded=True)
        at = sum(other.action <= run.action for other in moment.runs)
        times = list(range(FIRST_RUN + len(moment.runs)))
        times.insert(FIRST_RUN + at, NOW)
        runs = (*moment.runs[:at], run, *moment.runs[at:])
        return moment._replace(zone=moment.zone.with_times(times), runs=runs)

    def _leave(self, moment: Moment, crowd: Run) -> Iterator[Moment]:
        """One of the crowd ends. It may have been the last, or not."""
        event = self._events.actions[crowd.action]
        assert event.end
        moment = moment._replace(values=self._events.with_duration(moment.values, crowd.duration))
        for after in self._instant(moment, event.end, Taken(event, moment.now, crowd, is_end=True)):
            yield after._replace(crowds=tuple([x for x in moment.crowds if x is not crowd]))
            yield after

    def _end(self, moment: Moment, index: int) -> Iterator[Moment]:
        run = moment.runs[index]
        event = self._events.actions[run.action]
        assert event.end
        if (zone := moment.zone.where(FIRST_RUN + index, NOW, run.least)) is None:
            self.tight = True
            return
        lasted = plus(plus(moment.now, run.start, -1), run.duration, -1)
        times = [time for time in range(FIRST_RUN + len(moment.runs)) if time != FIRST_RUN + index]
        moment = moment._replace(
            values=self._events.with_duration(moment.values, run.duration),
            zone=zone.with_times(times),
            runs=(*moment.runs[:index], *moment.runs[index + 1 :]),
            constraints=(*moment.constraints, *_exactly(lasted)),
        )
        yield from self._instant(moment, event.end, Taken(event, moment.now, run, is_end=True))

    def _wait(self, moment: Moment) -> Iterator[Moment]:
        now = unknown(moment.unknowns)
        elapsed = now.plus(moment.now.times(-1))
        later = moment._replace(zone=moment.zone.later(), touched=frozenset(), may_wait=False)
        later = later._replace(now=now, unknowns=moment.unknowns + 1)
        later = later._replace(constraints=(*later.constraints, Constraint(elapsed, strict=True)))
        if not moment.may_wait or (in_time := self._in_time(later)) is None:
            return
        moments = [self._flowed(in_time, elapsed)]
        for run in (*moment.runs, *moment.lone_crowds()):
            moments = [kept for each in moments for kept in self._keeping(run, moment.values, each)]
        yield from moments

    def _in_time(self, moment: Moment) -> Moment | None:
        """No later than the next appointment, or than a run must end."""
        zone: Zone | None = moment.zone
        constraints = []
        for appointment in self._events.appointments[moment.appointed :][:1]:
            zone = moment.zone.where(NOW, ORIGIN, (appointment.time or 0, True))
            constraints.append(as_form(plus(appointment.time or 0, moment.now, -1)))
        for index, run in enumerate(moment.runs):
            zone = zone and zone.where(NOW, FIRST_RUN + index, run.most)
            constraints.append(as_form(plus(plus(run.start, run.duration), moment.now, -1)))
        if zone is None:
            return None
        return moment._replace(
            zone=zone, constraints=(*moment.constraints, *map(Constraint, constraints))
        )

    def _flowed(self, moment: Moment, elapsed: Linear) -> Moment:
        """The conditions of rates are about the start, so they are atoms."""
        events, values, price = self._events, list(moment.values), moment.price
        for run in moment.runs:
            invariant = events.actions[run.action].invariant
            state = events.with_duration(moment.values, run.duration)
            effects = invariant.effects if invariant else []
            costs = invariant.costs if invariant else ()
            rates = [(x.condition, x.variable, x.amount) for x in effects if x.additive]
            rates += [(condition, PRICE, amount) for condition, amount in costs]
            for condition, variable, amount in rates:
                if any(events.cases_of(condition, (), state)):
                    if isinstance(rate := value_of(amount, state), Linear):
                        raise NotLinear
                    if variable == PRICE:
                        price = plus(price, elapsed, rate)
                    else:
                        values[variable] = plus(values[variable], elapsed, rate)
        return moment._replace(values=tuple(values), price=price).given([])

    def _keeping(self, run: Run, before: Values, moment: Moment) -> Iterator[Moment]:
        """The ways in which the run's invariant holds since the last events. A comparison whose
        sides change in between may be met with equality at either end."""
        events, invariant = self._events, self._events.actions[run.action].invariant
        if invariant is None:
            return
        before, after = (events.with_duration(x, run.duration) for x in (before, moment.values))
        forced = events.conditions.conjuncts(invariant.precondition)
        moving = {}
        for number, test in events.tests_of(invariant):
            if value_of(test.formula, before) != value_of(test.formula, after):
                moving[number] = value_of(test.formula, before), value_of(test.formula, after)
                self.complete &= number in forced  # Another may turn on the way.
        for truth, constraints in events.cases(invariant, after):
            ends = [
                as_form(x).times(1 if truth[n] else -1) for n, pair in moving.items() for x in pair
            ]
            constraints = [each for each in constraints if each.form not in ends]
            values = list(moment.values)
            for effect in invariant.effects:
                if effect.variable in events.memories and truth[effect.condition]:
                    values[effect.variable] = 0
            yield moment._replace(values=tuple(values)).given(
                [*constraints, *map(Constraint, ends)]
            )


def _fixing(form: Linear, duration: Linear, value: Number) -> Linear:
    weight = dict(form.terms).get(duration.terms[0][0], 0)
    return form.plus(as_form(plus(value, duration, -1)).times(weight))


def _exactly(value: Value) -> tuple[Constraint, Constraint]:
    """That it is 0."""
    return Constraint(as_form(value)), Constraint(as_form(value).times(-1))
