"""The delete relaxation as a Datalog program (Corrêa et al., ICAPS 2021).

An action's rule is split by eliminating its variables one at a time (Dechter, 1999), so that no
join ranges over more objects than it must. Negated fluents are dropped, and so is a static negation
whose variables end up in different rules. That only makes more atoms reachable.

A test of resources must hold in the state, or else wait for a *remedy*: an atom which says that
some step has moved one of its terms the right way. So a relaxed plan refuels once the tank is low.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from typing import NamedTuple

from planner.engines.lifted.resources import ANY_SIGN, Move, Test
from planner.engines.lifted.task import NumberedTask, Pattern, Schema, variables_in
from translate.model.expressions import CONSTANT, Expression, Number, linear_form
from translate.support.checkpoint import checkpoint

AXIOM = -1
FIRST_TEST = 1 << 30  # While a rule is split, its tests are patterns of the relations from here on.
MAX_TESTS = 3  # of an action; each one multiplies its rules
# The price of the cheapest action that is not free, and of the dearest at most. A free one has 1.
LEAST_PRICE, MOST_PRICE = 4, 100_000


class Rule(NamedTuple):
    """It keeps its source's numbers for the variables, so bindings can be put together again."""

    source: int
    types: list[int]  # -1 for the variables that it does not have
    body: list[Pattern]
    absent: list[Pattern]
    head: Pattern
    tests: list[Test]


class Source(NamedTuple):
    """An action's plain effects, one of its conditional effects, or an axiom."""

    action: int
    schema: Schema
    price: int


