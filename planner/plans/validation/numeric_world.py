"""What a step does to atoms and numbers, according to the PDDL itself.

A step is read in one state, but symbolically: the result says where else it does the same.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.validation.evaluation import Binding, Evaluator
from planner.plans.validation.execution import TooHardToCheck, Unmet
from planner.plans.validation.pddl_world import Firing, PDDLWorld
from planner.plans.validation.score import Broken, Score, preference_scores
from translate.model.expressions import (
    CONSTANT,
    TOTAL_TIME,
    Atom,
    Expression,
    Form,
    Number,
    added,
    bit_size,
    bound,
    folded,
    show_atom,
    sign_of,
    value_of,
    whole,
)
from translate.model.formulas import (
    OPERATIONS,
    Comparison,
    Literal,
    Quantified,
    nodes_in,
)
from translate.model.rules import violations
from translate.model.task import Action, LiftedTask

MAX_BITS = 100_000  # of a value
EVERY_BIT = -1
_DEFINED = "((defined))"  # No PDDL is printed like this.


class Test(NamedTuple):
    """It passes where the form has one of the signs."""

    form: Form
    signs: set[int]


class Reading(NamedTuple):
    """It holds where the bits that it has `read` are as they were, and its tests pass."""

    read: int
    written: int
    result: int
    tests: list[Test]
    updates: dict[Atom, Form]


def evaluated(form: Form, values: dict[Atom, Number]) -> Number:
    return sum(weight * values[term] for term, weight in form.items())


def within_limit(value: Number) -> Number:
    if bit_size(value) > MAX_BITS:
        raise TooHardToCheck(f"the plan makes a number of more than {MAX_BITS:,} bits")
    return whole(value)


def _definedness(term: Atom) -> Atom:
    """The atom that says that a fluent, which started without a value, has got one."""
    return (_DEFINED, *term)


class _Values(dict[Atom, Number]):
    """A counter that has not been set is 0."""

    counters: frozenset[str]

    def __missing__(self, term: Atom) -> Number:
        if term[0] not in self.counters:
            raise KeyError(term)
        return 0


def _value(expression: Expression, values: _Values, binding: Binding) -> Number:
    try:
        return value_of(expression, values, binding)
    except KeyError as missing:
        raise Unmet(f"{show_atom(missing.args[0])} has no value") from None
    except ZeroDivisionError:
        raise Unmet("it divides by zero") from None


class _Evaluator(Evaluator):
    """While it is `noting`, it notes the `tests` that decide each comparison, and which `unset`
    fluents it has read."""

    def __init__(self, task: LiftedTask) -> None:
        super().__init__(task)
        self.values = _Values({**task.values, CONSTANT: 1})
        self.values.counters = task.counters
        self._changed = task.changed_functions()
        self.noting = False
        self.tests: list[Test] = []
        self.unset: list[Atom] = []

    def compares(self, comparison: Comparison, binding: Binding) -> bool:
        try:
            if self.noting:
                form = self.form(comparison.difference, binding)
            value = self.value(comparison.difference, binding)
        except Unmet:
            return False
        sign = sign_of(value)
        holds = sign in comparison.signs
        if self.noting:
            alike = comparison.signs if holds else {-1, 0, 1} - comparison.signs
            # Only a range without a gap can be written as bounds.
            self.tests.append(Test(form, {sign} if alike == {-1, 1} else alike))
        return holds

    def value(self, expression: Expression, binding: Binding) -> Number:
        """Raises Unmet."""
        return _value(expression, self.values, binding)

    def form(self, expression: Expression, binding: Binding) -> Form:
        """Raises Unmet."""

        def operand(item: Number | Atom) -> Form:
            return self._term(bound(item, binding)) if isinstance(item, tuple) else {CONSTANT: item}

        return folded(expression, operand, self._apply)

    def _term(self, term: Atom) -> Form:
        if self._task.first_value(term) is None:
            self.unset.append(term)
        value = self.value((term,), {})
        return {term: 1} if term[0] in self._changed else {CONSTANT: value}

    def _apply(self, left: Form, operator: str, right: Form) -> Form:
        """A factor or divisor that varies is pinned to its present value."""
        if operator in "+-":
            return added(left, right, 1 if operator == "+" else -1)
        if operator == "*" and left.keys() <= {CONSTANT}:
            left, right = right, left
        factor = evaluated(right, self.values)
        self.tests.append(Test(added(right, {CONSTANT: factor}, -1), {0}))
        if operator == "/" and not factor:
            raise Unmet("it divides by zero")
        return added({}, left, factor if operator == "*" else 1 / Fraction(factor))


class NumericWorld(PDDLWorld):
    """`values` are those of the present state. `touched` collects the fluents that are updated."""

    _evaluator: _Evaluator

    def __init__(self, task: LiftedTask) -> None:
        super().__init__(task, _Evaluator(task))
        self.values = self._evaluator.values
        self.touched: set[Atom] = set()

    def take(self, step: Step) -> Number:
        adds, deletes, values = self.outcome(step)
        self.change(deletes, adds)
        self.values.update(values)
        return 0

    def _values_after(self, firing: Firing) -> dict[Atom, Number]:
        return {
            term: within_limit(self._evaluator.value(expression, {}))
            for term, expression in new_values(firing).items()
        }

    def final_score(self, total: Number, length: int, broken: Broken) -> Score:
        return self.score(self.values, length, broken)

    def score(self, values: Mapping[Atom, Number], time: Number, broken: Broken) -> Score:
        """Of a plan that ends with these values, at that total time. Raises Unmet."""
        assert self._task.metric
        final = _Values({**values, TOTAL_TIME: time})
        final.counters = self._task.counters
        for name, cases in broken.items():
            final[violations(name)] += len(cases)
        try:
            cost = within_limit(_value(self._task.metric, final, {}))
        except Unmet as unmet:
            raise Unmet(f"the metric has no value, as {unmet}") from None
        return Score(cost, preference_scores(self._task, final, broken))

    def literals(self, bits: int, state: int) -> list[str]:
        """That a fluent has a value is no atom of the task."""
        return [text for text in super().literals(bits, state) if _DEFINED not in text]

    def enter(self, state: int) -> None:
        self._evaluator.enter(state)

    def update(self, updates: dict[Atom, Form]) -> None:
        new = {term: within_limit(evaluated(form, self.values)) for term, form in updates.items()}
        self.values.update(new)
        self.touched.update(new)

    def reading(self, step: Step, state: int) -> Reading:
        """Raises Unmet."""
        evaluator = self._evaluator
        action, binding = self.bind(step)
        evaluator.enter(state)
        evaluator.tests, evaluator.unset, evaluator.noting = [], [], True
        try:
            firing = self._firing(action, binding)
        finally:
            evaluator.noting = False
        updates = {term: evaluator.form(new, {}) for term, new in new_values(firing).items()}
        adds, deletes = self._adds_and_deletes(firing)
        adds += [_definedness(term) for term in updates if self._task.first_value(term) is None]
        read = self._read_by(action, binding) | evaluator.bits(map(_definedness, evaluator.unset))
        written = evaluator.bits(adds + deletes)
        return Reading(read, written, evaluator.bits(adds), evaluator.tests, updates)

    def _read_by(self, action: Action, binding: Binding) -> int:
        """The bits of the atoms that it tests. With a quantifier or a derived atom, all count."""
        evaluator = self._evaluator
        nodes = [node for condition in action.conditions() for node in nodes_in(condition)]
        literals = [node for node in nodes if isinstance(node, Literal)]
        quantified = any(isinstance(node, Quantified) for node in nodes)
        if quantified or any(effect.variables for effect in action.effects):
            return EVERY_BIT
        if not all(map(evaluator.is_basic, literals)):
            return EVERY_BIT
        changing = [literal for literal in literals if literal.predicate in evaluator.changing]
        return evaluator.bits(literal.atom(binding) for literal in changing)


def new_values(firing: Firing) -> dict[Atom, Expression]:
    """Increases and decreases add up. Any other two changes of one fluent raise Unmet."""
    new: dict[Atom, Expression] = {}
    set_outright: set[Atom] = set()
    for effect, case in firing:
        for written in effect.changes:
            change = written.bound(case)
            term = change.target
            if term not in new:
                new[term] = change.new_value
            elif change.is_additive and term not in set_outright:
                new[term] += (*change.amount, OPERATIONS[change.operation])
            else:
                raise Unmet(f"two of its effects change {show_atom(term)}")
            if not change.is_additive:
                set_outright.add(term)
    return new
