"""Numbers the variables of a numeric task, and writes ground arithmetic in terms of them."""

from translate.model.expressions import TOTAL_TIME, Atom, Expression, Number, folded
from translate.model.formulas import Change, Comparison
from translate.model.numeric.arithmetic import Formula, combined, constant, fixed, variable
from translate.model.numeric.conditions import FALSE, Conditions
from translate.model.task import LiftedTask

DEFINED = "(defined)"  # With a term, it makes the atom that says that the term has got a value.


class NumericVariables:
    """The `atoms` come first, and then the `fluents`. Every other term is a constant."""

    def __init__(self, task: LiftedTask, truths: dict[Atom, bool], changes: list[Change]) -> None:
        """`truths` has the first value of each atom that may change."""
        self._task = task
        first_values: dict[Atom, Number | None] = {}
        for change in changes:
            value = task.first_value(change.target)
            if value is not None or change.operation == "assign":
                first_values[change.target] = value
        first_values[TOTAL_TIME] = 0
        unset = [term for term, value in first_values.items() if value is None]
        truths = truths | {(DEFINED, *term): False for term in unset}
        self.atoms = {atom: index for index, atom in enumerate(truths)}
        self.fluents = {term: index for index, term in enumerate(first_values, len(truths))}
        self.init = (*map(int, truths.values()), *[value or 0 for value in first_values.values()])
        self.conditions = Conditions()

    def definedness(self, term: Atom) -> int | None:
        """The atom that says whether a fluent has got a value, unless it starts with one."""
        return self.atoms.get((DEFINED, *term))

    def expression(self, expression: Expression) -> tuple[Formula, int]:
        """A ground expression, and the condition under which it has a value."""
        needs = []

        def operand(item: Number | Atom) -> Formula:
            if not isinstance(item, tuple):
                return constant(item)
            if item in self.fluents:
                if (defined := self.definedness(item)) is not None:
                    needs.append(self.conditions.literal(defined, True))
                return variable(self.fluents[item])
            if (value := self._task.first_value(item)) is None:
                needs.append(FALSE)
            return constant(value or 0)

        def apply(left: Formula, operator: str, right: Formula) -> Formula:
            if operator == "/":
                needs.append(self.conditions.comparison(right, {-1, 1}))
                if fixed(right) == 0:
                    return left
            return combined(left, operator, right)

        formula = folded(expression, operand, apply)
        return formula, self.conditions.gate(needs)

    def comparison(self, comparison: Comparison) -> int:
        difference, defined = self.expression(comparison.difference)
        if defined == FALSE:
            return FALSE
        test = self.conditions.comparison(difference, comparison.signs)
        return self.conditions.gate([defined, test])
