"""The ground starts, ends and appointments of a task, and what each does to symbolic values."""

from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from planner.engines.temporal.exact.symbolic import Constraint, Value, plus, value_of
from translate.compilations.compression import Kind, as_kind
from translate.compilations.events import as_events
from translate.grounding.narrowing import Growth
from translate.grounding.numeric import with_all_effects, without_irrelevant_effects
from translate.model.expressions import DURATION, TOTAL_TIME, ZERO, Number, replaced, show_atom
from translate.model.numeric.arithmetic import Linear, fixed, variables_in
from translate.model.numeric.conditions import TRUE, Gate, Test
from translate.model.numeric.task import NumericTask, Operator
from translate.model.task import MEMORY, LiftedTask
from translate.model.way_back import Compiled

Values = tuple[Value, ...]
Truth = dict[int, bool]  # of conditions
READ, ADD, DELETE, SET = range(4)


def ground_events(timed: LiftedTask) -> Generator[Growth, None, "Events"]:
    """Raises Unsolvable."""
    metric = replaced(timed.metric or (), {TOTAL_TIME: ZERO})
    task = yield from with_all_effects(Compiled(as_events(timed)._replace(metric=metric)))
    return Events(timed, task)


class Event(NamedTuple):
    """A plain action or an appointment; or a start, which has an `end`. If it has no `invariant`,
    that can never hold."""

    operator: Operator
    end: Operator | None = None
    invariant: Operator | None = None
    time: Number | None = None  # of an appointment


class Outcome(NamedTuple):
    values: Values
    price: Value
    touched: frozenset[tuple[int, int]]  # variables, each with READ, ADD, DELETE or SET


