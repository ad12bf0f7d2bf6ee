"""Takes a numeric task apart into a classical one and its *resources*, such as fuel or load.

The lifted searches plan the classical task, and take only the steps that the resources allow. That
needs each comparison to be a conjunct of a precondition, and each effect on what those read to be
plain.
"""

from collections.abc import Callable
from typing import NamedTuple

from translate.compilations.action_costs import with_action_costs
from translate.model.expressions import ZERO, Atom, Expression, Number, folded, terms_in
from translate.model.formulas import Change, Comparison, conjunction, operands
from translate.model.task import Action, LiftedTask

Pattern = tuple[int, ...]  # a relation or function, then objects and variables; `~i` is variable i
Arithmetic = tuple[float | Pattern | str, ...]  # an expression with numbers in place of names
Move = tuple[Pattern, int]  # a term, with 1 for up or -1 for down
ANY_SIGN = frozenset({-1, 0, 1})


class Test(NamedTuple):
    """It holds if the difference has one of the signs. Each of the `remedies` may make it hold."""

    difference: Arithmetic
    signs: frozenset[int]
    remedies: tuple[Move, ...] = ()

    def terms(self) -> list[Pattern]:
        return [item for item in self.difference if isinstance(item, tuple)]


class Update(NamedTuple):
    target: Pattern
    is_additive: bool  # whether the amount is added, or is the new value
    amount: Arithmetic
    moves: tuple[Move, ...]


def has_only_resources(task: LiftedTask) -> bool:
    conjuncts = [test for action in task.actions for test in _tests_of(action)]
    if task.is_timed or len(conjuncts) < len(task.comparisons()):
        return False
    read = _read_functions(task)
    effects = [effect for action in task.actions for effect in action.effects]
    doubtful = [change for effect in effects if not effect.is_plain for change in effect.changes]
    return not any(change.target[0] in read for change in doubtful)


def without_resources(task: LiftedTask) -> LiftedTask:
    """Its actions cost what they add to the metric, if that is the same in all states; else 1."""

    def keeping(functions: set[str]) -> list[Action]:
        actions = []
        for action in task.actions:
            needs = [x for x in operands(action.precondition) if not isinstance(x, Comparison)]
            effects = [
                effect._replace(changes=[x for x in effect.changes if x.target[0] in functions])
                for effect in action.effects
            ]
            effects = [effect for effect in effects if effect.literals or effect.changes]
            actions.append(Action(action.name, action.parameters, conjunction(*needs), effects))
        return actions

    measured = {term[0] for term in terms_in(task.metric or ZERO)}
    priced = with_action_costs(task._replace(actions=keeping(measured))).task
    return task._replace(actions=keeping(set()), metric=None) if priced.is_numeric else priced


