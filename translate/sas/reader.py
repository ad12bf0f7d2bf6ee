"""Reads an output.sas of version 3, ours or Fast Downward's."""

from translate.compilations.whole_costs import MAX_COST
from translate.reading.source import Source
from translate.sas.task import BASIC, Names, SASTask, Variable, first_facts
from translate.support.checkpoint import checkpoint
from translate.support.errors import InputError, UnsupportedError
from translate.tables.operators import Operators


class SASError(InputError):
    """A malformed SAS file. Fast Downward has an exit code of its own for it."""


def is_sas(source: Source) -> bool:
    return source.text[:200].lstrip().startswith("begin_version")


def parse_sas(source: Source) -> SASTask:
    return _Reader(source).task()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._start = self._next = 0
        self._variables: list[Variable] = []
        self._first = [0]

    def task(self) -> SASTask:
        """Reads the whole file, section by section."""
        self._word("begin_version")
        if self._number("the version") != 3:
            raise self._error("only version 3 of the SAS format is supported", UnsupportedError)
        self._word("end_version")
        self._word("begin_metric")
        metric = bool(self._number("0 or 1", high=1))
        self._word("end_metric")
        self._variables = [self._variable() for _ in range(self._number("a count of variables"))]
        self._first = first_facts(self._variables)
        mutexes = [self._mutex_group() for _ in range(self._number("a count of mutex groups"))]
        self._word("begin_state")
        init = [self._fact(v, self._number("a value")) for v in range(len(self._variables))]
        self._word("end_state")
        self._word("begin_goal")
        goal = list(self._partial_state().values())
        self._word("end_goal")
        operators, axioms = Operators(), Operators()
        count = self._number("a count of operators")
        names = [self._operator(operators, index, metric) for index in range(count)]
        for _ in range(self._number("a count of axioms")):
            self._axiom(axioms, init)
        if self._source.text[self._next :].strip():
            raise self._error(f"expected the end of the file, found '{self._line('')[:40]}'")
        return SASTask(
            self._variables,
            init,
            goal,
            operators,
            Names.of(names),
            axioms=axioms,
            mutexes=mutexes,
            metric=metric,
        )

    def _variable(self) -> Variable:
        self._word("begin_variable")
        name = self._line("the name of a variable")
        layer = self._number("an axiom layer", low=BASIC, high=2**30)
        size = self._number("the size of the domain", low=1)
        if layer != BASIC and size != 2:
            raise self._error("a derived variable must have two values")
        values = [self._line("the name of a value") for _ in range(size)]
        self._word("end_variable")
        return Variable(name, values, layer)

    def _mutex_group(self) -> list[int]:
        self._word("begin_mutex_group")
        facts = [self._fact(*self._pair()) for _ in range(self._number("a count of facts"))]
        self._word("end_mutex_group")
        return list(dict.fromkeys(facts))

    def _operator(self, table: Operators, index: int, metric: bool) -> str:
        """Appends the next operator to the table, and returns its name."""
        self._word("begin_operator")
        name = " ".join(self._line("the name of an operator").lower().split())
        if any(character in name for character in "();"):
            raise self._error("the name of an operator cannot hold parentheses or ';'")
        pre = self._partial_state()
        effects: list[tuple[int, list[int]]] = []
        changed = set()
        for _ in range(self._number("a count of effects")):
            numbers = self._numbers("an effect")
            if len(numbers) < 4 or len(numbers) != 2 * numbers[0] + 4:
                raise self._error("expected an effect: conditions, variable, old and new value")
            variable, old, new = numbers[-3:]
            fact = self._fact(variable, new)
            if self._variables[variable].axiom_layer != BASIC:
                raise self._error("an operator cannot change a derived variable")
            if old != -1:
                self._require(pre, variable, old)
            pairs = zip(numbers[1:-3:2], numbers[2:-3:2], strict=True)
            condition = list(dict.fromkeys(self._fact(*pair) for pair in pairs))
            # Of the effects on one variable that fire, the last one counts.
            if variable in changed and not condition:
                values = range(*self._first[variable : variable + 2])
                effects = [x for x in effects if x[0] == fact or x[0] not in values]
            changed.add(variable)
            effects.append((fact, condition))
        cost = self._number("a cost", high=MAX_COST)
        self._word("end_operator")
        table.append(pre.values(), effects, cost if metric else 1, index)
        return name

    def _axiom(self, table: Operators, init: list[int]) -> None:
        self._word("begin_rule")
        body = [self._pair() for _ in range(self._number("a count of conditions"))]
        variable, _, value = self._numbers("a variable, its old and its new value", 3)
        head, layer = self._fact(variable, value), self._variables[variable].axiom_layer
        if layer == BASIC:
            raise self._error("an axiom must set a derived variable")
        # Older files also spell out when a variable keeps its default, which adds nothing.
        if head != init[variable]:
            for other, needed in body:
                below = self._variables[other].axiom_layer
                if below > layer or (below == layer and self._fact(other, needed) == init[other]):
                    raise self._error("the axiom does not respect the axiom layers")
            table.append(dict.fromkeys(self._fact(*pair) for pair in body), [(head, ())])
        self._word("end_rule")

    def _partial_state(self) -> dict[int, int]:
        state: dict[int, int] = {}
        for _ in range(self._number("a count of facts")):
            self._require(state, *self._pair())
        return state

    def _require(self, state: dict[int, int], variable: int, value: int) -> None:
        fact = self._fact(variable, value)
        if state.setdefault(variable, fact) != fact:
            raise self._error(f"variable {variable} is required to have two values")

    def _pair(self) -> tuple[int, int]:
        variable, value = self._numbers("a variable and a value", 2)
        self._fact(variable, value)
        return variable, value

    def _fact(self, variable: int, value: int) -> int:
        if not 0 <= variable < len(self._variables):
            raise self._error(f"there is no variable {variable}")
        if not 0 <= value < len(self._variables[variable].values):
            raise self._error(f"variable {variable} has no value {value}")
        return self._first[variable] + value

    def _number(self, what: str, low: int = 0, high: int = 2**31) -> int:
        (value,) = self._numbers(what, 1)
        if not low <= value <= high:
            raise self._error(f"expected {what}, found {value}")
        return value

    def _numbers(self, what: str, count: int = 0) -> list[int]:
        line = self._line(what)
        try:
            numbers = [int(word) for word in line.split()]
        except ValueError:
            numbers = []
        if not numbers or (count and len(numbers) != count):
            raise self._error(f"expected {what}, found '{line[:40]}'")
        return numbers

    def _word(self, word: str) -> None:
        checkpoint()
        if (line := self._line(word)) != word:
            raise self._error(f"expected {word}, found '{line[:40]}'")

    def _line(self, what: str) -> str:
        text = self._source.text
        while self._next < len(text):
            self._start = self._next
            self._next = text.find("\n", self._start) + 1 or len(text)
            if line := text[self._start : self._next].strip():
                return line
        raise self._error(f"expected {what}, but the file ends here")

    def _error(self, cause: str, kind: type[InputError] = SASError) -> InputError:
        return self._source.error(self._start, cause, kind)
