"""What a step does to atoms and numbers, according to the PDDL itself.

A step is read in one state, but symbolically: the result says where else it does the same.
A *form* maps fluents to their weights, and `ONE` to a constant.
"""

from fractions import Fraction
from typing import NamedTuple

from planner.plans.macro_plan import Step
from planner.plans.validation.evaluation import Evaluator
from planner.plans.validation.execution import TooHardToCheck, Unmet
from planner.plans.validation.pddl_world import PDDLWorld
from translate.lifted import (
    ARITHMETIC,
    Atom,
    Expression,
    LiftedTask,
    Number,
    Quantified,
    arguments,
    literals_in,
    operands,
    show,
)
from translate.support.trampoline import Call

Form = dict[Atom, Number]
ONE: Atom = ()
MAX_BITS = 100_000  # of a value
_SIGNS = {">=": (0, 1), ">": (1,), "=": (0,), "!=": (-1, 1)}


class Reading(NamedTuple):
    """It holds where the bits that it has `read` are as they were, and each form has its signs."""

    read: int
    written: int
    result: int
    tests: list[tuple[Form, tuple[int, ...]]]
    updates: dict[Atom, Form]


def value_of(form: Form, values: dict[Atom, Number]) -> Number:
    return sum(weight * values[term] for term, weight in form.items())


def added(form: Form, other: Form, factor: Number = 1) -> Form:
    total = dict(form)
    for term, weight in other.items():
        total[term] = total.get(term, 0) + weight * factor
    return {term: weight for term, weight in total.items() if weight}


def within_limit(value: Number) -> Number:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
        raise TooHardToCheck(f"the plan makes a number of more than {MAX_BITS:,} bits")
    return value.numerator if value.denominator == 1 else value


class _Evaluator(Evaluator):
    """To it, a comparison is a derived atom."""

    def __init__(self, task: LiftedTask) -> None:
        super().__init__(task)
        assert task.numbers
        self.numbers, self.values = task.numbers, {**task.values, ONE: 1}
        self._changed = {x.target[0] for x in task.numbers.changes.values()}
        self.rules.update({name: [] for name in task.numbers.comparisons})
        self.tests: list[tuple[Form, tuple[int, ...]]] = []
        self.read = 0

    def defined(self, term: Atom) -> int:
        """The bit that says whether a fluent has got a value; 0 if it started with one."""
        return 0 if term in self._task.values else self.bit(("(defined)", *term))

    def _derive(self, atom: Atom) -> Call[bool]:
        if atom[0] not in self.numbers.comparisons:
            return (yield super()._derive(atom))
        relation, difference = self.numbers.comparisons[atom[0]]
        try:
            form = self.form(difference, arguments(atom[1:]))
        except Unmet:
            return False
        value = value_of(form, self.values)
        sign, signs = (value > 0) - (value < 0), _SIGNS[relation]
        wide = signs if sign in signs else (-1, 0) if relation == ">" else ()
        self.tests.append((form, wide if wide and relation != "!=" else (sign,)))
        return sign in signs

    def form(self, expression: Expression, names: dict[str, str]) -> Form:
        """Raises Unmet. A factor or divisor that varies is pinned to its present value."""
        stack: list[Form] = []
        for item in expression:
            if isinstance(item, tuple):
                term = tuple(map(names.get, item, item))
                self.read |= self.defined(term)
                if term not in self.values:
                    raise Unmet(f"({' '.join(term)}) has no value")
                stack.append({term: 1} if term[0] in self._changed else {ONE: self.values[term]})
            elif not isinstance(item, str):
                stack.append({ONE: item})
            elif item in "+-":
                stack[-2:] = [added(stack[-2], stack[-1], ARITHMETIC[item](0, 1))]
            else:
                right, left = stack.pop(), stack.pop()
                if item == "*" and left.keys() <= {ONE}:
                    left, right = right, left
                factor = value_of(right, self.values)
                self.tests.append((added(right, {ONE: factor}, -1), (0,)))
                if item == "/" and not factor:
                    raise Unmet("it divides by zero")
                stack.append(added({}, left, factor if item == "*" else 1 / Fraction(factor)))
        return stack[0]


class NumericWorld(PDDLWorld):
    """`values` are those of the present state. The caller keeps them up to date."""

    _evaluator: _Evaluator

    def __init__(self, task: LiftedTask) -> None:
        super().__init__(task, _Evaluator(task))
        self.values = self._evaluator.values

    def reading(self, step: Step, state: int) -> Reading:
        """Raises Unmet."""
        evaluator, changes = self._evaluator, self._evaluator.numbers.changes
        action, binding = self._bind(step)
        evaluator.enter(state)
        evaluator.tests, evaluator.read = [], 0
        self._require(action.precondition, binding, "the precondition")
        adds = deletes = 0
        updates: dict[Atom, Form] = {}
        assigned: set[Atom] = set()
        for variables, condition, literals in action.effects:
            cases = (
                evaluator.bindings(variables, condition, True, binding) if variables else [binding]
            )
            for case in [x for x in list(cases) if self._holds(condition, x)]:
                atoms = [x for x in literals if x.predicate not in changes]
                adds, deletes = (
                    adds | self._bits(atoms, case, True),
                    deletes | self._bits(atoms, case, False),
                )
                for literal in (x for x in literals if x.predicate in changes):
                    operation, target, amount = changes[literal.predicate]
                    names = arguments(literal.atom(case)[1:])
                    term, sign = tuple(map(names.get, target, target)), _OPERATORS[operation]
                    form = evaluator.form([target, *amount, sign] if sign else amount, names)
                    if term in assigned or (term in updates and sign not in ("+", "-")):
                        raise Unmet(f"two of its effects change ({' '.join(term)})")
                    assigned.update([term] * (sign not in ("+", "-")))
                    updates[term] = (
                        added(updates[term], added(form, {term: -1})) if term in updates else form
                    )
                    adds |= evaluator.defined(term)
        conditions = [action.precondition, *[x.condition for x in action.effects]]
        tested = [y for x in conditions for y in literals_in(x) if y.predicate[0] != " "]
        plain = not any(x.variables for x in action.effects) and all(
            map(evaluator.is_basic, tested)
        )
        if plain and not any(_has_quantifier(x) for x in conditions):
            tested = [x for x in tested if x.predicate in evaluator.changing]
            read = (
                evaluator.read
                | self._bits(tested, binding, True)
                | self._bits(tested, binding, False)
            )
        else:
            read = -1
        return Reading(read, adds | deletes, adds, evaluator.tests, updates)

    def goals(self, state: int) -> list[str]:
        """Those that hold."""
        self._evaluator.enter(state)
        return [show(x, {}) for x in operands(self._task.goal) if self._holds(x, {})]

    def metric(self, steps: int) -> Number:
        """Raises Unmet."""
        metric = [steps if x == ("total-time",) else x for x in self._evaluator.numbers.metric]
        try:
            return within_limit(value_of(self._evaluator.form(metric, {}), self.values))
        except Unmet as unmet:
            raise Unmet(f"the metric has no value, as {unmet}") from None


_OPERATORS = {"assign": "", "increase": "+", "decrease": "-", "scale-up": "*", "scale-down": "/"}


def _has_quantifier(formula: object) -> bool:
    stack = [formula]
    for node in stack:
        if isinstance(node, Quantified):
            return True
        stack += getattr(node, "parts", ())
    return False