class Resources:
    """The functions below `boundary` are static. So are, for a search, those that no test reads."""

    def __init__(self, task: LiftedTask, objects: dict[str, int]) -> None:
        self._task, self._objects = task, objects
        self._changing = _read_functions(task) & task.changed_functions()
        expressions = [test.difference for test in task.comparisons()]
        expressions += [(change.target, *change.amount) for change in task.changes()]
        names = {term[0] for expression in expressions for term in terms_in(expression)}
        ordered = sorted(names - self._changing) + sorted(self._changing)
        self._functions = {name: number for number, name in enumerate(ordered)}
        self.boundary = len(names) - len(self._changing)

    def first_values(self, changing: bool) -> list[tuple[Pattern, float]]:
        return [
            (self._pattern(term, {}), _as_double(value))
            for term, value in self._task.values.items()
            if term[0] in self._functions and (term[0] in self._changing) == changing
        ]

    def of(self, number: int) -> tuple[list[Test], list[Update]]:
        """What an action asks and does. Each of its effects must have a value."""
        action = self._task.actions[number]
        slots = {name: ~index for index, name in enumerate(action.parameters)}
        changes = [x for effect in action.effects if effect.is_plain for x in effect.changes]
        tests = [self._test(test, slots) for test in _tests_of(action)]
        for change in changes:
            is_counter = change.target[0] in self._task.counters  # It has a value from the start.
            needed = change.amount if is_counter else change.new_value
            tests.append(Test(self._numbered(needed, slots), ANY_SIGN))
        updates = [self._update(x, slots) for x in changes if x.target[0] in self._changing]
        return tests, updates

    def _test(self, test: Comparison, slots: dict[str, int]) -> Test:
        helpful = sorted(test.signs - {0}) or [-1, 1]
        remedies = [
            (self._pattern(term, slots), way * pull)
            for term, pull in _pulls(test.difference, self._changing.__contains__)
            for way in helpful
        ]
        difference = self._numbered(test.difference, slots)
        return Test(difference, frozenset(test.signs), tuple(dict.fromkeys(remedies)))

    def _update(self, change: Change, slots: dict[str, int]) -> Update:
        target, ways, amount = self._pattern(change.target, slots), [1, -1], change.new_value
        if change.is_additive:
            sign = 1 if change.operation == "increase" else -1
            amount = (*change.amount, sign, "*")
            ways = ways if self._may_be_negative(change.amount) else [sign]
        moves = tuple([(target, way) for way in ways])
        return Update(target, change.is_additive, self._numbered(amount, slots), moves)

    def _may_be_negative(self, amount: Expression) -> bool:
        functions = {term[0] for term in terms_in(amount)}
        numbers = [item for item in amount if not isinstance(item, tuple | str)]
        numbers += [value for term, value in self._task.values.items() if term[0] in functions]
        is_doubtful = "-" in amount or not functions.isdisjoint(self._changing)
        return is_doubtful or any(number.numerator < 0 for number in numbers)

    def _numbered(self, expression: Expression, slots: dict[str, int]) -> Arithmetic:
        def numbered(item: Number | Atom | str) -> float | Pattern | str:
            if isinstance(item, tuple):
                return self._pattern(item, slots)
            return item if isinstance(item, str) else _as_double(item)

        return tuple(map(numbered, expression))

    def _pattern(self, term: Atom, slots: dict[str, int]) -> Pattern:
        arguments = [slots[name] if name in slots else self._objects[name] for name in term[1:]]
        return self._functions[term[0]], *arguments


def _tests_of(action: Action) -> list[Comparison]:
    return [part for part in operands(action.precondition) if isinstance(part, Comparison)]


def _read_functions(task: LiftedTask) -> set[str]:
    """Those that comparisons read, and those that these are computed from."""
    read = {term[0] for test in task.comparisons() for term in terms_in(test.difference)}
    before = None
    while before != len(read):
        before = len(read)
        amounts = [change.amount for change in task.changes() if change.target[0] in read]
        read.update(term[0] for amount in amounts for term in terms_in(amount))
    return read


def _pulls(expression: Expression, is_changing: Callable[[str], bool]) -> list[tuple[Atom, int]]:
    """Its changing terms, each with 1 if it raises the value and -1 if it lowers it. Static terms
    are taken to be positive. If they are not, a remedy is missed, and the search may fail."""
    Pulls = list[tuple[Atom, int]]

    def operand(item: Number | Atom) -> Pulls:
        return [(item, 1)] if isinstance(item, tuple) and is_changing(item[0]) else []

    def apply(left: Pulls, operator: str, right: Pulls) -> Pulls:
        sign = -1 if operator in "-/" else 1
        return left + [(term, sign * pull) for term, pull in right]

    pulls = folded(expression, operand, apply)
    if any(item < 0 for item in expression if not isinstance(item, tuple | str)):
        pulls += [(term, -pull) for term, pull in pulls]
    return pulls


def _as_double(value: Number) -> float:
    try:
        return float(value)
    except OverflowError:
        return float("nan")
