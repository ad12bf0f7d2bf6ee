"""What a macro needs and what it achieves: the paper's precondition and postcondition.

For STRIPS steps, both follow from the definition and hold for every call. Any other macro may act
differently from state to state, and is described as it acts at its first use in the plan.
Atoms that no action changes are left out.
"""

from contextlib import suppress
from functools import cached_property

from planner.explain.trace import Occurrence, Trace
from planner.plans.macro_plan import Macro, MacroPlan, Meaning, Step
from planner.plans.validation.check import Validator
from planner.plans.validation.evaluation import Evaluator
from planner.plans.validation.execution import InvalidPlan, TooHardToCheck
from planner.plans.validation.numeric_execution import Bound, Direction
from planner.plans.validation.summaries import Summaries
from translate.model.expressions import CONSTANT, Atom, Form, added, show_atom, show_number
from translate.model.formulas import Literal, operands, show


class Meanings:
    def __init__(self, validator: Validator, plan: MacroPlan) -> None:
        self._validator, self._plan, self._task = validator, plan, validator.priced
        self._summaries = Summaries(self._task, Evaluator(self._task))
        self._changing = self._task.changing()
        # An atom of any other predicate is deleted only where it is known to be true.
        self._blindly_deleted = frozenset(
            literal.predicate
            for action in self._task.actions
            for literal in action.results()
            if not literal.positive and literal.negated() not in operands(action.precondition)
        )

    def of(self, macro: Macro) -> Meaning | None:
        """None if actions share a name, or if the plan is timed or too hard to follow."""
        if self._task.has_namesakes() or self._task.is_timed:
            return None
        if not self._task.is_numeric and (found := self._of_strips(macro)):
            return found
        first = self._first_uses.get(macro.definition)
        return (
            self._as_it_occurs(first) if first and macro in (first.part, macro.definition) else None
        )

    def _of_strips(self, macro: Macro) -> Meaning | None:
        """An atom that it adds only to delete it again is left out."""
        atoms = self._summaries.atoms_of(macro, self._blindly_deleted)
        if atoms is None:
            return None
        true, false, adds, deletes = (
            {one for one in some if one[0] in self._changing} for some in atoms
        )
        return Meaning(_literals(true, false), _literals(adds - true, deletes - false))

    @cached_property
    def _trace(self) -> Trace:
        """The plan is its one part, so that the whole can be described too."""
        whole = MacroPlan([self._plan.body])
        with suppress(TooHardToCheck):
            return Trace(self._validator.world(), whole, thorough=True)
        return Trace(self._validator.world(), whole)

    @cached_property
    def _first_uses(self) -> dict[Macro, Occurrence]:
        """Of each definition, as far as the plan can be followed."""
        found: dict[Macro, Occurrence] = {}
        with suppress(InvalidPlan, TooHardToCheck):
            stack = self._trace.top[::-1]
            while stack:
                one = stack.pop()
                if isinstance(one.part, Macro) and one.part.definition not in found:
                    found[one.part.definition] = one
                    stack += reversed(list(self._trace.inside(one)))
        return found

    def _as_it_occurs(self, one: Occurrence) -> Meaning:
        assert isinstance(one.part, Macro)
        literals = self._trace.world.literals
        if one.read < 0:
            needs = self._conditions_of(MacroPlan([one.part])[0])
        else:
            needs = literals(one.read, one.before)
        bounds = one.summary.bounds if one.summary else {}
        needs += [_condition(direction, bound) for direction, bound in bounds.items()]
        changes = literals(one.before ^ one.after, one.after)
        changes += [_effect(term, form) for term, form in one.updates.items() if form != {term: 1}]
        return Meaning(tuple(dict.fromkeys(needs)), tuple(changes), one.part.arguments)

    def _conditions_of(self, step: Step) -> list[str]:
        """They stand in where the macro may depend on any atom at all."""
        action = next(action for action in self._task.actions if action.name == step.name)
        binding = dict(zip(action.parameters, step.args, strict=True))
        return [
            show(part, binding)
            for part in operands(action.precondition)
            if not isinstance(part, Literal) or part.predicate in self._changing
        ]


def _literals(true: set[Atom], false: set[Atom]) -> tuple[str, ...]:
    def order(atom: Atom) -> tuple:
        """It puts d9 before d10."""
        return atom[0], [(name[0], len(name), name) for name in atom[1:]]

    negated = [f"(not {show_atom(atom)})" for atom in sorted(false, key=order)]
    return (*map(show_atom, sorted(true, key=order)), *negated)


def _condition(direction: Direction, bound: Bound) -> str:
    """With a positive first weight."""
    sign, relation = (1, ">") if direction[0][1] > 0 else (-1, "<")
    if not bound.strict:
        relation += "="
    form = added({}, dict(direction), sign)
    return f"({relation} {_shown(form)} {show_number(sign * bound.least)})"


def _effect(term: Atom, form: Form) -> str:
    if form.get(term) != 1:
        return f"(assign {show_atom(term)} {_shown(form)})"
    rest = added(form, {term: -1})
    sign, operation = (1, "increase") if max(rest.values(), default=0) > 0 else (-1, "decrease")
    return f"({operation} {show_atom(term)} {_shown(added({}, rest, sign))})"


def _shown(form: Form) -> str:
    parts = [
        show_atom(term) if weight == 1 else f"(* {show_number(weight)} {show_atom(term)})"
        for term, weight in form.items()
        if term != CONSTANT
    ]
    if CONSTANT in form or not parts:
        parts.append(show_number(form.get(CONSTANT, 0)))
    return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"
