"""Checks a timed plan event by event, with the semantics of PDDL 2.1 and 2.2 as VAL has them.

Events within a tenth of the tolerance of each other are one *happening*. They all read the state
before it, and must not interfere. An invariant must hold from each happening to the next.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple

from planner.plans.macro_plan import MacroPlan, Step
from planner.plans.validation.execution import InvalidPlan, Unmet
from planner.plans.validation.referee import Referee
from planner.plans.validation.score import Score
from planner.plans.validation.state import Facts, State
from planner.plans.validation.timed_world import Result, Run, TimedWorld
from planner.plans.writer import rounded
from translate.model.expressions import Atom, Number, show_atom
from translate.model.task import Action, LiftedTask
from translate.support.checkpoint import checkpoint


class _Event(NamedTuple):
    time: Number
    run: Run
    action: Action
    label: str  # such as "the start of "

    def __str__(self) -> str:
        if not self.run.number:
            return self.label
        return f"{self.label}step {self.run.number}, {self.run.step}"


class Happenings:
    def __init__(self, task: LiftedTask, tolerance: Number) -> None:
        self._task, self._tolerance, self._world = task, tolerance, TimedWorld(task)
        self._running: dict[Run, _Event] = {}  # with its start
        self._now: Number = 0
        self._referee = Referee(task, self._world)
        self._memory = self._referee.blank

    def score(self, plan: MacroPlan) -> Score:
        """The metric reads the fluents when the last action has ended. Raises InvalidPlan."""
        events = self._events(plan)
        makespan = max((event.time for event in events if event.run.number), default=0)
        world, values = self._world, None
        self._observe()
        for happening in self._grouped(events):
            checkpoint()
            if values is None and (happening[0].time > makespan or not plan):
                values = dict(world.values)
            self._wait(happening[0].time)
            self._take(happening)
            self._observe()
        with self._blaming(None, "when all is done"):
            world.require_goal()
            broken = self._referee.verdict(self._memory)
            return world.score(world.values if values is None else values, makespan, broken)

    def _observe(self) -> None:
        self._memory = self._referee.observe(self._memory, time=self._now)
        with self._blaming(None, "in the state that follows"):
            self._referee.require_unbroken(self._memory)

    def _events(self, plan: MacroPlan) -> list[_Event]:
        events = []
        for each in self._task.appointments:
            label = f"the timed change of {show_atom(each.target)}"
            events.append(_Event(each.time, Run(0, Step(""), {}, None), each.action(), label))
        for number, step in enumerate(plan, 1):
            checkpoint()
            try:
                events += self._events_of(number, step)
            except Unmet as unmet:
                error = InvalidPlan(f"step {number}, {step}: {unmet}", number, (), unmet.conditions)
                error.time = step.time
                raise error from None
        return sorted(events, key=lambda event: event.time)

    def _events_of(self, number: int, step: Step) -> list[_Event]:
        action, binding = self._world.bind(step)
        run = Run(number, step, binding, self._world.durative.get(step.name))
        if step.time is None:
            raise Unmet("it has no time, which a task with time needs, as in 0: (move a b) [5]")
        if step.time < 0 or (step.duration or 0) < 0:
            raise Unmet("its time and its duration cannot be negative")
        if run.durative is None:
            return [_Event(step.time, run, action, "")]
        if step.duration is None:
            raise Unmet("it has no duration, which a durative action needs")
        start = _Event(step.time, run, run.durative.start, "the start of ")
        return [start, _Event(step.time + step.duration, run, run.durative.end, "the end of ")]

    def _grouped(self, events: list[_Event]) -> list[list[_Event]]:
        groups: list[list[_Event]] = []
        for event in events:
            if not groups or 10 * (event.time - groups[-1][0].time) > self._tolerance:
                groups.append([])
            groups[-1].append(event)
        return groups

    def _wait(self, until: Number) -> None:
        world, rates = self._world, defaultdict[Atom, Number](int)
        for run, start in self._running.items():
            with self._blaming(run, f"during {start._replace(label='')}"):
                for term, rate in world.rates(run):
                    rates[term] += rate
        reached = self._now
        for blamed, moment in self._moments(rates, until):
            world.flow(rates, moment - reached)
            self._now, reached = blamed, moment
            if rates:
                self._observe()
            for run, start in self._running.items():
                with self._blaming(run, f"during {start._replace(label='')}"):
                    world.keep(run)
        world.flow(rates, until - reached)
        self._now = until

    def _moments(self, rates: dict[Atom, Number], until: Number) -> list[tuple[Number, Number]]:
        """Between the times at which a comparison may turn, one moment stands for all. Each comes
        after the time from which it does so."""
        if not rates:
            return [(self._now, self._now)]
        turns = {self._now + delay for x in self._running for delay in self._world.turns(x, rates)}
        times = sorted({self._now, until, *[time for time in turns if self._now < time < until]})
        between = [(start, Fraction(start + end) / 2) for start, end in pairwise(times)]
        return sorted([(time, time) for time in times[1:-1]] + between)

    def _take(self, happening: list[_Event]) -> None:
        results = []
        for event in happening:
            run, is_start = event.run, event.label == "the start of "
            with self._blaming(run, str(event)):
                if is_start:
                    self._world.begin(run, self._tolerance)
                results.append(self._world.result(run, event.action))
        for event, other, touched in _clashes(happening, results, self._world):
            with self._blaming(event.run, str(event)):
                raise Unmet(f"it coincides with {other}, and both touch {show_atom(touched)}")
        self._world.apply(results)
        for event in happening:
            if event.run.durative and self._running.pop(event.run, None) is None:
                self._running[event.run] = event

    @contextmanager
    def _blaming(self, run: Run | None, what: str) -> Iterator[None]:
        try:
            yield
        except Unmet as unmet:
            message = f"at time {rounded(self._now)}, {what}: {unmet}"
            error = InvalidPlan(message, (run and run.number) or None, (), unmet.conditions)
            error.time = self._now
            error.state = State(Facts(frozenset(), {}), self._world.facts())
            raise error from None


def _clashes(
    events: list[_Event], results: list[Result], world: TimedWorld
) -> Iterator[tuple[_Event, _Event, Atom]]:
    """Two events may both add an atom, both delete it, or both increase or decrease a fluent.
    Neither may change what the other reads."""
    ways = defaultdict(list)
    for index, result in enumerate(results):
        for target, way in result.writes():
            ways[target].append((index, way))
    for target, writers in ways.items():
        kinds = {way for _, way in writers}
        for (one, way), (other, other_way) in combinations(writers, 2) if kinds - {"add"} else ():
            if one != other and (way != other_way or way == "set"):
                yield events[other], events[one], target
    by_name = defaultdict(list)
    for target in ways if len(events) > 1 else ():
        by_name[target[0]].append(target)
    for index, event in enumerate(events if by_name else ()):
        for target in world.read_among(event.action, results[index], ways, by_name):
            for writer, _ in ways[target]:
                if writer != index:
                    later, earlier = max(index, writer), min(index, writer)
                    yield events[later], events[earlier], target
