"""Compiles numbers away: a fluent with few values is a SAS+ variable.

Each operator becomes one for each *case*, which is a combination of the values that it reads.
"""

from collections.abc import Generator, Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from translate.compilations.whole_costs import MAX_COST, whole_costs
from translate.encoding.prune import prune
from translate.grounding.ground import Unsolvable
from translate.grounding.narrowing import Growth
from translate.model.expressions import Number, bit_size, show_number
from translate.model.numeric.task import NumericTask, Operator
from translate.sas.task import Names, SASTask, Variable, first_facts
from translate.support.checkpoint import checkpoint
from translate.tables.operators import Operators

MAX_VALUES = 1_000  # of a fluent
MAX_CASES = 200_000  # of all operators together
MAX_BITS = 256  # of a value, which could otherwise double in length with each step
CASE_WORK = 5_000  # ticks

Assignment = dict[int, Number]


class NotFinite(Exception):
    """The argument says why."""


class _Case(NamedTuple):
    operator: int
    needs: Assignment
    changes: Assignment
    price: Number


def as_sas(task: NumericTask) -> Generator[Growth, None, SASTask]:
    """Raises NotFinite or Unsolvable."""
    if not task.way_back.has_exact_costs:
        raise NotFinite("the metric is not linear")
    finite = _Finite(task)
    cases = yield from finite.cases()
    if not all(0 <= case.price <= MAX_COST for case in cases):
        raise NotFinite("a step may lower the metric, or costs too much")
    prices, scaling = whole_costs([case.price for case in cases])
    if not scaling.has_exact_costs:
        raise NotFinite("a step has a cost of too many digits")
    finite.make_variables()
    goal, axioms = yield from finite.goal()
    operators, origins = Operators(), dict[str, int]()
    for (number, needs, changes, _), price in zip(cases, prices, strict=True):
        checkpoint()
        origin = origins.setdefault(" ".join(finite.operators[number].words), len(origins))
        new = {index: value for index, value in changes.items() if needs.get(index) != value}
        effects = [(fact, ()) for fact in finite.facts(new)]
        operators.append(finite.facts(needs), effects, price, origin)
    names, metric = Names.of(list(origins)), not operators.all_cost(1)
    variables, init = finite.variables, finite.init
    result = prune(SASTask(variables, init, goal, operators, names, axioms=axioms, metric=metric))
    result.way_back = task.way_back.then(scaling)
    return result


