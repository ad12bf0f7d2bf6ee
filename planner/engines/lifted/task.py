"""A lifted task with its names replaced by numbers, and each condition a conjunction."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planner.engines.lifted.numbers import Numbers, Values
from planner.engines.lifted.relations import Relations
from planner.engines.lifted.resources import Pattern, Resources, Test, Update
from translate.grounding import normalise
from translate.grounding.normalise import HAS_VALUE, has_value
from translate.model.expressions import Atom, Number, terms_in
from translate.model.formulas import EQUALS, Literal, Type
from translate.model.task import ROOT, LiftedTask

Words = tuple[int, ...]  # a step: its schema, then its objects


class Schema(NamedTuple):
    """An action; or one of its `conditional` effects, whose variables begin with the action's; or
    an axiom, which adds its head."""

    types: list[int]
    pre: list[Pattern]
    absent: list[Pattern]
    add: list[Pattern]
    delete: list[Pattern]
    conditional: Sequence["Schema"] = ()
    guards: Sequence[Pattern] = ()  # of an axiom: where one fails, nobody asks for the head
    tests: Sequence[Test] = ()
    updates: Sequence[Update] = ()


def variables_in(patterns: Iterable[Pattern]) -> set[int]:
    return {~term for pattern in patterns for term in pattern if term < 0}


class NumberedTask:
    """Relations below `boundary` are static, and are stored once, in `static`.

    For a fluent relation that only the goal tests, `wanted` names a static one with its goals.
    `priced` has the static relations that say where a cost function has a value. `false_goal` is a
    static goal that does not hold. The task is `plain` without conditional effects and axioms.

    If the source is a `numeric` task without its resources, the schemas get those back. The last
    relation is then the one of the `holders` of their values.
    """

    def __init__(self, source: LiftedTask, numeric: LiftedTask | None = None) -> None:
        self.source, self.objects = source, source.objects[ROOT]
        self._unit_cost = source.has_unit_costs()
        self.numbers = {name: number for number, name in enumerate(self.objects)}
        normal = normalise.normalise(source)
        actions = [_with_values(x) for x in normal.schemas]
        effects = [rule for x in normal.schemas for rule in x.conditional]
        axioms = normal.projections + normal.axioms
        self.plain = not (effects or axioms)
        goal = list(dict.fromkeys(literal for literal, _ in normal.goal))
        tested = [x for rule in actions + effects + axioms for x in rule.guards + rule.condition]
        results = [x for rule in actions + effects + axioms for x in rule.results]
        fluents = source.fluents() | {x.predicate for x in results}
        arities = {EQUALS: 2} | {x.predicate: len(x.args) for x in tested + goal + results}
        read = {x.predicate for x in tested if x.positive or not self.plain}
        ends = {f"(goal){x}": x for x in arities if x in fluents and x not in read}
        arities |= {name: arities[x] for name, x in ends.items()}
        names = sorted(arities, key=lambda name: name in fluents)
        self.relations = {name: number for number, name in enumerate(names)}
        self.arities = [arities[name] for name in names]
        self.boundary = sum(name not in fluents for name in names)
        self.wanted = {self.relations[x]: self.relations[name] for name, x in ends.items()}
        self.priced = {
            name.removeprefix(HAS_VALUE): self.relations[name]
            for name in names
            if name.startswith(HAS_VALUE)
        }

        self.init = [atom for atom in source.init if atom[0] in fluents]
        self.static = Relations(self.arities, len(self.objects))
        facts: list[Atom] = [(EQUALS, name, name) for name in self.objects]
        facts += [(HAS_VALUE + term[0], *term[1:]) for term in source.values]
        facts += [(f"(goal){x.predicate}", *x.args) for x in goal if x.positive]
        static = {name: self.relations[name] for name in names[: self.boundary]}
        for atoms in (facts, source.init):
            self.static.load(atoms, static, self.numbers)

        kinds: dict[Type, int] = {}
        self.schemas = [
            self._schema(rule, kinds)._replace(
                conditional=[self._schema(effect, kinds) for effect in x.conditional]
            )
            for rule, x in zip(actions, normal.schemas, strict=True)
        ]
        self.holders = len(self.arities)
        self.resources = numeric and Resources(numeric, self.numbers)
        if self.resources:
            self.arities.append(3)
            self._static_values = Values(self.resources.first_values(changing=False))
            self._first_values = self.resources.first_values(changing=True)
            for number, schema in enumerate(self.schemas):
                tests, updates = self.resources.of(number)
                self.schemas[number] = schema._replace(tests=tests, updates=updates)
        self.axioms = [self._schema(rule, kinds) for rule in axioms]
        looping = {name for names, recursive in source.strata if recursive for name in names}
        self.recursive = {number for name, number in self.relations.items() if name in looping}
        self._schema_numbers = {action.name: i for i, action in enumerate(source.actions)}
        self.types = [[self.numbers[name] for name in source.members(kind)] for kind in kinds]
        self.goal = [(self._pattern(x, {}), x.positive) for x in goal if x.predicate in fluents]
        fixed = [x for x in goal if x.predicate not in fluents]
        false = (x for x in fixed if self.static.holds(list(self._pattern(x, {}))) != x.positive)
        self.false_goal = next(false, None)

    def first_numbers(self, schemas: list[Schema]) -> Numbers | None:
        if not self.resources:
            return None
        tables = self._static_values, Values(self._first_values)
        numbers = Numbers(*tables, self.resources.boundary, self.holders)
        for schema in schemas:
            numbers.add_schema(schema.tests, schema.updates)
        return numbers

    def is_fluent(self, pattern: Pattern) -> bool:
        return pattern[0] >= self.boundary

    def names(self, words: Words) -> tuple[str, tuple[str, ...]]:
        return self.source.actions[words[0]].name, tuple([self.objects[x] for x in words[1:]])

    def words(self, name: str, args: tuple[str, ...]) -> Words:
        return self._schema_numbers[name], *[self.numbers[arg] for arg in args]

    def cost(self, words: Words) -> Number:
        if self._unit_cost:
            return 1
        action = self.source.actions[words[0]]
        binding = dict(zip(action.parameters, self.names(words)[1], strict=True))
        return self.source.cost(action, binding)

    def _schema(self, rule: normalise.Rule, kinds: dict[Type, int]) -> Schema:
        slots = {name: ~index for index, name in enumerate(rule.variables)}

        def patterns(literals: list[Literal], positive: bool) -> list[Pattern]:
            return [*{self._pattern(x, slots): None for x in literals if x.positive == positive}]

        add = patterns(rule.results, True)
        return Schema(
            [kinds.setdefault(kind, len(kinds)) for kind in rule.variables.values()],
            patterns(rule.condition, True),
            patterns(rule.condition, False),
            add,
            [pattern for pattern in patterns(rule.results, False) if pattern not in add],
            guards=patterns(rule.guards, True),
        )

    def _pattern(self, literal: Literal, slots: dict[str, int]) -> Pattern:
        terms = [slots[arg] if arg in slots else self.numbers[arg] for arg in literal.args]
        return self.relations[literal.predicate], *terms


def _with_values(schema: normalise.Schema) -> normalise.Rule:
    """An action whose cost has no value is not applicable."""
    values = [has_value(term) for term in terms_in(schema.action.cost)]
    return schema.rule._replace(condition=schema.rule.condition + values)
