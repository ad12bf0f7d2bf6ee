"""The SAS+ task.

Facts are numbered through all variables: value `d` of variable `v` is fact `first[v] + d`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from translate.model.way_back import Preserves, WayBack
from translate.tables.operators import Operators
from translate.tables.rows import Rows

BASIC = -1


class Variable(NamedTuple):
    name: str
    values: Sequence[str]
    axiom_layer: int = BASIC


class Operator(NamedTuple):
    """For building a task by hand. `pre` and `post` map variable names to value names."""

    name: str
    pre: Mapping[str, str]
    post: Mapping[str, str]
    cost: int = 1


class Names(NamedTuple):
    """Operator names as rows of indices into a list of words."""

    symbols: list[str]
    rows: Rows

    @classmethod
    def of(cls, names: list[str]) -> Names:
        return cls(names, Rows([index] for index in range(len(names))))


class SASTask:
    """Variables with finite domains, an initial state, a goal, operators and axioms.

    `init` has a fact for each variable; for a derived variable that is its default. `way_back`
    leads to the PDDL task: operator costs are the PDDL costs times `cost_scale`, and `rounded` down
    if they have too many digits.
    If the translator proved that there is no plan, `unsolvable` says why, and the task is a
    stand-in that has none either.
    """

    def __init__(
        self,
        variables: Sequence[Variable],
        init: list[int],
        goal: list[int],
        operators: Operators,
        names: Names,
        *,
        axioms: Operators | None = None,
        mutexes: Iterable[list[int]] = (),
        metric: bool = False,
        cost_scale: int = 1,
        rounded: bool = False,
    ) -> None:
        self.variables = list(variables)
        self.first = first_facts(variables)
        self.variable_of = [v for v, variable in enumerate(variables) for _ in variable.values]
        self.init, self.goal = init, goal
        self.operators, self.names = operators, names
        self.axioms = axioms or Operators()
        self.mutexes = list(mutexes)
        self.metric = metric
        preserves = Preserves.LOWER_BOUNDS if rounded else Preserves.ALL_PLANS
        self.way_back = WayBack(preserves, scale=cost_scale)
        self.unsolvable = ""
        self.translated = False  # If so, its variables may be put in another order for its file.

    @property
    def cost_scale(self) -> int:
        return self.way_back.scale

    @property
    def rounded(self) -> bool:
        return self.way_back.preserves == Preserves.LOWER_BOUNDS

    @classmethod
    def build(
        cls,
        variables: Mapping[str, Sequence[str]],
        init: Mapping[str, str],
        goal: Mapping[str, str],
        operators: Iterable[Operator],
    ) -> SASTask:
        """A task from names. Raises ValueError for an unknown name or a partial `init`."""
        listed = list(operators)
        domains = [Variable(name, list(values)) for name, values in variables.items()]
        task = cls(domains, [], [], Operators(), Names.of([op.name for op in listed]))
        task.init, task.goal = task.facts(init), task.facts(goal)
        if len(task.init) != len(domains):
            raise ValueError("the initial state must give every variable a value")
        for index, (_, pre, post, cost) in enumerate(listed):
            effects = [(fact, ()) for fact in task.facts(post)]
            task.operators.append(task.facts(pre), effects, cost, index)
        task.metric = not task.operators.all_cost(1)
        return task

    def check(self) -> None:
        """Raises ValueError for what a kernel would read out of bounds. Kernels call it first."""
        sizes = [len(variable.values) for variable in self.variables]
        owners = [v for v, size in enumerate(sizes) for _ in range(size)]
        if self.first != first_facts(self.variables) or self.variable_of != owners:
            raise ValueError("the variables have changed since the task was made")
        Rows([self.init, self.goal, *self.mutexes]).check(len(owners))
        if [owners[fact] for fact in self.init] != list(range(len(sizes))):
            raise ValueError("the initial state must give every variable a value")
        self.operators.check(len(owners), len(self.names.rows))
        self.names.rows.check(len(self.names.symbols))
        self.axioms.check(len(owners))
        for heads in self.axioms.effects:
            if len(heads) != 1 or self.variables[owners[heads[0]]].axiom_layer == BASIC:
                raise ValueError("an axiom must set one derived variable")

    def facts(self, assignment: Mapping[str, str]) -> list[int]:
        """The facts of a partial state given by variable and value names."""
        found = [
            self.first[v] + variable.values.index(assignment[variable.name])
            for v, variable in enumerate(self.variables)
            if variable.name in assignment and assignment[variable.name] in variable.values
        ]
        if len(found) != len(assignment):
            raise ValueError(f"unknown variable or value in {dict(assignment)}")
        return found

    def assignment(self, facts: Iterable[int]) -> dict[str, str]:
        """The inverse of `facts`."""
        return {self.variables[self.variable_of[f]].name: self.value_name(f) for f in facts}

    def value_name(self, fact: int) -> str:
        variable = self.variable_of[fact]
        return self.variables[variable].values[fact - self.first[variable]]

    def show(self, fact: int) -> str:
        """As PDDL, where it came from that."""
        kind, _, text = self.value_name(fact).partition(" ")
        if kind not in ("Atom", "NegatedAtom"):
            return f"{self.variables[self.variable_of[fact]].name}={self.value_name(fact)}"
        if text.startswith("new-axiom@"):
            return "(a quantified or disjunctive condition)"
        atom = f"({' '.join(text.replace('(', ' ').replace(',', ' ').rstrip(')').split())})"
        return atom if kind == "Atom" else f"(not {atom})"

    def operator_name(self, operator: int) -> str:
        symbols, rows = self.names
        return " ".join([symbols[index] for index in rows[self.operators.origin(operator)]])

    def all_mutex_groups(self) -> list[Sequence[int]]:
        """The values of each variable, then the groups that span several."""
        return [*map(range, self.first, self.first[1:]), *self.mutexes]


def first_facts(variables: Sequence[Variable]) -> list[int]:
    """Each variable's first fact, and last the number of facts."""
    return [0, *accumulate(len(variable.values) for variable in variables)]


def trivial_task(metric: bool, unsolvable: str = "") -> SASTask:
    """The file format has no empty goal, so a decided task gets one dummy variable."""
    variable = Variable("var0", ["Atom dummy(val1)", "Atom dummy(val2)"])
    task = SASTask(
        [variable], [0], [int(bool(unsolvable))], Operators(), Names.of([]), metric=metric
    )
    task.unsolvable = unsolvable
    return task
