"""Ground conditions as one graph of numbered nodes, each after its parts. Equal ones are shared."""

from collections.abc import Iterable
from typing import NamedTuple

from translate.model.numeric.arithmetic import (
    Formula,
    Linear,
    Values,
    evaluated,
    fixed,
    linear,
    negated,
    variables_in,
)

TRUE, FALSE = 0, 1


class Test(NamedTuple):
    """The formula is at least 0, or if `strict` above it. It fails where it divides by zero."""

    formula: Formula
    strict: bool

    def holds(self, values: Values) -> bool:
        try:
            value = evaluated(self.formula, values)
        except ZeroDivisionError:
            return False
        return value > 0 if self.strict else value >= 0


class Gate(NamedTuple):
    parts: tuple[int, ...]
    conjunctive: bool


class Conditions:
    """An atom is a variable that is 0 or 1."""

    def __init__(self) -> None:
        self.nodes: list[Test | Gate] = [Gate((), True), Gate((), False)]
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self._negations = {TRUE: FALSE, FALSE: TRUE}

    def _number(self, node: Test | Gate) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def literal(self, atom: int, positive: bool) -> int:
        form = Linear(((atom, 1),), -1) if positive else Linear(((atom, -1),), 0)
        return self._number(Test((form,), strict=False))

    def test(self, formula: Formula, strict: bool) -> int:
        test = Test(formula, strict)
        if fixed(formula) is None:
            return self._number(test)
        return TRUE if test.holds(()) else FALSE

    def comparison(self, formula: Formula, signs: set[int]) -> int:
        """The condition that the formula has one of these signs."""
        strict = 0 not in signs
        if signs in ({0}, {-1, 1}):
            both = [self.test(formula, strict), self.test(negated(formula), strict)]
            return self.gate(both, conjunctive=not strict)
        return self.test(formula if 1 in signs else negated(formula), strict)

    def gate(self, parts: Iterable[int], conjunctive: bool = True) -> int:
        """The conjunction or disjunction, with nested ones of that kind flattened."""
        flat: dict[int, None] = {}
        for part in parts:
            node = self.nodes[part]
            if isinstance(node, Gate) and node.conjunctive == conjunctive:
                flat.update(dict.fromkeys(node.parts))
            elif part in (TRUE, FALSE):
                return part
            else:
                flat[part] = None
        return next(iter(flat)) if len(flat) == 1 else self._number(Gate(tuple(flat), conjunctive))

    def conjuncts(self, condition: int) -> tuple[int, ...]:
        node = self.nodes[condition]
        return node.parts if isinstance(node, Gate) and node.conjunctive else (condition,)

    def below(self, conditions: Iterable[int]) -> list[int]:
        """They and all their parts, in order."""
        found = set(queue := list(conditions))
        for number in queue:
            if isinstance(node := self.nodes[number], Gate):
                fresh = set(node.parts) - found
                queue += fresh
                found |= fresh
        return sorted(found)

    def variables(self, conditions: Iterable[int]) -> set[int]:
        return {index for test in self.tests(conditions) for index in variables_in(test.formula)}

    def tests(self, conditions: Iterable[int]) -> list[Test]:
        """All the tests within them."""
        nodes = [self.nodes[number] for number in self.below(conditions)]
        return [node for node in nodes if isinstance(node, Test)]

    def linear_test(self, condition: int) -> tuple[Linear, bool] | None:
        """The form and its strictness, if the condition is a single linear test."""
        node = self.nodes[condition]
        if isinstance(node, Test) and (form := linear(node.formula)):
            return form, node.strict
        return None

    def negation(self, condition: int) -> int:
        """A test that may divide by zero must stand beside one that rules this out."""
        known = self._negations
        if condition in known:
            return known[condition]
        for number in self.below([condition]):
            if number in known:
                continue
            node = self.nodes[number]
            if isinstance(node, Gate):
                parts = [known[part] for part in node.parts]
                known[number] = self.gate(parts, not node.conjunctive)
            else:
                known[number] = self._number(Test(negated(node.formula), not node.strict))
        return known[condition]

    def holds(self, condition: int, values: Values) -> bool:
        for part in self.conjuncts(condition):
            node = self.nodes[part]
            holds = node.holds(values) if isinstance(node, Test) else self._gate_holds(part, values)
            if not holds:
                return False
        return True

    def _gate_holds(self, condition: int, values: Values) -> bool:
        truth: dict[int, bool] = {}
        for number in self.below([condition]):
            node = self.nodes[number]
            if isinstance(node, Test):
                truth[number] = node.holds(values)
            else:
                parts = [truth[part] for part in node.parts]
                truth[number] = all(parts) if node.conjunctive else any(parts)
        return truth[condition]
