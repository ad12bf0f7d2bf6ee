"""The lifted task: PDDL after reading and checking."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from translate.model.expressions import (
    CONSTANT,
    DURATION,
    ONE,
    TOTAL_TIME,
    Atom,
    Binding,
    Expression,
    Number,
    linear_form,
    replaced,
    value_of,
)
from translate.model.formulas import (
    Change,
    Comparison,
    Formula,
    Junction,
    Leaf,
    Literal,
    Type,
    Variables,
    comparisons_in,
    conjunction,
    literals_in,
    operands,
    with_leaves,
    with_terms,
)
from translate.model.rules import Preference, Rule
from translate.support.diagnostics import Diagnostics
from translate.support.errors import UnsupportedError

ROOT = "object"
MEMORY = "(memory)"  # It begins the names of the predicates that a `Durative` remembers with.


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

    def changed_symbols(self) -> set[str]:
        """The predicates and functions of its effects."""
        predicates = {literal.predicate for literal in self.results()}
        return predicates | {change.target[0] for change in self.changes()}

    def replaced(self, meanings: Mapping[Atom, Expression]) -> "Action":
        """With an expression in place of each of those terms, wherever it reads them."""
        effects = []
        for variables, condition, literals, changes in self.effects:
            changes = [each._replace(amount=replaced(each.amount, meanings)) for each in changes]
            effects.append(Effect(variables, with_terms(condition, meanings), literals, changes))
        return self._replace(precondition=with_terms(self.precondition, meanings), effects=effects)

    def without_memories(self, recalled: bool) -> "Action":
        """It writes no MEMORY atom, and reads each as `recalled`."""

        def decided(leaf: Leaf) -> Formula:
            if isinstance(leaf, Literal) and leaf.predicate.startswith(MEMORY):
                return Junction(leaf.positive == recalled, [])
            return leaf

        effects = []
        for variables, condition, literals, changes in self.effects:
            literals = [literal for literal in literals if not literal.predicate.startswith(MEMORY)]
            if literals or changes:
                condition = with_leaves(condition, decided)
                effects.append(Effect(variables, condition, literals, changes))
        return self._replace(effects=effects)


class Durative(NamedTuple):
    """Its three parts have its name and its parameters. `bounds` compare DURATION with the state
    at the start. The precondition of `during` is the invariant, and its changes are rates.

    A later effect may have a condition on the start, or over all. The start then adds a MEMORY
    atom, `during` deletes it if its condition fails, and the effect reads it. Each run of the
    action has such atoms of its own.
    """

    bounds: list[Comparison]
    start: Action
    during: Action
    end: Action

    @property
    def name(self) -> str:
        return self.start.name

    @property
    def parameters(self) -> Variables:
        return self.start.parameters

    def course(self) -> Action:
        """All that happens between its start and its end, as one step."""
        effects = []
        for effect in self.during.effects:
            totals = [
                rate._replace(amount=(*rate.amount, DURATION, "*")) for rate in effect.changes
            ]
            effects.append(effect._replace(changes=totals))
        return self.during._replace(effects=effects)

    def parts(self) -> list[Action]:
        """With the bounds among the conditions of the start."""
        precondition = conjunction(*self.bounds, self.start.precondition)
        return [self.start._replace(precondition=precondition), self.during, self.end]


class Appointment(NamedTuple):
    """A timed initial literal or fluent."""

    time: Number
    result: Literal | Change

    @property
    def target(self) -> Atom:
        return self.result.atom({}) if isinstance(self.result, Literal) else self.result.target

    def action(self, name: str = "") -> Action:
        if isinstance(self.result, Literal):
            return Action(name, {}, conjunction(), [Effect.plain([self.result])])
        return Action(name, {}, conjunction(), [Effect({}, conjunction(), [], [self.result])])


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
    """A *numeric* task has a `metric`, and a plan costs the metric's value at its end. Costs are
    always to be least. So if it `maximises`, its metric is the negation of what was written.

    A *classical* task has no metric, comparison or numeric effect. A plan costs the sum of its
    steps' costs, and no cost is negative or divides by zero.

    A *timed* task has `durative` actions or `appointments`, beside any plain actions. It always has
    a metric, in which TOTAL_TIME is the makespan. The engines get sequential compilations of it.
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
    durative: Sequence[Durative] = ()
    appointments: Sequence[Appointment] = ()  # in the order of their times
    first_timed: tuple[str, int] = ("", 0)  # the file and the line of the first of all these
    maximises: bool = False
    rules: Sequence[Rule] = ()  # that every plan must keep
    preferences: Sequence[Preference] = ()  # but for those in preconditions, which are effects
    first_rule: tuple[str, int] = ("", 0)  # the file and the line of the first of all these

    def all_rules(self) -> list[Rule]:
        """The hard ones, and then those of the preferences."""
        return [*self.rules, *[rule for each in self.preferences for rule in each.rules]]

    def asks_only_for_its_goal(self) -> bool:
        """Whether, by the look of it, nothing is to be gained once the goal holds."""
        may_gain = self.maximises or "-" in (self.metric or ())
        return not (may_gain or self.all_rules() or self.appointments)

    def as_written(self, cost: Number) -> Number:
        """The value of the metric that was written. It also turns such a value into a cost."""
        return -cost if self.maximises else cost

    @property
    def is_timed(self) -> bool:
        return bool(self.durative or self.appointments)

    def events(self) -> list[Action]:
        """Its plain actions, the parts of its durative ones, and its appointments."""
        parts = [part for action in self.durative for part in action.parts()]
        return [*self.actions, *parts, *[each.action() for each in self.appointments]]

    def with_actions(self, actions: list[Action]) -> "LiftedTask":
        """A sequential task that has no other actions."""
        return self._replace(actions=actions, durative=(), appointments=())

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
        own = [condition for action in self.events() for condition in action.conditions()]
        own += [condition for rule in self.all_rules() for condition in rule.conditions]
        return [*own, *[axiom.body for axiom in self.axioms], self.goal]

    def with_conditions(self, rewrite: Callable[[Formula], Formula]) -> "LiftedTask":
        """The same task with its conditions rewritten, but for durative actions and rules."""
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
        return [change for action in self.events() for change in action.changes()]

    def refuse_time(self, user: str) -> None:
        if self.is_timed:
            cause = f"{user} does not support temporal tasks: durative actions or timed literals"
            raise UnsupportedError(cause, *self.first_timed)

    def deadlines(self) -> list[Appointment]:
        """The appointments that make an atom false, where no later one makes it true again."""
        last = {each.target: each for each in self.appointments}.values()
        return [x for x in last if isinstance(x.result, Literal) and not x.result.positive]

    def without(self, appointments: list[Appointment]) -> "LiftedTask":
        return self._replace(appointments=[x for x in self.appointments if x not in appointments])

    def changed_functions(self) -> set[str]:
        return {change.target[0] for change in self.changes()}

    def fluents(self) -> set[str]:
        """The predicates that some action changes."""
        return {literal.predicate for action in self.events() for literal in action.results()}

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
            return self.metric == (TOTAL_TIME,) and not self.is_timed
        return all(linear_form(action.cost) == {CONSTANT: 1} for action in self.actions)

    def has_namesakes(self) -> bool:
        """Whether two actions have one name."""
        names = [action.name for action in self.actions] + [each.name for each in self.durative]
        return len(set(names)) < len(names)

    def cost(self, action: Action, binding: Binding) -> Number:
        """What one step costs. Raises KeyError with the function term that has no value."""
        return value_of(action.cost, self.values, binding)