class Program:
    """Relations from `auxiliary` on each have their rules before their uses.

    `fixed` has the relations that are the same in every state. Unless the task is plain, a relation
    may have a twin in `gone`, with the atoms that can be deleted. A step's price is its source's,
    and the `weights` of the static atoms that stand for its cost functions.
    """

    def __init__(self, task: NumberedTask) -> None:
        self._task = task
        self._distinct = cache(task.static.distinct)
        self._scale = _scale(task)
        self.sources = list(self._sources())
        self.weights = {
            (task.priced[name], *map(task.numbers.__getitem__, args)): self._price(value)
            for (name, *args), value in task.source.values.items()
            if self._scale and name in task.priced
        }
        self.arities = list(task.arities)
        self.gone: dict[int, int] = {}
        unwelcome = [pattern for source in self.sources for pattern in source.schema.absent]
        unwelcome += [pattern for axiom in task.axioms for pattern in axiom.pre]
        unwelcome += [pattern for pattern, positive in task.goal if not positive]
        for relation in sorted({x[0] for x in unwelcome if not task.plain and task.is_fluent(x)}):
            self.gone[relation] = len(self.arities)
            self.arities.append(task.arities[relation])
        self._remedies: dict[tuple[int, int], int] = {}  # relations, by function and direction
        self._add_remedies()
        self.auxiliary = len(self.arities)
        self.fixed = set(range(task.boundary))
        self.rules: list[Rule] = []
        self._known: dict[tuple, Pattern] = {}
        for number, (_, schema, _) in enumerate(self.sources):
            checkpoint()
            sizes = self._sizes(schema)
            gone = [(self.gone[x[0]], *x[1:]) for x in schema.delete if x[0] in self.gone]
            moved = self._as_atoms(_moves_of(schema))
            for head in schema.add + gone + moved if all(sizes) else ():
                if head not in schema.pre:
                    self._split(number, schema, head, sizes)

    def has_prices(self) -> bool:
        return bool(self._scale)

    def used_up(self, rule: Rule) -> list[int]:
        """The positions in its body that its action deletes."""
        deleted = self.sources[rule.source].schema.delete
        return [position for position, pattern in enumerate(rule.body) if pattern in deleted]

    def _sources(self) -> Iterator[Source]:
        for number, schema in enumerate(self._task.schemas):
            cost = self._task.source.actions[number].cost
            price = max(self._price(_constant(cost)), 1)
            tests = [test for test in schema.tests if test.signs != ANY_SIGN][:MAX_TESTS]
            yield Source(number, schema._replace(tests=tests), price)
            for x in schema.conditional:
                whole = x._replace(pre=schema.pre + x.pre, absent=schema.absent + x.absent)
                yield Source(number, whole._replace(tests=tests), price)
        for axiom in self._task.axioms:
            yield Source(AXIOM, axiom._replace(pre=[*axiom.pre, *axiom.guards]), 0)

    def _add_remedies(self) -> None:
        """A relation for each function and direction that a test asks for and an update gives."""
        tests = [test for schema in self._task.schemas for test in schema.tests]
        needed = {(term[0], way) for test in tests for term, way in test.remedies}
        for schema in self._task.schemas:
            for (function, *arguments), way in _moves_of(schema):
                if (function, way) in needed and (function, way) not in self._remedies:
                    self._remedies[function, way] = len(self.arities)
                    self.arities.append(len(arguments))

    def _as_atoms(self, moves: Iterable[Move]) -> list[Pattern]:
        known = [(term, way) for term, way in moves if (term[0], way) in self._remedies]
        return [(self._remedies[term[0], way], *term[1:]) for term, way in known]

    def _price(self, cost: Number) -> int:
        return max(int(cost * self._scale), 0)

    def _sizes(self, schema: Schema) -> list[int]:
        """For each variable, how many objects it can take at most."""
        sizes = [len(self._task.types[kind]) for kind in schema.types]
        for pattern in schema.pre:
            for position, term in enumerate(pattern):
                if term < 0 and not self._task.is_fluent(pattern):
                    sizes[~term] = min(sizes[~term], self._distinct(pattern[0], position))
        return sizes

    def _split(self, number: int, schema: Schema, head: Pattern, sizes: list[int]) -> None:
        body, kept = list(schema.pre), variables_in([head])
        if head[0] in self._task.wanted:
            body.append((self._task.wanted[head[0]], *head[1:]))
        for index, test in enumerate(schema.tests):
            body.append((FIRST_TEST + index, *[~x for x in sorted(variables_in(test.terms()))]))
        untested = set(range(len(sizes))) - variables_in(body)

        def size(variable: int) -> tuple[int, int]:
            scope = variables_in(x for x in body if ~variable in x)
            return prod(sizes[x] for x in scope - {variable}), variable

        while loose := variables_in(body) - kept:
            variable = min(loose, key=size)
            scope = variables_in(x for x in body if ~variable in x)
            group = [x for x in body if variables_in([x]) <= scope]
            if len(group) == len(body) and kept <= scope:
                break
            body = [x for x in body if x not in group]
            body.append(self._auxiliary(number, group, scope & (kept | variables_in(body))))
        self._add(number, body, head, untested)

    def _auxiliary(self, number: int, body: list[Pattern], variables: set[int]) -> Pattern:
        terms = [~variable for variable in sorted(variables)]
        key = number, tuple(body), *terms
        if key not in self._known:
            head = self._known[key] = (len(self.arities), *terms)
            self.arities.append(len(terms))
            if all(pattern[0] in self.fixed for pattern in body):
                self.fixed.add(head[0])
            self._add(number, body, head, set())
        return self._known[key]

    def _add(self, number: int, body: list[Pattern], head: Pattern, more: set[int]) -> None:
        schema, scope = self.sources[number].schema, variables_in([*body, head]) | more
        types = [kind if variable in scope else -1 for variable, kind in enumerate(schema.types)]
        absent = [x for x in schema.absent if x[0] in self.fixed and variables_in([x]) <= scope]
        tests = [schema.tests[x[0] - FIRST_TEST] for x in body if x[0] >= FIRST_TEST]
        body = [pattern for pattern in body if pattern[0] < FIRST_TEST]
        for remedies in product(*[[(), *self._as_atoms(test.remedies)] for test in tests]):
            unaided = [test for test, remedy in zip(tests, remedies, strict=True) if not remedy]
            whole = [*body, *dict.fromkeys(filter(None, remedies))]
            self.rules.append(Rule(number, types, whole, absent, head, unaided))


def _moves_of(schema: Schema) -> list[Move]:
    return [move for update in schema.updates for move in update.moves]


def _constant(cost: Expression) -> Number:
    """A cost is taken for this plus its functions, which it nearly always is."""
    return (linear_form(cost) or {}).get(CONSTANT, 0)


def _scale(task: NumberedTask) -> Number:
    """From a cost to a price, or 0 if all steps cost the same."""
    source = task.source
    costs = {_constant(action.cost) for action in source.actions}
    costs |= {value for term, value in source.values.items() if term[0] in task.priced}
    positive = [x for x in costs if x > 0]
    if source.has_unit_costs() or len(costs) < 2 or not positive:
        return 0
    return min(Fraction(LEAST_PRICE) / min(positive), Fraction(MOST_PRICE) / max(positive))
