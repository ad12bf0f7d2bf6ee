"""What a step does to atoms and numbers, according to the PDDL itself.

A step is read in one state, but symbolically: the result says where else it does the same.
"""

from fractions import Fraction
from typing import NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.validation.evaluation import Binding, Evaluator
from planner.plans.validation.execution import TooHardToCheck, Unmet
from planner.plans.validation.pddl_world import PDDLWorld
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
    whole,
)
from translate.model.formulas import Change, Comparison, Literal, Quantified, nodes_in
from translate.model.task import Action, LiftedTask

MAX_BITS = 100_000  # of a value
EVERY_BIT = -1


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
    return ("(defined)", *term)


class _Evaluator(Evaluator):
    """It notes the `tests` that decide each comparison, and which `unset` fluents it has read."""

    def __init__(self, task: LiftedTask) -> None:
        super().__init__(task)
        self.values = {**task.values, CONSTANT: 1}
        self._changed = task.changed_functions()
        self.tests: list[Test] = []
        self.unset: list[Atom] = []

    def compares(self, comparison: Comparison, binding: Binding) -> bool:
        try:
            form = self.form(comparison.difference, binding)
        except Unmet:
            return False
        value = evaluated(form, self.values)
        sign = (value > 0) - (value < 0)
        holds = sign in comparison.signs
        alike = comparison.signs if holds else {-1, 0, 1} - comparison.signs
        # Only a range without a gap can be written as bounds.
        self.tests.append(Test(form, {sign} if alike == {-1, 1} else alike))
        return holds

    def form(self, expression: Expression, binding: Binding) -> Form:
        """Raises Unmet."""

        def operand(item: Number | Atom) -> Form:
            return self._term(bound(item, binding)) if isinstance(item, tuple) else {CONSTANT: item}

        return folded(expression, operand, self._apply)

    def _term(self, term: Atom) -> Form:
        first = self._task.first_value(term)
        if first is None:
            self.unset.append(term)
        else:
            self.values.setdefault(term, first)
        if term not in self.values:
            raise Unmet(f"{show_atom(term)} has no value")
        return {term: 1} if term[0] in self._changed else {CONSTANT: self.values[term]}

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
        adds, deletes, updates = self._outcome(*self._bind(step))
        self._evaluator.change(deletes, adds)
        self.update(updates)
        return 0

    def final_cost(self, total: Number, length: int) -> Number:
        """The metric's value."""
        super().final_cost(total, length)
        assert self._task.metric
        metric = tuple(length if item == TOTAL_TIME else item for item in self._task.metric)
        try:
            return within_limit(evaluated(self._evaluator.form(metric, {}), self.values))
        except Unmet as unmet:
            raise Unmet(f"the metric has no value, as {unmet}") from None

    def enter(self, state: int) -> None:
        self._evaluator.enter(state)

    def update(self, updates: dict[Atom, Form]) -> None:
        new = {term: within_limit(evaluated(form, self.values)) for term, form in updates.items()}
        self.values.update(new)
        self.touched.update(new)

    def reading(self, step: Step, state: int) -> Reading:
        """Raises Unmet."""
        evaluator = self._evaluator
        action, binding = self._bind(step)
        evaluator.enter(state)
        adds, deletes, updates = self._outcome(action, binding)
        adds += [_definedness(term) for term in updates if self._task.first_value(term) is None]
        read = self._read_by(action, binding) | evaluator.bits(map(_definedness, evaluator.unset))
        written = evaluator.bits(adds + deletes)
        return Reading(read, written, evaluator.bits(adds), evaluator.tests, updates)

    def _outcome(
        self, action: Action, binding: Binding
    ) -> tuple[list[Atom], list[Atom], dict[Atom, Form]]:
        """The atoms that it adds and deletes, and the new value of each fluent. Raises Unmet."""
        self._evaluator.tests, self._evaluator.unset = [], []
        firing = self._firing(action, binding)
        updates: dict[Atom, Form] = {}
        set_outright: set[Atom] = set()
        for effect, case in firing:
            for change in effect.changes:
                self._add_update(change.bound(case), updates, set_outright)
        return *self._adds_and_deletes(firing), updates

    def _add_update(
        self, change: Change, updates: dict[Atom, Form], set_outright: set[Atom]
    ) -> None:
        """Increases and decreases add up. Any other two changes of one fluent clash."""
        term, form = change.target, self._evaluator.form(change.new_value, {})
        if term in set_outright or (term in updates and not change.is_additive):
            raise Unmet(f"two of its effects change {show_atom(term)}")
        if not change.is_additive:
            set_outright.add(term)
        updates[term] = added(updates[term], added(form, {term: -1})) if term in updates else form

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