class _Finite:
    """`cases` fills the domains. Then `make_variables` and `goal` can be called, in that order."""

    def __init__(self, task: NumericTask) -> None:
        self._task = task
        self.operators = task.operators + task.idle
        self._domains: list[dict[Number, None]] = [{1: None, 0: None} for _ in range(task.atoms)]
        self._domains += [{value: None} for value in task.init[task.atoms :]]
        self._untried = [
            (index, value) for index, domain in enumerate(self._domains) for value in domain
        ]

    def cases(self) -> Generator[Growth, None, list[_Case]]:
        task, cases, tried = self._task, list[_Case](), 0
        inputs = [self._inputs(operator) for operator in self.operators]
        for number, choices in self._batches([read for _, read in inputs]):
            size = prod(map(len, choices))
            tried += size
            if tried > MAX_CASES:
                raise NotFinite("the actions read too many combinations of values")
            yield Growth(CASE_WORK * size + 200)
            operator, (needs, read) = self.operators[number], inputs[number]
            for values in product(*choices):
                checkpoint()
                state = needs | dict(zip(read, values, strict=True))
                if task.conditions.holds(operator.precondition, state):
                    changes = task.changes(operator, state)
                    cases.append(_Case(number, state, changes, task.price(operator, state)))
                    self._note(changes)
        return sorted(cases, key=lambda case: case.operator)

    def make_variables(self) -> None:
        self.variables = [
            Variable(f"var{index}", self._value_names(index)) for index in range(len(self._domains))
        ]
        self._numbers: dict[tuple[int, Number], int] = {}
        for index, domain in enumerate(self._domains):
            for value in domain:
                self._numbers[index, value] = len(self._numbers)
        self.init = self.facts(dict(enumerate(self._task.init)))

    def facts(self, assignment: Assignment) -> list[int]:
        return [self._numbers[pair] for pair in assignment.items()]

    def goal(self) -> Generator[Growth, None, tuple[list[int], Operators]]:
        """The facts and the axioms. What more than one value can meet gets a derived variable."""
        conditions = self._task.conditions
        groups: dict[tuple[int, ...], list[int]] = {}  # the conjuncts, by the variables they read
        for part in conditions.conjuncts(self._task.goal):
            groups.setdefault(tuple(sorted(conditions.variables([part]))), []).append(part)
        sizes = {read: prod(len(self._domains[index]) for index in read) for read in groups}
        if sum(sizes.values()) > MAX_CASES:
            raise NotFinite("the goal reads too many combinations of values")
        goal, axioms = set(), Operators()
        for read, parts in groups.items():
            yield Growth(CASE_WORK * sizes[read])
            ways = list(self._ways_to_meet(conditions.gate(parts), read))
            if not ways:
                raise Unsolvable("no values of the fluents meet the goal")
            if len(ways) == len(read) == 1:
                goal.add(ways[0][0])
                continue
            head = self._derived_fact()
            goal.add(head)
            for way in ways:
                axioms.append(way, [(head, ())])
        return sorted(goal), axioms

    def _inputs(self, operator: Operator) -> tuple[Assignment, list[int]]:
        """The atoms that it plainly needs, and the other variables that it reads."""
        conditions, needs = self._task.conditions, Assignment()
        for part in conditions.conjuncts(operator.precondition):
            if test := conditions.linear_test(part):
                index, weight = test[0].terms[0]
                if index < self._task.atoms:
                    needs[index] = 1 if weight > 0 else 0
        read = conditions.variables([operator.precondition, *operator.conditions()])
        read |= operator.reads()
        read.update(effect.variable for effect in operator.effects if effect.additive)
        return needs, sorted(read - needs.keys())

    def _batches(self, reads: list[list[int]]) -> Iterator[tuple[int, list[list[Number]]]]:
        """An operator, and the values to try for each variable that it reads. Each new value is
        tried with all that are known of the other variables."""
        readers: list[list[int]] = [[] for _ in self._domains]
        for number, read in enumerate(reads):
            if not read:
                yield number, []
            for index in read:
                readers[index].append(number)
        known: list[list[Number]] = [[] for _ in self._domains]
        for new, value in self._untried:
            known[new].append(value)
            for number in readers[new]:
                yield number, [[value] if index == new else known[index] for index in reads[number]]

    def _note(self, changes: Assignment) -> None:
        for index, value in changes.items():
            if value not in self._domains[index]:
                self._domains[index][value] = None
                self._untried.append((index, value))
                if len(self._domains[index]) > MAX_VALUES or bit_size(value) > MAX_BITS:
                    raise NotFinite(f"{self._task.names[index]} may have too many values")

    def _value_names(self, index: int) -> list[str]:
        head, *args = self._task.names[index].replace("(defined)", "defined")[1:-1].split()
        if index < self._task.atoms:
            atom = f"Atom {head}({', '.join(args)})"
            return [atom, f"Negated{atom}"]
        values = [show_number(value).replace(" ", "_") for value in self._domains[index]]
        return [f"Atom ={head}({', '.join([*args, value])})" for value in values]

    def _ways_to_meet(self, condition: int, read: tuple[int, ...]) -> Iterator[list[int]]:
        for values in product(*[self._domains[index] for index in read]):
            checkpoint()
            state = dict(zip(read, values, strict=True))
            if self._task.conditions.holds(condition, state):
                yield self.facts(state)

    def _derived_fact(self) -> int:
        fact, number = first_facts(self.variables)[-1], len(self.variables)
        atom = f"Atom new-axiom@{number}()"
        self.variables.append(Variable(f"var{number}", [atom, f"Negated{atom}"], axiom_layer=0))
        self.init.append(fact + 1)
        return fact
