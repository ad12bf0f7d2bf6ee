"""The delete relaxation as a Datalog program (Corrêa et al., ICAPS 2021).

An action's rule is split by eliminating its variables one at a time (Dechter, 1999), so that no
join ranges over more objects than it must. Negated fluents are dropped, and so is a static negation
whose variables end up in different rules. That only makes more atoms reachable.
"""

from functools import cache
from math import prod
from typing import NamedTuple

from planner.lifted.task import Pattern, Schema, StripsTask, variables_in
from translate.support.checkpoint import checkpoint


class Rule(NamedTuple):
    """It keeps its schema's numbers for the variables, so bindings can be put together again."""

    schema: int
    types: list[int]  # -1 for the variables that it does not have
    body: list[Pattern]
    absent: list[Pattern]
    head: Pattern


class Program:
    """Relations beyond the task's are auxiliary. Each has one rule, which comes before its uses.

    `fixed` has the relations that are the same in every state.
    """

    def __init__(self, task: StripsTask) -> None:
        self._task = task
        self._distinct = cache(task.static.distinct)
        self.arities = list(task.arities)
        self.fixed = set(range(task.boundary))
        self.rules: list[Rule] = []
        self._known: dict[tuple, Pattern] = {}
        for number, schema in enumerate(task.schemas):
            checkpoint()
            sizes = self._sizes(schema)
            for head in schema.add if all(sizes) else ():
                if head not in schema.pre:
                    self._split(number, schema, head, sizes)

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
        schema, scope = self._task.schemas[number], variables_in([*body, head]) | more
        types = [kind if variable in scope else -1 for variable, kind in enumerate(schema.types)]
        absent = [x for x in schema.absent if x[0] in self.fixed and variables_in([x]) <= scope]
        self.rules.append(Rule(number, types, body, absent, head))
