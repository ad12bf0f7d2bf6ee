"""Ground conditions as one graph of numbered nodes, each after its parts. Equal ones are shared."""

from collections.abc import Iterable
from typing import NamedTuple

from translate.model.numeric.arithmetic import (
    Formula,
    Linear,
    Values,
    combined,
    constant,
    fixed,
    value_of,
    variables_in,
)

TRUE, FALSE = 0, 1


class Test(NamedTuple):
    """The formula is at least 0, or if `strict` above it. It fails where it divides by zero."""

    formula: Formula
    strict: bool

    def holds(self, values: Values) -> bool:
        try:
            value = value_of(self.formula, values)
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
        return self._number(Test((Linear(((atom, 1 if positive else -1),), -positive),), False))

    def comparison(self, formula: Formula, relation: str) -> int:
        if relation in ("=", "!="):
            both = formula, combined(constant(0), "-", formula)
            weak = relation == "="
            return self.gate([self.comparison(x, ">=" if weak else ">") for x in both], weak)
        test = Test(formula, relation == ">")
        return self._number(test) if fixed(formula) is None else int(not test.holds(()))

    def gate(self, parts: Iterable[int], conjunctive: bool = True) -> int:
        flat: dict[int, None] = {}
        for part in parts:
            node = self.nodes[part]
            if isinstance(node, Gate) and node.conjunctive == conjunctive:
                flat.update(dict.fromkeys(node.parts))
            elif part <= FALSE:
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
                queue += (fresh := set(node.parts) - found)
                found |= fresh
        return sorted(found)

    def variables(self, conditions: Iterable[int]) -> set[int]:
        nodes = map(self.nodes.__getitem__, self.below(conditions))
        return {x for node in nodes if isinstance(node, Test) for x in variables_in(node.formula)}

    def negation(self, condition: int) -> int:
        """A test that may divide by zero must stand beside one that rules this out."""
        known = self._negations
        for number in () if condition in known else self.below([condition]):
            if number not in known:
                node = self.nodes[number]
                if isinstance(node, Gate):
                    known[number] = self.gate(
                        map(known.__getitem__, node.parts), not node.conjunctive
                    )
                else:
                    opposite = combined(constant(0), "-", node.formula)
                    known[number] = self._number(Test(opposite, not node.strict))
        return known[condition]

    def holds(self, condition: int, values: Values) -> bool:
        for part in self.conjuncts(condition):
            node = self.nodes[part]
            if not (
                node.holds(values) if isinstance(node, Test) else self._gate_holds(part, values)
            ):
                return False
        return True

    def _gate_holds(self, condition: int, values: Values) -> bool:
        truth: dict[int, bool] = {}
        for number in self.below([condition]):
            node = self.nodes[number]
            if isinstance(node, Test):
                truth[number] = node.holds(values)
            else:
                truth[number] = (all if node.conjunctive else any)(truth[x] for x in node.parts)
        return truth[condition]
