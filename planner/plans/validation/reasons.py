"""Which atoms make a formula true or false: it has that truth wherever they have their values.

The fewer they are, the more states share one execution of a macro. So of several reasons, it takes
one that adds least to the atoms that matter anyway. Formulas are ground once, into gates, as the
same few are asked about in many states.
"""

from collections.abc import Iterable

from planner.plans.validation.evaluation import Binding, Evaluator
from translate.model.expressions import Atom
from translate.model.formulas import Comparison, Formula, Junction, Literal, names_in
from translate.support.trampoline import Call


class Cycle(Exception):
    """Derived atoms depend on each other, which takes a fixed point to decide."""


class Gate:
    """An AND or an OR over atoms, negated atoms and other gates, which may be negated too."""

    __slots__ = ("conjunctive", "inputs", "negative", "positive")

    def __init__(self, conjunctive: bool) -> None:
        self.conjunctive = conjunctive
        self.positive = self.negative = 0
        self.inputs: list[tuple[Gate, bool]] = []


TRUE, FALSE = Gate(True), Gate(False)


class Gates:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._known: dict[tuple, Gate] = {}
        self._variables: dict[int, list[str]] = {}
        self._derived: dict[Atom, Gate] = {}

    def of(self, formula: Formula, binding: Binding) -> Call[Gate]:
        evaluator = self._evaluator
        evaluator.work += 1
        if isinstance(formula, Literal):
            return (yield self._of_literal(formula, binding))
        assert not isinstance(formula, Comparison)
        if id(formula) not in self._variables:
            self._variables[id(formula)] = sorted(names_in(formula))
        key = id(formula), *map(binding.get, self._variables[id(formula)])
        if key not in self._known:
            if isinstance(formula, Junction):
                parts: Iterable[tuple[Formula, Binding]] = [(x, binding) for x in formula.parts]
            else:
                universal, variables, body = formula
                cases = evaluator.bindings(variables, body, not universal, binding, True)
                parts = ((body, case) for case in cases)
            conjunctive = (
                formula.conjunctive if isinstance(formula, Junction) else formula.universal
            )
            self._known[key] = yield self._join(parts, conjunctive)
        return self._known[key]

    def _of_literal(self, literal: Literal, binding: Binding) -> Call[Gate]:
        evaluator, atom, gate = self._evaluator, literal.atom(binding), Gate(True)
        if literal.predicate not in evaluator.changing:
            return TRUE if (yield evaluator.holds(literal, binding)) else FALSE
        if evaluator.is_basic(literal):
            bit = evaluator.bits([atom])
            gate.positive, gate.negative = (bit, 0) if literal.positive else (0, bit)
            return gate
        if atom not in self._derived:
            self._derived[atom] = Gate(True)  # before its rules, which may lead back to it
            rules = evaluator.rules[atom[0]]
            cases = [(body, evaluator.match(head, atom, {}, kinds)) for head, kinds, body in rules]
            bodies = [(body, case) for body, case in cases if case is not None]
            self._derived[atom].inputs.append(((yield self._join(bodies, False)), True))
        gate.inputs.append((self._derived[atom], literal.positive))
        return gate

    def _join(self, parts: Iterable[tuple[Formula, Binding]], conjunctive: bool) -> Call[Gate]:
        neutral, decisive = (TRUE, FALSE) if conjunctive else (FALSE, TRUE)
        inputs = []
        for part in parts:
            other = yield self.of(*part)
            if other is decisive:
                return decisive
            if other is not neutral:
                inputs.append(other)
        if len(inputs) < 2:
            return inputs[0] if inputs else neutral
        gate = Gate(conjunctive)
        for other in inputs:
            size = other.positive.bit_count() + other.negative.bit_count() + len(other.inputs)
            if other.conjunctive == conjunctive or size == 1:
                gate.positive |= other.positive
                gate.negative |= other.negative
                gate.inputs += other.inputs
            else:
                gate.inputs.append((other, True))
        return gate


class Reasons:
    """For one state. `known` has the bits that matter anyway."""

    def __init__(self, state: int, known: int = 0) -> None:
        self._state, self.known, self.work = state, known, 0
        self._found: dict[Gate, tuple[bool, int] | None] = {}

    def of(self, gate: Gate) -> Call[tuple[bool, int]]:
        """Its truth, and the bits of the reason. Raises Cycle."""
        self.work += 1
        if gate not in self._found:
            self._found[gate] = None
            self._found[gate] = yield from self._decide(gate)
        if found := self._found[gate]:
            return found
        raise Cycle

    def _decide(self, gate: Gate) -> Call[tuple[bool, int]]:
        # One false input decides an AND, and one true input an OR.
        state = ~self._state if gate.conjunctive else self._state
        deciding = gate.positive & state | gate.negative & ~state
        deciding = deciding & self.known or deciding
        best, every = deciding & -deciding or None, gate.positive | gate.negative
        for other, sign in gate.inputs:
            if best is not None and not best & ~self.known:
                break
            truth, bits = yield self.of(other)
            if (truth == sign) == gate.conjunctive:
                every |= bits
            elif (
                best is None or (bits & ~self.known).bit_count() < (best & ~self.known).bit_count()
            ):
                best = bits
        return (gate.conjunctive, every) if best is None else (not gate.conjunctive, best)
