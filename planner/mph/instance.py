"""A SAS+ task as the paper's planning instance, and the paper's notions on its states."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import combinations, product

from planner.mph.actions import Action, State
from planner.mph.bits import bitset, members
from planner.search.space import StateSpace
from translate.checkpoint import checkpoint
from translate.sas.task import BASIC, SASTask
from translate.tables.rows import Rows


class Instance:
    """(V, init, goal, A). States leave out derived variables, which follow from the others."""

    def __init__(self, task: SASTask) -> None:
        self.task = task
        self.space = StateSpace(task)
        self.variables = [v for v, var in enumerate(task.variables) if var.axiom_layer == BASIC]
        self.has_axioms = len(self.variables) < len(task.variables)
        self.basic = bitset([fact for v in self.variables for fact in self.domain(v)])
        self.init: State = bitset(task.init) & self.basic
        self.goal: int = bitset(task.goal)
        self._plain: dict[int, Action] = {}
        self._rivals: dict[int, int] = {}

    def state(self, assignment: Mapping[str, str]) -> State:
        """A state or partial state from variable and value names."""
        return bitset(self.task.facts(assignment))

    def assignment(self, state: State) -> dict[str, str]:
        return self.task.assignment(members(state))

    def actions(self) -> list[Action]:
        """A. Raises ValueError if the task has conditional effects or derived variables."""
        actions = [self.action(operator, self.init) for operator in range(len(self.task.operators))]
        if len(self._plain) < len(actions):
            raise ValueError("some operators are plain actions only in a given state")
        return actions

    def domain(self, variable: int) -> range:
        return range(self.task.first[variable], self.task.first[variable + 1])

    def scope(self, facts: Iterable[int]) -> int:
        """Every value of the variables that the facts belong to."""
        first, variable_of, found = self.task.first, self.task.variable_of, 0
        for fact in facts:
            found |= (1 << first[variable_of[fact] + 1]) - (1 << first[variable_of[fact]])
        return found

    def facts(self, state: State) -> list[int]:
        """The true fact of each variable, derived ones too: a state as the kernels take it."""
        if not self.has_axioms:
            return members(state)
        facts = list(self.task.init)
        for fact in members(state):
            facts[self.task.variable_of[fact]] = fact
        return self.space.derived(facts)

    def goals_in(self, state: State) -> int:
        return self.goal & (bitset(self.facts(state)) if self.has_axioms else state)

    def against(self, facts: int) -> int:
        """The facts that are mutex with one of these."""
        found = 0
        for fact in members(facts):
            found |= self.rivals(fact)
        return found

    def rivals(self, fact: int) -> int:
        """The facts that are mutex with this one."""
        if fact not in self._rivals:
            related = [f for group in self.groups_of[fact] for f in self.groups[group]]
            self._rivals[fact] = bitset(related) & ~(1 << fact)
        return self._rivals[fact]

    @cached_property
    def groups(self) -> Rows:
        return Rows(self.task.all_mutex_groups())

    @cached_property
    def groups_of(self) -> Rows:
        return self.groups.transposed(self.task.first[-1])

    def action(self, operator: int, state: State) -> Action:
        """The operator as a plain action. If it has conditional effects or reads derived
        variables, the action requires the values that decide those in this state."""
        if known := self._plain.get(operator):
            return known
        table = self.task.operators
        needs, effects = table.pre[operator], table.effects_of(operator)
        tested = [fact for _, condition in effects for fact in condition]
        pre, read = bitset(needs), self.scope(needs + tested)
        plain = not tested and read & self.basic == read
        if not plain:
            true = set(self.facts(state))
            effects = [effect for effect in effects if true.issuperset(effect[1])]
            read = read if read & self.basic == read else self.basic
            pre = state & read
        post = list({self.task.variable_of[fact]: fact for fact, _ in effects}.values())
        written = self.scope(post)
        after = pre ^ pre & written | bitset(post)
        action = Action(pre, after, read | written, table.cost(operator), 1, operator)
        if plain:
            self._plain[operator] = action
        return action

    def actions_at(self, state: State) -> list[Action]:
        operators = self.space.applicable_operators(self.facts(state))
        return [self.action(operator, state) for operator in sorted(operators)]

    def follow(self, state: State, steps: Iterable[int | Action]) -> list[Action]:
        """The steps as actions, where a number is an operator."""
        actions = []
        for step in steps:
            checkpoint()
            actions.append(step if isinstance(step, Action) else self.action(step, state))
            state = actions[-1].result(state)
        return actions


def wrong(instance: Instance, s: State) -> set[str]:
    """The names of the goal variables that do not have their goal value."""
    return set(instance.assignment(instance.goal ^ instance.goals_in(s)))


def improvement(instance: Instance, t: State, s: State) -> bool:
    """Whether t is an improvement of s: it keeps all goals of s and has another."""
    before, after = instance.goals_in(s), instance.goals_in(t)
    return before != after and before & after == before


def dominates(instance: Instance, s: State, t: State) -> bool:
    """Whether s differs from t in goal variables only, and has all the goals that t has."""
    elsewhere = (s ^ t) & ~instance.scope(instance.task.goal)
    return not elsewhere and wrong(instance, s) <= wrong(instance, t)


def distance(s: State, t: State) -> int:
    """The Hamming distance."""
    return (s ^ t).bit_count() // 2


def H(instance: Instance, s: State, k: int) -> Iterator[State]:
    """All states within Hamming distance k of s, reachable or not, the nearest first."""
    flips = [
        [
            (fact, other)
            for other in instance.domain(instance.task.variable_of[fact])
            if other != fact
        ]
        for fact in members(s)
    ]
    for size in range(min(k, len(flips)) + 1):
        for chosen in combinations(flips, size):
            for changes in product(*chosen):
                yield s ^ sum(1 << old | 1 << new for old, new in changes)


def ball_size(instance: Instance, k: int) -> int:
    """|H(s, k)|, which is the same for every s."""
    at_distance = [1] + [0] * min(k, len(instance.variables))
    for variable in instance.variables:
        checkpoint()
        others = len(instance.domain(variable)) - 1
        for d in range(len(at_distance) - 1, 0, -1):
            at_distance[d] += at_distance[d - 1] * others
    return sum(at_distance)
