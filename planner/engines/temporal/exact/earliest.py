"""How soon the goal can hold, if nothing is ever undone but by an appointment.

This is the temporal relaxed planning graph (Smith and Weld, IJCAI 1999), by Dijkstra's algorithm. A
comparison counts as true once anything has changed one of its fluents. Fractions are slow, so times
are in ticks inside, rounded down.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from heapq import heappop, heappush
from math import floor, inf, lcm
from typing import NamedTuple

from planner.engines.temporal.exact.events import Events, Values
from planner.engines.temporal.exact.symbolic import NotLinear, value_of
from translate.model.expressions import Number, whole
from translate.model.numeric.arithmetic import Linear, fixed, variables_in
from translate.model.numeric.conditions import TRUE, Gate, Test
from translate.model.numeric.task import Operator

Time = Number | float


class _Rule(NamedTuple):
    """Its head is reached so long after each of its inputs: after all, or else after any."""

    inputs: list[tuple[int, int]]
    conjunctive: bool = True
    deadline: tuple[float, int] = (inf, -1)  # and the condition that fails from then on
    operator: Operator | None = None


class Miss(NamedTuple):
    operator: Operator
    earliest: Time
    deadline: Time
    condition: int


class Estimate(NamedTuple):
    time: Time
    events: int  # in a relaxed plan, but for the ends of the running actions
    misses: list[Miss]  # of the deadlines, in that plan


class Earliest:
    """Its nodes are the task's conditions, and then the events. A test follows from any event that
    may make it true."""

    def __init__(self, events: Events) -> None:
        self._events, nodes = events, events.conditions.nodes
        times = [*map(events.shortest, events.actions), *[x.time or 0 for x in events.appointments]]
        self._scale = lcm(*{time.denominator for time in times})
        self._tests = events.tests(list(range(len(nodes))))
        self._readers = defaultdict(list)
        for number, test in self._tests:
            for variable in variables_in(test.formula):
                self._readers[variable].append(number)
        self._rules = [
            _Rule([(part, 0) for part in node.parts], node.conjunctive)
            if isinstance(node, Gate)
            else _Rule([], conjunctive=False)
            for node in nodes
        ]
        self._expiry = self._expiries()
        self._appointments = [self._add(x.operator, [], False) for x in events.appointments]
        given = {x.variable for each in events.appointments for x in each.operator.effects}
        self._has_gifts = not given.isdisjoint(events.conditions.variables([events.task.goal]))
        # By the number of the action, the course and the end of a run that has begun.
        self._running: dict[int, tuple[int, int]] = {}
        for number, (operator, end, invariant, _) in enumerate(events.actions):
            start = self._add(operator, [(operator.precondition, 0)])
            if end:
                least = self._ticks(events.shortest(events.actions[number]))
                needs = [(start, least), (end.precondition, 0)]
                needs += [(invariant.precondition, least)] if invariant and least else []
                course = self._add(invariant, [(start, 0)], False) if invariant else TRUE
                # The lower number wins a tie, so no action is begun again without need.
                self._running[number] = course, self._add(end, [], False)
                self._add(end, needs)
        self._users = defaultdict(list)
        for head, rule in enumerate(self._rules):
            for node, delay in rule.inputs:
                self._users[node].append((head, delay))
        self.size = len(self._rules) + sum(map(len, self._users.values()))

    def estimate(
        self,
        values: Values,
        now: Time,
        ends: Iterable[tuple[int, Time]],
        appointed: int,
        punctual: bool = True,
    ) -> Estimate:
        """`ends` has the running actions with their earliest ends."""
        first, last = self._ticks(now), now
        given = [(first, TRUE)]
        given += [(first, number) for number, test in self._tests if self._may_hold(test, values)]
        for action, end in ends:
            given += zip((first, self._ticks(end)), self._running[action], strict=True)
            last = max(last, end)
        pending = list(zip(self._appointments, self._events.appointments, strict=True))[appointed:]
        given += [(self._ticks(appointment.time or 0), node) for node, appointment in pending]
        times, causes = self._explore(given, punctual)
        if self._events.task.goal not in times:
            return Estimate(inf, 0, [])
        plan = self._plan(causes)
        used, misses = 0, []
        for node in plan:
            _, _, (deadline, condition), operator = self._rules[node]
            if operator and causes[node] >= 0:  # Otherwise it is an appointment, or has begun.
                used += 1
                if times[node] > deadline:
                    earliest, due = self._time(times[node]), self._time(int(deadline))
                    misses.append(Miss(operator, earliest, due, condition))
        # The plan ends with its last action, though an appointment may bring a goal about later.
        if not (pending and self._has_gifts):
            last = max(last, self._time(times[self._events.task.goal]))
        return Estimate(last, used, misses)

    def _ticks(self, time: Time) -> int:
        return floor(time * self._scale)

    def _time(self, ticks: int) -> Number:
        return whole(Fraction(ticks, self._scale))

    def _explore(
        self, given: list[tuple[int, int]], punctual: bool
    ) -> tuple[dict[int, int], dict[int, int]]:
        """The time of each node up to the goal; and for each, the input that came last."""
        heap = sorted((time, node, -1) for time, node in given)
        times: dict[int, int] = {}
        causes: dict[int, int] = {}
        waiting: dict[int, tuple[int, int]] = {}
        while heap and self._events.task.goal not in times:
            time, node, cause = heappop(heap)
            if node in times:
                continue
            times[node], causes[node] = time, cause
            for head, delay in self._users[node]:
                inputs, conjunctive, (deadline, _), _ = self._rules[head]
                count, latest = waiting.get(head, (0, 0)) if conjunctive else (len(inputs) - 1, 0)
                waiting[head] = count, latest = count + 1, max(latest, time + delay)
                if count == len(inputs) and not (punctual and latest > deadline):
                    heappush(heap, (latest, head, node))
        return times, causes

    def _plan(self, causes: dict[int, int]) -> list[int]:
        plan = [self._events.task.goal]
        seen = set(plan)
        for node in plan:
            rule = self._rules[node]
            if causes[node] >= 0:
                needs = [x for x, _ in rule.inputs] if rule.conjunctive else [causes[node]]
                plan += [need for need in dict.fromkeys(needs) if need not in seen]
                seen.update(needs)
        return plan

    def _add(
        self, operator: Operator, inputs: list[tuple[int, int]], conjunctive: bool = True
    ) -> int:
        conditions, number = self._events.conditions, len(self._rules)
        needs = [
            x
            for node, _ in inputs
            if node < len(conditions.nodes)
            for x in conditions.conjuncts(node)
        ]
        deadline = min(
            [(self._expiry[x], x) for x in needs if x in self._expiry], default=(inf, -1)
        )
        self._rules.append(_Rule(inputs, conjunctive, deadline, operator))
        for _, variable, _, amount in operator.effects:
            for test in self._readers[variable] if variable != self._events.duration else ():
                if variable >= self._events.task.atoms or self._is_positive(test) == bool(
                    fixed(amount)
                ):
                    self._rules[test].inputs.append((number, 0))
        return number

    def _is_positive(self, literal: int) -> bool:
        found = self._events.conditions.linear_test(literal)
        return found is not None and found[0].terms[0][1] > 0

    def _expiries(self) -> dict[int, int]:
        """For a literal that no action makes true, the time from which it is false for good."""
        events = self._events
        parts = [
            part for event in events.actions for part in event[:3] if isinstance(part, Operator)
        ]
        made = {(x.variable, bool(fixed(x.amount))) for part in parts for x in part.effects}
        found: dict[int, int] = {}
        for appointment in events.appointments:
            for _, variable, _, amount in appointment.operator.effects:
                for test in self._readers[variable] if variable < events.task.atoms else ():
                    if self._is_positive(test) == bool(fixed(amount)):
                        found.pop(test, None)
                    elif (variable, self._is_positive(test)) not in made:
                        found.setdefault(test, self._ticks(appointment.time or 0))
        return found

    def _may_hold(self, test: Test, values: Values) -> bool:
        if self._events.duration in variables_in(test.formula):
            return True
        try:
            value = value_of(test.formula, values)
        except (NotLinear, ZeroDivisionError):
            return True
        return isinstance(value, Linear) or (value > 0 if test.strict else value >= 0)
