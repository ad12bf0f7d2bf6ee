"""A lifted STRIPS task with its names replaced by numbers."""

from collections.abc import Iterable
from typing import NamedTuple

from planner.lifted.relations import Relations
from translate.lifted import (
    EQUALS,
    ROOT,
    Action,
    Atom,
    Formula,
    LiftedTask,
    Literal,
    Number,
    Type,
    operands,
)

Pattern = tuple[int, ...]  # a relation, then objects and variables, where `~i` is variable `i`
Words = tuple[int, ...]  # a step: its schema, then its objects


class Schema(NamedTuple):
    types: list[int]
    pre: list[Pattern]
    absent: list[Pattern]
    add: list[Pattern]
    delete: list[Pattern]


def variables_in(patterns: Iterable[Pattern]) -> set[int]:
    return {~term for pattern in patterns for term in pattern if term < 0}


class StripsTask:
    """Relations below `boundary` are static, and are stored once, in `static`.

    For a fluent relation that only the goal tests, `wanted` names a static one with its goals.
    `false_goal` is a static goal that does not hold.
    """

    def __init__(self, source: LiftedTask) -> None:
        self.source, self.objects = source, source.objects[ROOT]
        self.numbers = {name: number for number, name in enumerate(self.objects)}
        goal, fluents = list(dict.fromkeys(_literals(source.goal))), source.fluents()
        tested = [x for action in source.actions for x in _conditions(action)]
        effects = [x for action in source.actions for x in _effects(action)]
        arities = {EQUALS: 2} | {x.predicate: len(x.args) for x in tested + goal + effects}
        read = {x.predicate for x in tested if x.positive}
        ends = {f"(goal){x}": x for x in arities if x in fluents and x not in read}
        arities |= {name: arities[x] for name, x in ends.items()}
        names = sorted(arities, key=lambda name: name in fluents)
        self.relations = {name: number for number, name in enumerate(names)}
        self.arities = [arities[name] for name in names]
        self.boundary = sum(name not in fluents for name in names)
        self.wanted = {self.relations[x]: self.relations[name] for name, x in ends.items()}

        self.init = [atom for atom in source.init if atom[0] in fluents]
        self.static = Relations(self.arities, len(self.objects))
        facts: list[Atom] = [(EQUALS, name, name) for name in self.objects]
        facts += [(f"(value){term[0]}", *term[1:]) for term in source.values]
        facts += [(f"(goal){x.predicate}", *x.args) for x in goal if x.positive]
        static = {name: self.relations[name] for name in names[: self.boundary]}
        for atoms in (facts, source.init):
            self.static.load(atoms, static, self.numbers)

        kinds: dict[Type, int] = {}
        self.schemas = [self._schema(action, kinds) for action in source.actions]
        self._schema_numbers = {action.name: i for i, action in enumerate(source.actions)}
        self.types = [[self.numbers[name] for name in source.members(kind)] for kind in kinds]
        self.goal_literals = [x for x in goal if x.predicate in fluents]
        self.goal = [(self._pattern(x, {}), x.positive) for x in self.goal_literals]
        fixed = [x for x in goal if x.predicate not in fluents]
        false = (x for x in fixed if self.static.holds(list(self._pattern(x, {}))) != x.positive)
        self.false_goal = next(false, None)

    def is_fluent(self, pattern: Pattern) -> bool:
        return pattern[0] >= self.boundary

    def names(self, words: Words) -> tuple[str, tuple[str, ...]]:
        return self.source.actions[words[0]].name, tuple([self.objects[x] for x in words[1:]])

    def words(self, name: str, args: tuple[str, ...]) -> Words:
        return self._schema_numbers[name], *[self.numbers[arg] for arg in args]

    def cost(self, words: Words) -> Number:
        if not self.source.metric:
            return 1
        action = self.source.actions[words[0]]
        binding = dict(zip(action.parameters, self.names(words)[1], strict=True))
        return self.source.cost(action, binding)

    def _schema(self, action: Action, kinds: dict[Type, int]) -> Schema:
        slots = {name: ~index for index, name in enumerate(action.parameters)}

        def patterns(literals: list[Literal], positive: bool) -> list[Pattern]:
            return [*{self._pattern(x, slots): None for x in literals if x.positive == positive}]

        conditions, effects = _conditions(action), _effects(action)
        add = patterns(effects, True)
        return Schema(
            [kinds.setdefault(kind, len(kinds)) for kind in action.parameters.values()],
            patterns(conditions, True),
            patterns(conditions, False),
            add,
            [pattern for pattern in patterns(effects, False) if pattern not in add],
        )

    def _pattern(self, literal: Literal, slots: dict[str, int]) -> Pattern:
        terms = [slots[arg] if arg in slots else self.numbers[arg] for arg in literal.args]
        return self.relations[literal.predicate], *terms


def _literals(formula: Formula) -> list[Literal]:
    return [part for part in operands(formula) if isinstance(part, Literal)]


def _conditions(action: Action) -> list[Literal]:
    """An action whose cost has no value is not applicable."""
    terms = [item for item in action.cost if isinstance(item, tuple)]
    return _literals(action.precondition) + [Literal(f"(value){x[0]}", x[1:]) for x in terms]


def _effects(action: Action) -> list[Literal]:
    return [literal for effect in action.effects for literal in effect.literals]
