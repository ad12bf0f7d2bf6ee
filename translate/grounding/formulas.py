"""Grounds conditions and expressions, folding in all that never changes."""

from collections.abc import Iterator
from itertools import product

from translate.lifted import EQUALS, Atom, Junction, LiftedTask, Literal, Variables, arguments
from translate.lifted import Expression as LiftedExpression
from translate.lifted import Formula as LiftedFormula
from translate.model.numeric.arithmetic import Formula, combined, constant, fixed, variable
from translate.model.numeric.conditions import FALSE, TRUE, Conditions
from translate.support.checkpoint import checkpoint
from translate.support.errors import UnsupportedError
from translate.support.trampoline import Call, run

Binding = dict[str, str]
DEFINED = "(defined)"
MAX_NODES = 2_000_000  # for recursive derived predicates, which are unrolled


def bindings(task: LiftedTask, variables: Variables, binding: Binding) -> Iterator[Binding]:
    for objects in product(*map(task.members, variables.values())):
        yield binding | dict(zip(variables, objects, strict=True)) if variables else binding


def bound(term: Atom, binding: Binding) -> Atom:
    return tuple(map(binding.get, term, term))


class Grounder:
    """`atoms` and `fluents` number all that may change."""

    def __init__(self, task: LiftedTask, atoms: dict[Atom, int], fluents: dict[Atom, int]) -> None:
        assert task.numbers
        self._task, self._comparisons = task, task.numbers.comparisons
        self.atoms, self.fluents, self.conditions = atoms, fluents, Conditions()
        self._init = set(task.init)
        self._known: dict[tuple[Atom, bool], int] = {}
        self._derived: dict[str, dict[Atom, int]] = {}
        for names, recursive in task.strata:
            self._derive(names, recursive)

    def _derive(self, names: list[str], recursive: bool) -> None:
        """Each round takes the recursion one level deeper. It needs one for each atom at most."""
        task, rounds = self._task, 0
        self._derived |= {name: {} for name in names}
        while True:
            new: dict[str, dict[Atom, int]] = {name: {} for name in names}
            for head, parameters, body in (x for x in task.axioms if x.head.predicate in new):
                for binding in bindings(task, parameters, {}):
                    checkpoint()
                    cases, atom = new[head.predicate], head.atom(binding)
                    node = self.condition(body, binding)
                    if node != FALSE:
                        cases[atom] = self.conditions.gate([cases.get(atom, FALSE), node], False)
            same, rounds = all(new[x] == self._derived[x] for x in names), rounds + 1
            self._derived |= new
            if same or not recursive or rounds > sum(map(len, new.values())):
                return
            if len(self.conditions.nodes) > MAX_NODES:
                cause = (
                    f"the recursion of '{names[0]}' is too large for a task with numeric fluents"
                )
                raise UnsupportedError(cause, task.problem_file)

    def condition(self, formula: LiftedFormula, binding: Binding) -> int:
        if isinstance(formula, Junction) and all(type(x) is Literal for x in formula.parts):
            parts = (self._literal(x, binding) for x in formula.parts)  # type: ignore[arg-type]
            return self.conditions.gate(parts, formula.conjunctive)
        return run(self._condition(formula, binding))

    def _condition(self, formula: LiftedFormula, binding: Binding) -> Call[int]:
        if isinstance(formula, Literal):
            return self._literal(formula, binding)
        if isinstance(formula, Junction):
            cases = ((part, binding) for part in formula.parts)
        else:
            cases = ((formula.body, x) for x in bindings(self._task, formula.variables, binding))
        parts = []
        for case in cases:
            checkpoint()
            parts.append((yield self._condition(*case)))
            if parts[-1] == (FALSE if formula[0] else TRUE):
                break
        return self.conditions.gate(parts, formula[0])

    def _literal(self, literal: Literal, binding: Binding) -> int:
        atom, positive = literal.atom(binding), literal.positive
        if (known := self._known.get((atom, positive))) is not None:
            return known
        if atom[0] in self._derived:
            node = self._derived[atom[0]].get(atom, FALSE)
            return node if positive else self.conditions.negation(node)
        if atom[0] in self._comparisons:
            relation, difference = self._comparisons[atom[0]]
            formula, needs = self.expression(difference, arguments(atom[1:]))
            node = self.conditions.gate([needs, self.conditions.comparison(formula, relation)])
            node = node if positive else self.conditions.negation(node)
        elif atom in self.atoms:
            node = self.conditions.literal(self.atoms[atom], positive)
        else:
            true = atom[1] == atom[2] if atom[0] == EQUALS else atom in self._init
            node = TRUE if true == positive else FALSE
        self._known[atom, positive] = node
        return node

    def expression(self, expression: LiftedExpression, binding: Binding) -> tuple[Formula, int]:
        """With the condition under which it has a value."""
        stack: list[Formula] = []
        needs = []
        for item in expression:
            if isinstance(item, str):
                right = stack.pop()
                if item == "/":
                    if fixed(right) == 0:
                        return constant(0), FALSE
                    needs.append(self.conditions.comparison(right, "!="))
                stack[-1] = combined(stack[-1], item, right)
            elif not isinstance(item, tuple):
                stack.append(constant(item))
            elif (term := bound(item, binding)) in self.fluents:
                stack.append(variable(self.fluents[term]))
                if (DEFINED, *term) in self.atoms:
                    needs.append(self.conditions.literal(self.atoms[DEFINED, *term], True))
            elif term in self._task.values:
                stack.append(constant(self._task.values[term]))
            else:
                return constant(0), FALSE
        return stack[0], self.conditions.gate(needs) if needs else TRUE