class Events:
    def __init__(self, timed: LiftedTask, unpruned: NumericTask) -> None:
        self.task = task = without_irrelevant_effects(unpruned)
        self.conditions = task.conditions
        # What nothing reads stays out of the states, but its writers still interfere.
        self._all_effects = {operator.words: operator.effects for operator in unpruned.operators}
        known = {operator.words: operator for operator in task.operators + task.idle}
        self.appointments = [
            Event(known[f"(at){number}",], time=each.time)
            for number, each in enumerate(timed.appointments)
        ]
        self.actions: list[Event] = []
        for (name, *arguments), operator in known.items():
            if name.startswith("(start"):
                end, invariant = (
                    known.get((as_kind(name, x), *arguments)) for x in (Kind.END, Kind.INVARIANT)
                )
                self.actions += [Event(operator, end, invariant)] if end else []
            elif name[0] != "(":
                self.actions.append(Event(operator))
        names = list(enumerate(task.names))
        self.duration = next((at for at, name in names if name == show_atom(DURATION)), -1)
        self.memories = {at for at, name in names if name.startswith(f"({MEMORY}")}
        begun = {at for at, name in names if name.startswith("((begun)")}
        self._private = {self.duration, *self.memories, *begun}
        self.init: Values = tuple([1 if at in begun else x for at, x in enumerate(task.init)])
        self._below = cache(lambda roots: self.conditions.below(roots))
        starts = [event.operator for event in self.actions if event.end]
        started = {(x.variable, bool(fixed(x.amount))) for start in starts for x in start.effects}
        # By action, the literals of its invariant that no start makes true.
        self._lasting = [self._literals(event.invariant) - started for event in self.actions]

    def _literals(self, invariant: Operator | None) -> set[tuple[int, bool]]:
        found = set()
        for part in self.conditions.conjuncts(invariant.precondition) if invariant else ():
            form, _ = self.conditions.linear_test(part) or (Linear(()), False)
            if len(form.terms) == 1 and form.terms[0][0] < self.task.atoms:
                found.add((form.terms[0][0], form.terms[0][1] > 0))
        return found

    def cases(self, operator: Operator, values: Values) -> Iterator[tuple[Truth, list[Constraint]]]:
        """Each way in which its conditions may turn out so that it applies, and what that takes."""
        return self.cases_of(operator.precondition, operator.conditions(), values)

    def cases_of(
        self, needed: int, others: Sequence[int], values: Values
    ) -> Iterator[tuple[Truth, list[Constraint]]]:
        """A comparison that depends on unknown times is tried both ways, unless it is needed."""
        forced, numbers = self.conditions.conjuncts(needed), self._below((needed, *others))
        truth: Truth = {}
        undecided = []
        for number, test in self.tests(numbers):
            try:
                value = value_of(test.formula, values)
            except ZeroDivisionError:
                value = -1
            if isinstance(value, Linear):
                undecided.append((number, Constraint(value, test.strict)))
            else:
                truth[number] = value > 0 if test.strict else value >= 0
                if number in forced and not truth[number]:
                    return
        for choice in product(*[[True] if x in forced else [True, False] for x, _ in undecided]):
            constraints = []
            for (number, (form, strict)), holds in zip(undecided, choice, strict=True):
                truth[number] = holds
                constraints.append(Constraint(form if holds else form.times(-1), strict == holds))
            for number in numbers:
                if isinstance(gate := self.conditions.nodes[number], Gate):
                    truth[number] = (all if gate.conjunctive else any)(truth[x] for x in gate.parts)
            if truth[needed]:
                yield dict(truth), constraints

    def tests(self, numbers: list[int]) -> list[tuple[int, Test]]:
        nodes = [(number, self.conditions.nodes[number]) for number in numbers]
        return [(number, node) for number, node in nodes if isinstance(node, Test)]

    def tests_of(self, operator: Operator) -> list[tuple[int, Test]]:
        return self.tests(self._below((operator.precondition, *operator.conditions())))

    def outcome(self, operator: Operator, values: Values, truth: Truth) -> Outcome:
        after = list(values)
        read = self.conditions.variables([operator.precondition])
        for condition, variable, additive, amount in operator.effects:
            if truth[condition] and variable != self.duration:
                value = value_of(amount, values)
                after[variable] = plus(after[variable], value) if additive else value
        touched = set()
        for condition, variable, additive, amount in self._all_effects[operator.words]:
            if condition == TRUE or truth.get(condition):
                if variable < self.task.atoms:
                    touched.add((variable, ADD if fixed(amount) else DELETE))
                else:
                    touched.add((variable, ADD if additive else SET))
                read.update(variables_in(amount))
        touched.update((variable, READ) for variable in read)
        public = frozenset([pair for pair in touched if pair[0] not in self._private])
        return Outcome(
            self.with_duration(tuple(after), 0), self.price(operator, values, truth), public
        )

    def price(self, operator: Operator, values: Values, truth: Truth) -> Value:
        total: Value = 0
        for condition, amount in operator.costs:
            if truth[condition]:
                total = plus(total, value_of(amount, values))
        return total

    def with_duration(self, values: Values, duration: Value) -> Values:
        at = self.duration
        return values if at < 0 else (*values[:at], duration, *values[at + 1 :])

    def shortest(self, event: Event) -> Number:
        """By the bounds that no state changes."""
        least: Number = 0
        for part in self.conditions.conjuncts(event.operator.precondition):
            form, _ = self.conditions.linear_test(part) or (Linear(()), False)
            if form.variables() == [self.duration] and form.terms[0][1] > 0:
                least = max(least, -Fraction(form.constant) / form.terms[0][1])
        return least

    def may_last(self, action: int, values: Values) -> bool:
        """Whether its invariant holds, or further starts may make it hold."""
        is_met = all(values[atom] == truth for atom, truth in self._lasting[action])
        return is_met and self.actions[action].invariant is not None

    def remembers(self, event: Event) -> bool:
        """Whether its end depends on what held at its start."""
        return any(effect.variable in self.memories for effect in event.operator.effects)

    def counts(self, event: Event) -> bool:
        """Whether the number of its runs shows in a fluent, or in a price for their time."""
        parts = [part for part in (event.operator, event.invariant, event.end) if part]
        rates = [amount for _, amount in event.invariant.costs] if event.invariant else []
        adds = any(effect.additive for part in parts for effect in part.effects)
        return adds or any(fixed(rate) != 0 for rate in rates)


def interfere(one: frozenset[tuple[int, int]], other: frozenset[tuple[int, int]]) -> bool:
    """As in PDDL 2.1: only reads commute with each other, and adds, and deletes."""
    ways = READ, ADD, DELETE, SET
    return any((x, way) in other for x, own in one for way in ways if way != own or way == SET)
