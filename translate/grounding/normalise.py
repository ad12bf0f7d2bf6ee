"""Turns every condition into a conjunction of literals, with no blow-up.

A disjunction or quantifier gets an auxiliary predicate, defined by one rule per disjunct;
`forall x. P` is read as `not exists x. not P`. Grounding folds these predicates back in.
The task must be classical; see `numbers_as_atoms` for one that is not.
"""

from typing import NamedTuple

from translate.model.expressions import Atom
from translate.model.formulas import (
    Comparison,
    Formula,
    Junction,
    Literal,
    Quantified,
    Variables,
    names_in,
    operands,
)
from translate.model.task import Action, LiftedTask
from translate.support.trampoline import Call, run

AUXILIARY = "(aux)"  # No PDDL name holds parentheses.


HAS_VALUE = "(value)"  # With a function's name, it is the predicate of the terms that have a value.


def has_value(term: Atom) -> Literal:
    return Literal(HAS_VALUE + term[0], term[1:])


class Rule(NamedTuple):
    """For all `variables`: `condition` gives `results`. The `guards` are no part of the meaning;
    they keep grounding to the bindings that somebody can ask about."""

    variables: Variables
    guards: list[Literal]
    condition: list[Literal]
    results: list[Literal]


class Schema(NamedTuple):
    action: Action
    rule: Rule  # the precondition and the plain effects
    conditional: list[Rule]  # each one's variables begin with the action's parameters


class NormalTask(NamedTuple):
    schemas: list[Schema]
    axioms: list[Rule]
    projections: list[Rule]  # these define guards
    goal: list[tuple[Literal, Formula]]  # each literal with the conjunct it stands for


def normalise(task: LiftedTask) -> NormalTask:
    normaliser = _Normaliser(task)
    schemas = [normaliser.schema(action) for action in task.actions]
    for head, parameters, body in task.axioms:
        run(normaliser.define(head, parameters, body, [], {}))
    goal = []
    for conjunct in operands(task.goal):
        goal += [(literal, conjunct) for literal in run(normaliser.literals(conjunct, {}, [], {}))]
    return NormalTask(schemas, normaliser.axioms, normaliser.projections, goal)


class _Normaliser:
    """Methods take a `context`, the positive literals that hold wherever their formula is asked
    about, and `outer`, the types of the context's variables."""

    def __init__(self, task: LiftedTask) -> None:
        self._task = task
        self._names = 0
        self.axioms: list[Rule] = []
        self.projections: list[Rule] = []

    def schema(self, action: Action) -> Schema:
        parameters = action.parameters
        rule = Rule(parameters, [], run(self.literals(action.precondition, parameters, [], {})), [])
        context = self._binders(operands(action.precondition))
        conditional = []
        for effect in action.effects:
            scope, formula = self._absorb(parameters | effect.variables, effect.condition)
            condition = run(self.literals(formula, scope, context, parameters))
            if condition or len(scope) > len(parameters):
                conditional.append(Rule(scope, [], condition, effect.literals))
            else:
                rule.results.extend(effect.literals)
        return Schema(action, rule, conditional)

    def literals(
        self, formula: Formula, scope: Variables, context: list[Literal], outer: Variables
    ) -> Call[list[Literal]]:
        parts = operands(formula)
        context, outer = context + self._binders(parts), outer | scope
        found = []
        for part in parts:
            if isinstance(part, Literal):
                found.append(part)
                continue
            used = names_in(part)
            free = {name: kind for name, kind in scope.items() if name in used}
            head = self._fresh(free)
            universal = isinstance(part, Quantified) and part.universal
            body = (yield _negation(part)) if universal else part
            yield self.define(head, free, body, context, outer)
            found.append(head.negated() if universal else head)
        return found

    def define(
        self,
        head: Literal,
        free: Variables,
        body: Formula,
        context: list[Literal],
        outer: Variables,
    ) -> Call[None]:
        scope, body = self._absorb(free, body)
        for disjunct in operands(body, conjunctive=False):
            variables, disjunct = self._absorb(scope, disjunct)
            condition = yield self.literals(disjunct, variables, context, outer)
            bound = {arg for literal in self._binders(condition) for arg in literal.args}
            guards = [
                self._project(literal, free, outer)
                for literal in context
                if any(arg in free and arg not in bound for arg in literal.args)
            ]
            self.axioms.append(Rule(variables, guards, condition, [head]))

    def _absorb(self, scope: Variables, formula: Formula) -> tuple[Variables, Formula]:
        """Make leading existential variables those of the rule. Inner ones stay: absorbing
        several independent quantifiers would multiply their bindings."""
        while len(parts := operands(formula)) == 1:
            if not isinstance(part := parts[0], Quantified) or part.universal:
                return scope, part
            if not all(self._task.members(kind) for kind in part.variables.values()):
                return scope, Junction(False, [])
            used = names_in(part)
            scope = scope | {name: kind for name, kind in part.variables.items() if name in used}
            formula = part.body
        return scope, formula

    def _project(self, literal: Literal, onto: Variables, outer: Variables) -> Literal:
        variables = {arg: outer[arg] for arg in literal.args if arg in outer}
        kept = {name: kind for name, kind in variables.items() if name in onto}
        if len(kept) == len(variables):
            return literal
        head = self._fresh(kept)
        self.projections.append(Rule(variables, [literal], [], [head]))
        return head

    def _fresh(self, variables: Variables) -> Literal:
        self._names += 1
        return Literal(f"{AUXILIARY}{self._names}", tuple(variables))

    def _binders(self, parts: list[Formula]) -> list[Literal]:
        """The literals that a join can take objects from."""
        positive = [part for part in parts if isinstance(part, Literal) and part.positive]
        return [literal for literal in positive if literal.predicate not in self._task.undecided]


def _negation(formula: Formula) -> Call[Formula]:
    assert not isinstance(formula, Comparison)
    if isinstance(formula, Literal):
        return formula.negated()
    if isinstance(formula, Quantified):
        return Quantified(not formula.universal, formula.variables, (yield _negation(formula.body)))
    parts = []
    for part in formula.parts:
        parts.append((yield _negation(part)))
    return Junction(not formula.conjunctive, parts)
