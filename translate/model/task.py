"""The lifted task: PDDL after reading and checking."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from translate.model.expressions import (
    CONSTANT,
    ONE,
    TOTAL_TIME,
    Atom,
    Binding,
    Expression,
    Number,
    linear_form,
    value_of,
)
from translate.model.formulas import (
    Change,
    Comparison,
    Formula,
    Literal,
    Type,
    Variables,
    comparisons_in,
    conjunction,
    literals_in,
    operands,
)
from translate.support.diagnostics import Diagnostics

ROOT = "object"


class Effect(NamedTuple):
    """For all `variables` where `condition` holds, it makes `literals` true, and `changes`."""

    variables: Variables
    condition: Formula
    literals: list[Literal]
    changes: Sequence[Change] = ()

    @classmethod
    def plain(cls, literals: list[Literal]) -> "Effect":
        return cls({}, conjunction(), literals)

    @property
    def is_plain(self) -> bool:
        """Whether it takes place once whenever its action does."""
        return not self.variables and not operands(self.condition)


class Action(NamedTuple):
    """It is not applicable where its cost reads a term that has no value."""

    name: str
    parameters: Variables
    precondition: Formula
    effects: list[Effect]
    cost: Expression = ONE

    def conditions(self) -> list[Formula]:
        return [self.precondition, *[effect.condition for effect in self.effects]]

    def results(self) -> list[Literal]:
        return [literal for effect in self.effects for literal in effect.literals]

    def changes(self) -> list[Change]:
        return [change for effect in self.effects for change in effect.changes]


class Axiom(NamedTuple):
    head: Literal
    parameters: Variables
    body: Formula


class Stratum(NamedTuple):
    """Derived predicates that are defined in terms of each other, and of earlier strata."""

    predicates: list[str]
    recursive: bool


class Swap(NamedTuple):
    """An atom that would fit its declared types if two of its arguments changed places."""

    written: Atom
    meant: Atom
    line: int
    section: str  # the name of an action, or a keyword such as `:init`


class LiftedTask(NamedTuple):
    """A *numeric* task has a `metric`, and a plan costs the metric's value at its end.

    A *classical* task has no metric, comparison or numeric effect. A plan costs the sum of its
    steps' costs, and no cost is negative or divides by zero.
    """

    name: str
    objects: dict[str, list[str]]  # by type, subtypes included
    actions: list[Action]
    axioms: list[Axiom]
    strata: list[Stratum]
    init: list[Atom]
    values: dict[Atom, Number]
    goal: Formula
    warnings: Diagnostics
    problem_file: str
    signatures: dict[str, list[Type]]  # as declared; only an explanation looks at these two
    swaps: list[Swap]
    metric: Expression | None = None
    counters: frozenset[str] = frozenset()  # the functions that start at 0 unless they have a value
    undecided: frozenset[str] = frozenset()  # the predicates whose truth grounding leaves open

    @property
    def is_numeric(self) -> bool:
        return self.metric is not None

    def members(self, kind: Type) -> list[str]:
        if len(kind) == 1:
            return self.objects[kind[0]]
        return list(dict.fromkeys(name for part in kind for name in self.objects[part]))

    def first_value(self, term: Atom) -> Number | None:
        return self.values.get(term, 0 if term[0] in self.counters else None)

    def conditions(self) -> list[Formula]:
        own = [condition for action in self.actions for condition in action.conditions()]
        return [*own, *[axiom.body for axiom in self.axioms], self.goal]

    def with_conditions(self, rewrite: Callable[[Formula], Formula]) -> "LiftedTask":
        """The same task with each of its conditions rewritten."""
        actions = []
        for action in self.actions:
            effects = [part._replace(condition=rewrite(part.condition)) for part in action.effects]
            precondition = rewrite(action.precondition)
            actions.append(action._replace(precondition=precondition, effects=effects))
        axioms = [axiom._replace(body=rewrite(axiom.body)) for axiom in self.axioms]
        return self._replace(actions=actions, axioms=axioms, goal=rewrite(self.goal))

    def comparisons(self) -> list[Comparison]:
        return [node for condition in self.conditions() for node in comparisons_in(condition)]

    def changes(self) -> list[Change]:
        return [change for action in self.actions for change in action.changes()]

    def changed_functions(self) -> set[str]:
        return {change.target[0] for change in self.changes()}

    def fluents(self) -> set[str]:
        """The predicates that some action changes."""
        return {literal.predicate for action in self.actions for literal in action.results()}

    def derived(self) -> set[str]:
        return {axiom.head.predicate for axiom in self.axioms}

    def changing(self) -> set[str]:
        """The predicates whose atoms may differ from state to state, derived ones too."""
        return self._with_dependants(self.fluents() | self.undecided)

    def derived_from_numbers(self) -> set[str]:
        return self._with_dependants(set())

    def _with_dependants(self, found: set[str]) -> set[str]:
        """Adds the derived predicates that depend on those that are found, or on a comparison."""
        uses: dict[str, set[str]] = {}
        comparing = set()
        for head, _, body in self.axioms:
            used = uses.setdefault(head.predicate, set())
            used.update(literal.predicate for literal in literals_in(body))
            if comparisons_in(body):
                comparing.add(head.predicate)
        for names, _ in self.strata:
            if any(name in comparing or found & uses.get(name, set()) for name in names):
                found.update(names)
        return found

    def has_changing_recursion(self) -> bool:
        changing = self.changing()
        return any(recursive and names[0] in changing for names, recursive in self.strata)

    def has_unit_costs(self) -> bool:
        """Whether a plan costs its length, as far as can be seen without grounding."""
        if self.is_numeric:
            return self.metric == (TOTAL_TIME,)
        return all(linear_form(action.cost) == {CONSTANT: 1} for action in self.actions)

    def has_namesakes(self) -> bool:
        """Whether two actions have one name."""
        return len({action.name for action in self.actions}) < len(self.actions)

    def cost(self, action: Action, binding: Binding) -> Number:
        """What one step costs. Raises KeyError with the function term that has no value."""
        return value_of(action.cost, self.values, binding)
